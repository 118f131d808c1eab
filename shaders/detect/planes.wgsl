// Where a moving body may meet a rigid shape. The twin of planes.ts and patch.ts in cpu/wasm/detect/.

const SWEEPING = 0;
const CORNERING = 1;
const GRAZING = 2;

fn willHit(plane: vec4f, travel: vec3f) -> bool {
  return plane.w < -dot(plane.xyz, travel);
}

// Plane number `wanted`, as its normal and its distance from the start. The distance is HUGE if there is none.
// `path` holds the start, the way out from it to the body's surface, and the travel.
fn findPlane(shape: u32, path: mat3x3f, margin: f32, wanted: u32) -> vec4f {
  let start = path[0];
  let travel = LOOK_AHEAD * path[2];
  let most = select(1u, PLANES_PER_NODE, isSheet(shape));
  var planes: array<vec4f, PLANES_PER_NODE>;
  var count = 0u;
  var slid = travel;
  var away = vec3f();
  while (count < most && !isConvex(shape)) {
    let crossed = shapeFirstCrossing(shape, start, slid);
    if (crossed.w <= 0 || (!isSheet(shape) && crossed.y < 0)) {
      break;
    }
    planes[count] = crossed;
    count++;
    slid += (CLEARANCE * margin - crossed.w - dot(crossed.xyz, slid)) * crossed.xyz;
    away += margin * crossed.xyz;
  }

  // One loop serves the sweep, the corner search and the graze, so that the shape's code is compiled once.
  var phase = select(SWEEPING, CORNERING, count > 0);
  var query = select(start, start + slid + away, count > 0);
  for (var round = 0u; count < most || phase != CORNERING; round++) {
    let reach = margin + select(length(travel), 0, phase == CORNERING);
    let hit = shapeDistance(shape, query, reach);
    var next = vec4f(hit.xyz, hit.w + dot(hit.xyz, start - query));
    let isFound = hit.w < reach;
    if (phase == GRAZING) {
      next *= select(1.0, -1.0, isSheet(shape) && willHit(next, travel));
      let isShallower = dot(next - planes[0], vec4f(path[1] + travel, 1)) > 0;
      if (isFound && isShallower && dot(next.xyz, planes[0].xyz) > 0 && next.w > 0) {
        planes[0] = next;
      }
      break;
    }
    if (phase == SWEEPING) {
      if (isFound) {
        count = 1;
        planes[0] = next;
      }
      if (isFound && round < SWEEP_STEPS && next.w > 0 && willHit(next, travel)) {
        query = start - travel * (next.w / dot(next.xyz, travel));
        continue;
      }
      if (count == 1 && isSheet(shape)) {
        phase = CORNERING;
        query = start + slid + margin * planes[0].xyz;
        continue;
      }
    } else if (isFound && next.w > 0 && max(dot(next.xyz, planes[0].xyz), dot(next.xyz, planes[1].xyz)) <= SAME_PLANE) {
      planes[count] = next;
      count++;
      query += margin * next.xyz;
      continue;
    }
    if (count != 1 || planes[0].w <= 0 || willHit(planes[0], travel)) {
      break;
    }
    phase = GRAZING;
    query = start + path[1] + travel;
  }
  return select(vec4f(0, 0, 0, HUGE), planes[wanted], wanted < count);
}
