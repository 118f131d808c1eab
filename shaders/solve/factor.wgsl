// Dense symmetric matrices of 3×3 blocks, kept as their lower triangles. Factoring leaves W and D⁻¹ of
// A⁻¹ = Wᵀ·D⁻¹·W, with W unit lower triangular, so that a solve is two products and has no sequential part.

// This many threads share a row, whose blocks lie side by side.
const ROW_THREADS = min(8u, THREADS);

fn triangleIndex(row: u32, column: u32) -> u32 {
  return row * (row + 1) / 2 + column;
}

fn blockAt(matrix: u32, row: u32, column: u32) -> u32 {
  return matrix + triangleIndex(row, column) * BLOCK_SIZE;
}

// The row and the column of a block.
fn blockPlace(index: u32) -> vec2u {
  let row = u32((sqrt(f32(8 * index + 2)) - 1) / 2);
  return vec2u(row, index - triangleIndex(row, 0));
}

fn withRidge(A: mat3x3f) -> mat3x3f {
  return A + COARSE_RIDGE * trace(A) * IDENTITY;
}

// `line` is room for one row's blocks.
struct Dense {
  matrix: u32,
  line: u32,
  size: u32,
}

// Copies one block of the pivot's row and column to the line, and inverts the pivot.
fn takeLine(dense: Dense, pivot: u32, index: u32) {
  let at = blockAt(dense.matrix, max(index, pivot), min(index, pivot));
  var block = block_value(at);
  if (index == pivot) {
    // A pivot that rounding has used up is left out.
    block = selectMatrix(mat3x3f(), invertPositive(block), all(diagonalOf(block) > vec3f()));
    set_block_value(at, block);
  }
  set_block_value(dense.line + index * BLOCK_SIZE, selectMatrix(block, transpose(block), index > pivot));
}

// One thread's share of a row below the pivot.
fn eliminate(dense: Dense, pivot: u32, row: u32, lane: u32) {
  let coupling = block_value(dense.line + row * BLOCK_SIZE);
  // Most bodies of a heap do not touch.
  if (all(abs(coupling[0]) + abs(coupling[1]) + abs(coupling[2]) == vec3f())) {
    return;
  }
  let multiple = transpose(coupling) * block_value(dense.line + pivot * BLOCK_SIZE);
  for (var column = lane; column <= row; column += ROW_THREADS) {
    let block = blockAt(dense.matrix, row, column);
    let reduced = block_value(block) - multiple * block_value(dense.line + column * BLOCK_SIZE);
    set_block_value(block, selectMatrix(reduced, -1.0 * multiple, column == pivot));
  }
}

// One block row of a factored matrix, with two vectors beside it: the right-hand side, and after it the half-way result.
struct SystemRow {
  matrix: u32,
  vectors: u32,
  size: u32,
  row: u32,
}

fn solveForward(at: SystemRow) {
  var sum = vector_value(at.vectors + at.row);
  for (var column = 0u; column < at.row; column++) {
    sum += block_value(blockAt(at.matrix, at.row, column)) * vector_value(at.vectors + column);
  }
  set_vector_value(at.vectors + at.size + at.row, block_value(blockAt(at.matrix, at.row, at.row)) * sum);
}

// Overwrites the right-hand side.
fn solveBackward(at: SystemRow) {
  var sum = vector_value(at.vectors + at.size + at.row);
  for (var row = at.row + 1; row < at.size; row++) {
    sum += vector_value(at.vectors + at.size + row) * block_value(blockAt(at.matrix, row, at.row));
  }
  set_vector_value(at.vectors + at.row, sum);
}
