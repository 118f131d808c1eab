// The twin of cpu/wasm/detect/shapes/distance.ts. `shape` is the index in `rest` at which a geometry starts.

// Whether the shape has no inside. Its distance is then never negative, and its normal points to the query's side.
fn isSheet(shape: u32) -> bool {
  return u32(rest[shape + SHAPE_SLOT_INFO][SHAPE_INFO_KIND]) == SHAPE_KIND_MESH;
}

fn isConvex(shape: u32) -> bool {
  let info = rest[shape + SHAPE_SLOT_INFO];
  return u32(info[SHAPE_INFO_KIND]) < SHAPE_KIND_HULL || info[SHAPE_INFO_PLANE_COUNT] > 0.0;
}

// The normal of the plane that the point is farthest in front of, and that distance.
fn shapeOutermostPlane(start: u32, end: u32, point: vec3f) -> vec4f {
  var outermost = vec4f(0.0);
  for (var index = start; index < end; index += SHAPE_SIZE_PLANE) {
    let plane = rest[index];
    let height = dot(plane.xyz, point) - plane.w;
    if (index == start || height > outermost.w) {
      outermost = vec4f(plane.xyz, height);
    }
  }
  return outermost;
}

// The outward unit normal, then the signed distance, for a point in the shape's frame. When the surface is `reach` or
// more away, the distance may be any value from `reach` up, and the normal means nothing.
fn shapeDistance(shape: u32, point: vec3f, reach: f32) -> vec4f {
  let info = rest[shape + SHAPE_SLOT_INFO];
  let kind = u32(info[SHAPE_INFO_KIND]);
  let rounding = vec4f(0.0, 0.0, 0.0, info[SHAPE_INFO_RADIUS]);
  if (kind < SHAPE_KIND_HULL) {
    return shapePrimitiveDistance(shape, kind == SHAPE_KIND_CYLINDER, point) - rounding;
  }

  // Each kind first narrows the search, and says what holds if no triangle lies within it.
  let planes = shape + SHAPE_SLOT_NODES + u32(info[SHAPE_INFO_NODE_COUNT]) * SHAPE_SIZE_NODE;
  let surface = planes + u32(info[SHAPE_INFO_PLANE_COUNT]) * SHAPE_SIZE_PLANE;
  var searchRadius = max(reach + rounding.w, 0.0);
  var otherwise = vec4f(0.0, 1.0, 0.0, reach);
  var outward = vec3f(0.0);
  var isBelow = false;
  if (planes < surface) {
    // Inside a hull the outermost plane gives the distance, and outside a lower bound.
    let outermost = shapeOutermostPlane(planes, surface, point);
    if (outermost.w <= 0.0) {
      return outermost - rounding;
    }
    searchRadius = select(searchRadius, 0.0, outermost.w >= searchRadius);
    outward = outermost.xyz;
  } else if (kind == SHAPE_KIND_HEIGHT_FIELD) {
    let grid = rest[shape + SHAPE_SLOT_GRID];
    let past = abs(point.xz) - 0.5 * shapeGridCells(grid) * shapeGridCellSize(grid);
    let towards = select(vec2f(1.0), vec2f(-1.0), point.xz < vec2f(0.0));
    let outside = towards * max(past, vec2f(0.0));
    let beside = length(outside);
    let above = point.y - shapeGroundHeight(grid, surface, point.xz);
    isBelow = above < 0.0;
    if (isBelow && beside > 0.0) {
      return vec4f(outside.x / beside, 0.0, outside.y / beside, beside);
    }
    if (isBelow) {
      otherwise = select(vec4f(0.0, 0.0, towards.y, past.y), vec4f(towards.x, 0.0, 0.0, past.x), past.x >= past.y);
      searchRadius = -otherwise.w;
    }
    let toGround = abs(above) + beside;
    searchRadius = min(searchRadius, toGround + SHAPE_TOLERANCE_SEARCH * (toGround + grid[SHAPE_GRID_CELL_SIZE_X]));
    outward = vec3f(0.0, 1.0, 0.0);
  }

  let nearest = shapeNearestTriangle(shape, surface, point, searchRadius);
  if (nearest.w >= searchRadius) {
    return otherwise;
  }
  // On the surface itself, rounding decides the side. A solid knows better.
  let normal = select(nearest.xyz, -nearest.xyz, dot(nearest.xyz, outward) < 0.0);
  return vec4f(normal, select(nearest.w, -nearest.w, isBelow)) - rounding;
}
