// Which side of something thin a point belongs on, once a blow has taken it through. `sums` is from `measureSample`, and a
// plane is a normal and the gap along it. The twin of cpu/wasm/detect/sides.ts.

fn takeTrueSide(body: u32, pair: u32, candidate: u32, index: u32, sums: mat3x3f, plane: vec4f) -> vec4f {
  let past = pastOf(body, pair, candidate);
  if (past != 0 && (isPastMiddle(past, plane) || isStillThrough(body, pair, past, sums))) {
    return vec4f(history_normal(past), body_skin(body) - history_trueDepth(past));
  }
  return select(plane, -plane, isSheetBody(body) && isSheet(pair_shape(pair)) && isCutOff(body, pair, index, sums, plane));
}

fn isPastMiddle(past: u32, plane: vec4f) -> bool {
  return (history_trueDepth(past) > 0 || plane.w < 0) && dot(plane.xyz, history_normal(past)) < -SAME_PLANE;
}

// Whether it is behind the triangle that it leant on.
fn isStillThrough(body: u32, pair: u32, past: u32, sums: mat3x3f) -> bool {
  let depth = history_trueDepth(past) - body_skin(body) + dot(history_normal(past), sums[0] - sums[1]);
  return isSheet(pair_shape(pair)) && depth > 0 && crosses(pair, sums, 2 * depth * history_normal(past));
}

// Whether a mesh lies between a sheet's node and most of its neighbours.
fn isCutOff(body: u32, pair: u32, index: u32, sums: mat3x3f, plane: vec4f) -> bool {
  let places = neighbourPlaces(body, index);
  var parted = 0u;
  for (var place = places.x; place < places.y; place++) {
    let neighbour = neighbourAt(body, place);
    let arm = surfacePoint_position(pointAt(body, neighbour)) - sums[0];
    if (dot(plane, vec4f(arm, 1)) < 0 && crosses(pair, sums, arm)) {
      let past = pastOf(body, pair, neighbour * PLANES_PER_NODE);
      parted += u32(past == 0 || dot(history_normal(past), plane.xyz) < 0);
    }
  }
  return 2 * parted > places.y - places.x;
}

fn crosses(pair: u32, sums: mat3x3f, way: vec3f) -> bool {
  return shapeFirstCrossing(pair_shape(pair), pathInShape(pair, sums)[0], way * shapeRotation(pair)).w > 0;
}

// Whether it has got behind a mesh or a thin wall, with its body still in front.
fn isHooked(body: u32, sums: mat3x3f, plane: vec4f) -> bool {
  let middle = (state_min(body_state(body)) + state_max(body_state(body))) / 2;
  return dot(plane.xyz, sums[0] - sums[1]) >= 0 && dot(plane, vec4f(middle - sums[0], 1)) < -marginOf(body);
}
