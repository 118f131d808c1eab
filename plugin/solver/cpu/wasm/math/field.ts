// Long vectors of f64, and fields of three such values a node.
import { Doubles } from "../memory";
import { Sparse } from "../shared";
import { Mat3 } from "./mat3";
import { Vec3 } from "./vec3";

export function dot(a: Doubles, b: Doubles, count: i32): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let at = 0;
  for (; at + 4 <= count; at += 4) {
    first = f64x2.add(first, f64x2.mul(v128.load(a.from(at).address), v128.load(b.from(at).address)));
    second = f64x2.add(second, f64x2.mul(v128.load(a.from(at).address, 16), v128.load(b.from(at).address, 16)));
  }
  first = f64x2.add(first, second);
  let sum = f64x2.extract_lane(first, 0) + f64x2.extract_lane(first, 1);
  for (; at < count; at++) sum += a[at] * b[at];
  return sum;
}

/** out = a + factor·b. `out` may be either. */
export function combine(out: Doubles, a: Doubles, b: Doubles, factor: f64, count: i32): void {
  const pair = f64x2.splat(factor);
  let at = 0;
  for (; at + 2 <= count; at += 2) {
    const scaled = f64x2.mul(v128.load(b.from(at).address), pair);
    v128.store(out.from(at).address, f64x2.add(v128.load(a.from(at).address), scaled));
  }
  if (at < count) out[at] = a[at] + factor * b[at];
}

/** False too if any value is NaN. */
export function isBelow(values: Doubles, limit: f64, count: i32): bool {
  for (let at = 0; at < count; at++) if (!(abs(values[at]) < limit)) return false;
  return true;
}

/** out += `linear`·(points − `centre`) + `shift` */
// prettier-ignore
export function addAffine(out: Doubles, points: Doubles, centre: Vec3, linear: Mat3, shift: Vec3, nodeCount: i32): void {
  for (let node = 0; node < nodeCount; node++, out = out.from(3), points = points.from(3)) {
    const x = points[0] - centre[0], y = points[1] - centre[1], z = points[2] - centre[2];
    out[0] += linear[0] * x + linear[1] * y + linear[2] * z + shift[0];
    out[1] += linear[3] * x + linear[4] * y + linear[5] * z + shift[1];
    out[2] += linear[6] * x + linear[7] * y + linear[8] * z + shift[2];
  }
}

/** Adds the sum of the loads, and then their torque about `centre`, to six values. */
// prettier-ignore
export function addWrench(wrench: Doubles, loads: Doubles, points: Doubles, centre: Vec3, nodeCount: i32): void {
  let fx: f64 = 0, fy: f64 = 0, fz: f64 = 0, tx: f64 = 0, ty: f64 = 0, tz: f64 = 0;
  for (let node = 0; node < nodeCount; node++, loads = loads.from(3), points = points.from(3)) {
    const x = points[0] - centre[0], y = points[1] - centre[1], z = points[2] - centre[2];
    const u = loads[0], v = loads[1], w = loads[2];
    fx += u; fy += v; fz += w;
    tx += y * w - z * v; ty += z * u - x * w; tz += x * v - y * u;
  }
  wrench[0] += fx; wrench[1] += fy; wrench[2] += fz; wrench[3] += tx; wrench[4] += ty; wrench[5] += tz;
}

/** out = factor·matrix·field */
export function multiplySparse(out: Doubles, matrix: Sparse, field: Doubles, factor: f64): Doubles {
  const starts = matrix.starts;
  const items = matrix.items;
  const values = matrix.values;
  for (let row = 0, rows = matrix.startsLength - 1, entry = 0; row < rows; row++) {
    let pair = f64x2.splat(0);
    let z: f64 = 0;
    for (const end = starts[row + 1]; entry < end; entry++) {
      const other = field.from(3 * items[entry]);
      pair = f64x2.add(pair, f64x2.mul(v128.load(other.address), v128.load64_splat(values.from(entry).address)));
      z += other[2] * values[entry];
    }
    v128.store(out.from(3 * row).address, f64x2.mul(pair, f64x2.splat(factor)));
    out[3 * row + 2] = factor * z;
  }
  return out;
}
