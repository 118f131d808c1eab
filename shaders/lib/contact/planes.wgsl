// The planes of a rigid shape that a moving point may meet. The twin of contact/planes.ts.

// Plane number `wanted`, as its normal and its distance from `start`. The distance is HUGE if there is no such plane.
fn findPlane(shape: u32, start: vec3f, travel: vec3f, margin: f32, wanted: u32) -> vec4f {
  let reach = length(travel) + margin;
  let isCorner = isSheet(shape);
  let none = vec4f(0, 0, 0, HUGE);
  var plane = none;
  var earlierNormal = vec3f();
  var query = start;
  for (var round = 0u; round <= select(SWEEP_STEPS, wanted, isCorner); round++) {
    let hit = shapeDistance(shape, query, reach);
    let next = vec4f(hit.xyz, hit.w + dot(hit.xyz, start - query));
    if (isCorner) {
      let isKnown = max(dot(plane.xyz, next.xyz), dot(earlierNormal, next.xyz)) > SAME_PLANE;
      if (hit.w >= reach || (round > 0 && (next.w <= 0 || isKnown))) {
        return none;
      }
      earlierNormal = plane.xyz;
      plane = next;
      query += reach * plane.xyz;
    } else {
      if (hit.w >= reach) {
        break;
      }
      plane = next;
      let approach = -dot(plane.xyz, travel);
      if (plane.w <= margin / 2 || plane.w >= approach) {
        break;
      }
      query = start + travel * (plane.w / approach);
    }
  }
  return plane;
}
