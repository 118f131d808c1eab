/** Fields of three values a node, taken as long vectors. Three values a turn keeps the processor's adders busy. */

// prettier-ignore
export function dot(a: Float64Array, b: Float64Array): number {
  let x = 0, y = 0, z = 0;
  for (let at = 0, end = a.length; at < end; at += 3) {
    x += a[at] * b[at]; y += a[at + 1] * b[at + 1]; z += a[at + 2] * b[at + 2];
  }
  return x + y + z;
}

/** out = a + factor·b. `out` may be either. */
export function combine(out: Float64Array, a: Float64Array, b: Float64Array, factor: number): void {
  for (let at = 0, end = out.length; at < end; at += 3) {
    out[at] = a[at] + factor * b[at];
    out[at + 1] = a[at + 1] + factor * b[at + 1];
    out[at + 2] = a[at + 2] + factor * b[at + 2];
  }
}

/** False too if any value is NaN. */
export function isBelow(field: Float64Array, limit: number): boolean {
  for (let at = 0; at < field.length; at++) if (!(Math.abs(field[at]) < limit)) return false;
  return true;
}
