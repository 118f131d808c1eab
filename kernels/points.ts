// Between nodes and quadrature points in f64, as fem/element-fields.ts does one point at a time.
// A field has three values a node, and a matrix nine, row by row. Each pair holds the first two columns of a row.

const VECTOR: usize = 24;
const MATRIX: usize = 72;

function plus(sum: v128, pair: v128, factor: f64): v128 {
  return f64x2.add(sum, f64x2.mul(pair, f64x2.splat(factor)));
}

/** Each point's matrix = Σ fieldᵢ·hᵢᵀ */
// prettier-ignore
export function differentiateField(
  elements: usize, size: usize, points: usize, members: usize, gradients: usize, field: usize, out: usize,
): void {
  for (let element: usize = 0; element < elements; element++, members += 4 * size) {
    for (let point: usize = 0; point < points; point++, out += MATRIX) {
      let first = f64x2.splat(0), second = first, third = first, last = first, corner: f64 = 0;
      for (let local: usize = 0; local < size; local++, gradients += VECTOR) {
        const node = field + VECTOR * load<u32>(members + 4 * local);
        const pair = v128.load(gradients), w = load<f64>(gradients, 16), z = load<f64>(node, 16);
        first = plus(first, pair, load<f64>(node));
        second = plus(second, pair, load<f64>(node, 8));
        third = plus(third, pair, z);
        last = plus(last, v128.load(node), w);
        corner += z * w;
      }
      v128.store(out, first); store<f64>(out, f64x2.extract_lane(last, 0), 16);
      v128.store(out, second, 24); store<f64>(out, f64x2.extract_lane(last, 1), 40);
      v128.store(out, third, 48); store<f64>(out, corner, 64);
    }
  }
}

/** fieldᵢ += Σ P·hᵢ, where each point's P already has its weight. */
// prettier-ignore
export function integrateStress(
  elements: usize, size: usize, points: usize, members: usize, gradients: usize, stresses: usize, field: usize,
): void {
  for (let element: usize = 0; element < elements; element++, members += 4 * size) {
    for (let point: usize = 0; point < points; point++, stresses += MATRIX) {
      const first = f64x2(load<f64>(stresses), load<f64>(stresses, 24));
      const second = f64x2(load<f64>(stresses, 8), load<f64>(stresses, 32));
      const third = f64x2(load<f64>(stresses, 16), load<f64>(stresses, 40));
      const a = load<f64>(stresses, 48), b = load<f64>(stresses, 56), c = load<f64>(stresses, 64);
      for (let local: usize = 0; local < size; local++, gradients += VECTOR) {
        const node = field + VECTOR * load<u32>(members + 4 * local);
        const u = load<f64>(gradients), v = load<f64>(gradients, 8), w = load<f64>(gradients, 16);
        v128.store(node, plus(plus(plus(v128.load(node), first, u), second, v), third, w));
        store<f64>(node, load<f64>(node, 16) + a * u + b * v + c * w, 16);
      }
    }
  }
}

/** out = factor·matrix·field, as `multiplyField` in fem/sparse.ts. */
// prettier-ignore
export function multiplySparse(
  count: usize, starts: usize, items: usize, values: usize, factor: f64, field: usize, out: usize,
): void {
  for (let node: usize = 0, place: usize = 0; node < count; node++, out += VECTOR) {
    let pair = f64x2.splat(0), z: f64 = 0;
    for (const end: usize = 4 * load<u32>(starts + 4 * node + 4); place < end; place += 4) {
      const other = field + VECTOR * load<u32>(items + place), value = load<f64>(values + 2 * place);
      pair = plus(pair, v128.load(other), value);
      z += load<f64>(other, 16) * value;
    }
    v128.store(out, f64x2.mul(pair, f64x2.splat(factor)));
    store<f64>(out, factor * z, 16);
  }
}
