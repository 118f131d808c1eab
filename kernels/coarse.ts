// To and from the coarse space, whose functions come in fours. See coarse-solver.ts.

const QUAD: usize = 16;

function plus(sum: v128, vector: v128, weight: usize): v128 {
  return f32x4.add(sum, f32x4.mul(vector, v128.load32_splat(weight)));
}

/** sums = Uᵀ·input */
export function restrict(count: usize, size: usize, basis: usize, input: usize, sums: usize): void {
  for (let first: usize = 0; first < size; first += 4) {
    // prettier-ignore
    let a = f32x4.splat(0), b = a, c = a, d = a;
    for (let node: usize = 0, weights = basis + 4 * first; node < count; node++, weights += 4 * size) {
      const vector = v128.load(input + QUAD * node);
      a = plus(a, vector, weights);
      b = plus(b, vector, weights + 4);
      c = plus(c, vector, weights + 8);
      d = plus(d, vector, weights + 12);
    }
    v128.store(sums + QUAD * first, a);
    v128.store(sums + QUAD * first, b, 16);
    v128.store(sums + QUAD * first, c, 32);
    v128.store(sums + QUAD * first, d, 48);
  }
}

/** output = U·sums */
export function prolong(count: usize, size: usize, basis: usize, sums: usize, output: usize): void {
  for (let node: usize = 0; node < count; node++) {
    // prettier-ignore
    let a = f32x4.splat(0), b = a;
    for (let place = sums; place < sums + QUAD * size; place += 4 * QUAD, basis += QUAD) {
      a = plus(plus(a, v128.load(place), basis), v128.load(place, 16), basis + 4);
      b = plus(plus(b, v128.load(place, 32), basis + 8), v128.load(place, 48), basis + 12);
    }
    v128.store(output + QUAD * node, f32x4.add(a, b));
  }
}
