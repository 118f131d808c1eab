// Factors a matrix of two by two blocks.

const THREADS = 16;
const MODE_GROUPS = 1;
const BLOCK_SIZE = 1u;
const COARSE_RIDGE = 0.0;
const HUGE = 1e30;

@group(0) @binding(0) var<storage, read> queries: array<mat3x3f, 3>;
@group(0) @binding(1) var<storage, read_write> answers: array<mat3x3f, 3>;

fn block_value(at: u32) -> mat3x3f { return answers[at]; }
fn set_block_value(at: u32, value: mat3x3f) { answers[at] = value; }
fn vector_value(at: u32) -> vec3f { return answers[at][0]; }
fn set_vector_value(at: u32, value: vec3f) { answers[at][0] = value; }

@compute @workgroup_size(THREADS)
fn main(@builtin(local_invocation_index) lane: u32) {
  thread = lane;
  if (thread < 3) {
    answers[thread] = queries[thread];
  }
  factorMatrix(0, 2);
}
