// Factors a matrix of two by two blocks. The last two answers are its line.

const THREADS = 1;
const BLOCK_SIZE = 1u;
const COARSE_RIDGE = 0.0;

@group(0) @binding(0) var<storage, read> queries: array<mat3x3f, 3>;
@group(0) @binding(1) var<storage, read_write> answers: array<mat3x3f, 5>;

fn block_value(at: u32) -> mat3x3f { return answers[at]; }
fn set_block_value(at: u32, value: mat3x3f) { answers[at] = value; }
fn vector_value(at: u32) -> vec3f { return answers[at][0]; }
fn set_vector_value(at: u32, value: vec3f) { answers[at][0] = value; }

@compute @workgroup_size(THREADS)
fn main() {
  for (var block = 0; block < 3; block++) {
    answers[block] = queries[block];
  }
  let dense = Dense(0, 3, 2);
  takeLine(dense, 0, 0);
  takeLine(dense, 0, 1);
  eliminate(dense, 0, 1, 0);
  takeLine(dense, 1, 1);
}
