// Between a field of three f64 values a node and one of an f32x4 a node. A matrix is three quads, which are its columns.

const QUAD: usize = 16;
const VECTOR: usize = 24;

/** The fourth lane is never used. */
function narrow(vector: usize): v128 {
  const pair = f32x4.demote_f64x2_zero(v128.load(vector));
  return f32x4.shuffle(pair, f32x4.demote_f64x2_zero(v128.load64_zero(vector, 16)), 0, 1, 4, 5);
}

function widen(vector: usize, quad: v128): void {
  v128.store(vector, f64x2.promote_low_f32x4(quad));
  v128.store64_lane(vector, f64x2.promote_low_f32x4(f32x4.shuffle(quad, quad, 2, 3, 2, 3)), 0, 16);
}

export function narrowField(count: usize, field: usize, quads: usize): void {
  for (let node: usize = 0; node < count; node++) v128.store(quads + QUAD * node, narrow(field + VECTOR * node));
}

export function widenField(count: usize, quads: usize, field: usize): void {
  for (let node: usize = 0; node < count; node++) widen(field + VECTOR * node, v128.load(quads + QUAD * node));
}

function transform(columns: usize, vector: usize): v128 {
  const x = f32x4.mul(v128.load(columns), v128.load32_splat(vector));
  const y = f32x4.mul(v128.load(columns, 16), v128.load32_splat(vector, 4));
  return f32x4.add(f32x4.add(x, y), f32x4.mul(v128.load(columns, 32), v128.load32_splat(vector, 8)));
}

/** out = A·input, node by node. */
export function applyMatrices(count: usize, A: usize, input: usize, out: usize): void {
  for (let at: usize = 0; at < QUAD * count; at += QUAD) v128.store(out + at, transform(A + 3 * at, input + at));
}

/** field = A·a + B·b, node by node. */
export function sumProducts(count: usize, A: usize, a: usize, B: usize, b: usize, field: usize): void {
  for (let at: usize = 0; at < QUAD * count; at += QUAD, field += VECTOR)
    widen(field, f32x4.add(transform(A + 3 * at, a + at), transform(B + 3 * at, b + at)));
}
