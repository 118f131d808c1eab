// The direction from a triangle to the origin, and their distance.
fn shapeTriangleDistance(corners: mat3x3f) -> vec4f {
  let normal = normalize(cross(corners[1] - corners[0], corners[2] - corners[0]));
  let height = -dot(normal, corners[0]);

  // In the triangle's plane: the shortest offset from an edge that the origin is outside of.
  var aside = vec3f(0.0);
  var isOver = true;
  var turning = corners;
  for (var side = 0u; side < 3u; side++) {
    let edge = turning[1] - turning[0];
    let offset = -turning[0] - height * normal;
    let edgeSquared = dot(edge, edge);
    if (dot(normal, cross(edge, offset)) < -SHAPE_TOLERANCE_SEAM * edgeSquared) {
      let fromEdge = offset - saturate(dot(offset, edge) / edgeSquared) * edge;
      if (isOver || dot(fromEdge, fromEdge) < dot(aside, aside)) {
        aside = fromEdge;
      }
      isOver = false;
    }
    turning = mat3x3f(turning[1], turning[2], turning[0]);
  }

  let away = height * normal + aside;
  let gap = length(away);
  return vec4f(select(normal, away / gap, gap > 0.0), gap);
}

fn shapeTriangle(shape: u32, surface: u32, triangle: u32, origin: vec3f) -> mat3x3f {
  let shift = mat3x3f(origin, origin, origin);
  if (u32(rest[shape + SHAPE_SLOT_INFO][SHAPE_INFO_KIND]) == SHAPE_KIND_HEIGHT_FIELD) {
    let grid = rest[shape + SHAPE_SLOT_GRID];
    let cell = triangle / 2u;
    let cellsX = u32(grid[SHAPE_GRID_CELLS_X]);
    return shapeGroundTriangle(grid, surface, vec2u(cell % cellsX, cell / cellsX), triangle % 2u) - shift;
  }
  let start = surface + triangle * SHAPE_SIZE_TRIANGLE;
  return mat3x3f(rest[start].xyz, rest[start + 1u].xyz, rest[start + 2u].xyz) - shift;
}

// The plane of the first triangle of a mesh or a height field that a path crosses: its normal on the side of `start`, and
// its distance from there. That is zero if there is none.
fn shapeFirstCrossing(shape: u32, start: vec3f, path: vec3f) -> vec4f {
  let nodeCount = u32(rest[shape + SHAPE_SLOT_INFO][SHAPE_INFO_NODE_COUNT]);
  let surface = shape + SHAPE_SLOT_NODES + nodeCount * SHAPE_SIZE_NODE;
  let slowness = 1.0 / select(path, vec3f(1e-20), abs(path) < vec3f(1e-20));
  var plane = vec4f(0.0);
  var earliest = 1.0;
  var node = 0u;
  while (node < nodeCount) {
    let lower = rest[shape + SHAPE_SLOT_NODES + node * SHAPE_SIZE_NODE + SHAPE_NODE_LOWER];
    let upper = rest[shape + SHAPE_SLOT_NODES + node * SHAPE_SIZE_NODE + SHAPE_NODE_UPPER];
    let enters = min((lower.xyz - start) * slowness, (upper.xyz - start) * slowness);
    let leaves = max((lower.xyz - start) * slowness, (upper.xyz - start) * slowness);
    let last = min(min(leaves.x, leaves.y), min(leaves.z, 1.0)) * (1.0 + SHAPE_TOLERANCE_SEARCH);
    let isNear = max(max(enters.x, enters.y), max(enters.z, 0.0)) <= last;
    let isLeaf = lower.w < 0.0;
    node = select(u32(abs(lower.w)), node + 1u, isNear || isLeaf);

    let end = select(0u, u32(upper.w) + u32(abs(lower.w)), isNear && isLeaf);
    for (var triangle = u32(upper.w); triangle < end; triangle++) {
      let corners = shapeTriangle(shape, surface, triangle, start);
      let facing = cross(corners[1] - corners[0], corners[2] - corners[0]);
      let along = dot(facing, path);
      // A fused multiply-add could let the two triangles of an edge disagree, so each reaches a little beyond it.
      let sides = path * mat3x3f(cross(corners[0], corners[1]), cross(corners[1], corners[2]), cross(corners[2], corners[0]));
      let isAimedAt = along != 0.0 && all(sides * sign(along) >= vec3f(-SHAPE_TOLERANCE_SEAM * abs(along)));
      let share = dot(facing, corners[0]) / select(1.0, along, isAimedAt);
      if (isAimedAt && share > 0.0 && share < earliest) {
        earliest = share;
        let normal = -sign(along) * normalize(facing);
        plane = vec4f(normal, -dot(normal, corners[0]));
      }
    }
  }
  return plane;
}

// The direction from the nearest triangle to the point, and their distance, which stays at `searchRadius` if none is
// nearer. `surface` is the vec4 at which the triangles or the heights start.
fn shapeNearestTriangle(shape: u32, surface: u32, point: vec3f, searchRadius: f32) -> vec4f {
  let info = rest[shape + SHAPE_SLOT_INFO];
  var nearest = vec4f(0.0, 1.0, 0.0, searchRadius);
  var node = 0u;
  while (node < u32(info[SHAPE_INFO_NODE_COUNT])) {
    let lower = rest[shape + SHAPE_SLOT_NODES + node * SHAPE_SIZE_NODE + SHAPE_NODE_LOWER];
    let upper = rest[shape + SHAPE_SLOT_NODES + node * SHAPE_SIZE_NODE + SHAPE_NODE_UPPER];
    let isNear = distance(point, clamp(point, lower.xyz, upper.xyz)) < nearest.w;
    let isLeaf = lower.w < 0.0;
    node = select(u32(abs(lower.w)), node + 1u, isNear || isLeaf);

    let end = select(0u, u32(upper.w) + u32(abs(lower.w)), isNear && isLeaf);
    for (var triangle = u32(upper.w); triangle < end; triangle++) {
      let candidate = shapeTriangleDistance(shapeTriangle(shape, surface, triangle, point));
      if (candidate.w < nearest.w) {
        nearest = candidate;
      }
    }
  }
  return nearest;
}
