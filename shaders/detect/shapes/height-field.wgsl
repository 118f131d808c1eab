fn shapeGridCells(grid: vec4f) -> vec2f {
  return vec2f(grid[SHAPE_GRID_CELLS_X], grid[SHAPE_GRID_CELLS_Z]);
}

fn shapeGridCellSize(grid: vec4f) -> vec2f {
  return vec2f(grid[SHAPE_GRID_CELL_SIZE_X], grid[SHAPE_GRID_CELL_SIZE_Z]);
}

// One sample of a height field, as a point. `heights` is the vec4 at which its heights start, four to each.
fn shapeGroundSample(grid: vec4f, heights: u32, place: vec2u) -> vec3f {
  let cells = shapeGridCells(grid);
  let index = place.y * (u32(cells.x) + 1u) + place.x;
  let level = (vec2f(place) - 0.5 * cells) * shapeGridCellSize(grid);
  return vec3f(level.x, rest[heights + index / 4u][index % 4u], level.y);
}

// The corners of one of a cell's two triangles: the one off the diagonal, then those at +x and at +z.
fn shapeGroundTriangle(grid: vec4f, heights: u32, cell: vec2u, side: u32) -> mat3x3f {
  return mat3x3f(
    shapeGroundSample(grid, heights, cell + side),
    shapeGroundSample(grid, heights, cell + vec2u(1u, 0u)),
    shapeGroundSample(grid, heights, cell + vec2u(0u, 1u)),
  );
}

// The height of the ground at `level`, or at the nearest point of the field if that lies outside.
fn shapeGroundHeight(grid: vec4f, heights: u32, level: vec2f) -> f32 {
  let cells = shapeGridCells(grid);
  let along = clamp(level / shapeGridCellSize(grid) + 0.5 * cells, vec2f(0.0), cells);
  let cell = min(floor(along), cells - 1.0);
  let within = along - cell;
  let isFarSide = within.x + within.y > 1.0;
  let corners = shapeGroundTriangle(grid, heights, vec2u(cell), u32(isFarSide));
  let weights = select(within, 1.0 - within.yx, isFarSide);
  return corners[0].y + dot(weights, vec2f(corners[1].y, corners[2].y) - corners[0].y);
}
