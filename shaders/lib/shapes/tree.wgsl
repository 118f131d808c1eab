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

// The direction from the nearest triangle to the point, and their distance, which stays at `searchRadius` if none is
// nearer. `surface` is the vec4 at which the triangles or the heights start.
fn shapeNearestTriangle(shape: u32, surface: u32, point: vec3f, searchRadius: f32) -> vec4f {
  let info = rest[shape + SHAPE_SLOT_INFO];
  let grid = rest[shape + SHAPE_SLOT_GRID];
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
      var corners: mat3x3f;
      if (u32(info[SHAPE_INFO_KIND]) == SHAPE_KIND_HEIGHT_FIELD) {
        let cell = triangle / 2u;
        let cellsX = u32(grid[SHAPE_GRID_CELLS_X]);
        corners = shapeGroundTriangle(grid, surface, vec2u(cell % cellsX, cell / cellsX), triangle % 2u);
      } else {
        let start = surface + triangle * SHAPE_SIZE_TRIANGLE;
        corners = mat3x3f(rest[start].xyz, rest[start + 1u].xyz, rest[start + 2u].xyz);
      }
      let candidate = shapeTriangleDistance(corners - mat3x3f(point, point, point));
      if (candidate.w < nearest.w) {
        nearest = candidate;
      }
    }
  }
  return nearest;
}
