// Dense symmetric matrices of 3×3 blocks, kept as their lower triangles. Factoring leaves W and D⁻¹ of
// A⁻¹ = Wᵀ·D⁻¹·W, with W unit lower triangular, so that a solve is two products and has no sequential part.

var<workgroup> blockLine: array<mat3x3f, 2 * MODE_GROUPS>;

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

fn factorMatrix(matrix: u32, size: u32) {
  for (var pivot = 0u; pivot < size; pivot++) {
    synchronise();
    for (var index = thread; index < size; index += THREADS) {
      let block = block_value(blockAt(matrix, max(index, pivot), min(index, pivot)));
      if (index == pivot) {
        // A pivot that rounding has used up is left out.
        blockLine[index] = selectMatrix(mat3x3f(), invertPositive(block), all(diagonalOf(block) > vec3f()));
      } else if (index < pivot) {
        blockLine[index] = block;
      } else {
        blockLine[index] = transpose(block);
      }
    }
    synchronise();
    if (thread == 0) {
      set_block_value(blockAt(matrix, pivot, pivot), blockLine[pivot]);
    }
    for (var index = triangleIndex(pivot + 1, 0) + thread; index < triangleIndex(size, 0); index += THREADS) {
      let place = blockPlace(index);
      let block = matrix + index * BLOCK_SIZE;
      let multiple = transpose(blockLine[place.x]) * blockLine[pivot];
      if (place.y == pivot) {
        set_block_value(block, -1.0 * multiple);
      } else {
        set_block_value(block, block_value(block) - multiple * blockLine[place.y]);
      }
    }
  }
  synchronise();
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
