// Where a moving body may meet a rigid shape. The twin of planes.ts and patch.ts in cpu/wasm/detect/.

// Plane number `wanted`, as its normal and its distance from the start. The distance is HUGE if there is none.
// `path` holds the start, the way out from it to the body's surface, and the travel.
fn findPlane(shape: u32, path: mat3x3f, margin: f32, wanted: u32) -> vec4f {
  let start = path[0];
  let travel = path[2];
  let reach = length(travel) + margin;
  let isMesh = isSheet(shape);
  var planes: array<vec4f, PLANES_PER_NODE>;
  var count = 0u;
  var query = start;
  var isGrazing = false;
  // One loop serves the corner search, the sweep and the graze, so that the shape's code is compiled once.
  for (var round = 0u; round <= SWEEP_STEPS + 1; round++) {
    let hit = shapeDistance(shape, query, reach);
    let next = vec4f(hit.xyz, hit.w + dot(hit.xyz, start - query));
    let agreement = dot(next.xyz, planes[0].xyz);
    var isNew = hit.w < reach;
    if (isGrazing) {
      if (isNew && (agreement > 0 || (isMesh && agreement < 0))) {
        planes[0] = sign(agreement) * next;
      }
      break;
    }
    if (isMesh) {
      isNew = isNew && (round == 0 || (next.w > 0 && max(agreement, dot(next.xyz, planes[1].xyz)) <= SAME_PLANE));
    }
    if (isNew) {
      count = select(1, count + 1, isMesh);
      planes[count - 1] = next;
    }
    let approach = -dot(planes[0].xyz, travel);
    if (isNew && isMesh && count < PLANES_PER_NODE) {
      query += reach * next.xyz;
    } else if (isNew && !isMesh && round < SWEEP_STEPS && next.w > 0 && next.w < approach) {
      query = start + travel * (next.w / approach);
    } else if (count == 1 && planes[0].w > 0 && planes[0].w >= approach) {
      isGrazing = true;
      query = start + path[1] + travel;
    } else {
      break;
    }
  }
  return select(vec4f(0, 0, 0, HUGE), planes[wanted], wanted < count);
}

// Adds a bowl to the heights of a triangle's corners and middles, whose bottom is at `bottom`, and whose edges sag by `dent`.
fn addBowl(heights: mat2x3f, dent: f32, bottom: vec3f) -> mat2x3f {
  return heights - dent * mat2x3f(4 * bottom, 1 + 2 * (bottom + bottom.yzx));
}

// The barycentric coordinates of the point where a six-node triangle's heights interpolate to their least.
fn lowestOnPatch(corners: vec3f, middles: vec3f) -> vec3f {
  let slope = 4 * middles.xz - 3 * corners.x - corners.yz;
  let edges = 4 * (corners + corners.yzx - 2 * middles);
  let mixed = 4 * (corners.x + middles.y - middles.x - middles.z);
  let determinant = edges.x * edges.z - mixed * mixed;
  let inside = (mixed * slope.yx - edges.zx * slope) / max(determinant, 1e-30);
  if (edges.x > 0 && determinant > 0 && all(inside >= vec2f()) && inside.x + inside.y <= 1) {
    return vec3f(1 - inside.x - inside.y, inside);
  }
  // Along each edge, from its corner to the next.
  let slopes = 4 * middles - 3 * corners - corners.yzx;
  let along = select(vec3f(), saturate(-slopes / max(edges, vec3f(1e-30))), edges > vec3f());
  let heights = corners + along * (slopes + 0.5 * edges * along);
  if (heights.y < min(heights.x, heights.z)) {
    return vec3f(0, 1 - along.y, along.y);
  }
  return select(vec3f(along.z, 0, 1 - along.z), vec3f(1 - along.x, along.x, 0), heights.x <= heights.z);
}
