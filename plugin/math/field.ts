/** Fields of three values a node, taken as long vectors. Three values a turn keeps the processor's adders busy. */
import type { Mat3 } from "./mat3";
import type { Vec3 } from "./vec3";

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

/** out += `linear`·(points − `centre`) + `shift` */
// prettier-ignore
export function addAffine(out: Float64Array, points: Float64Array, centre: Vec3, linear: Mat3, shift: Vec3): void {
  const a = linear[0], b = linear[1], c = linear[2], d = linear[3], e = linear[4], f = linear[5];
  const g = linear[6], h = linear[7], i = linear[8];
  const cx = centre[0], cy = centre[1], cz = centre[2], u = shift[0], v = shift[1], w = shift[2];
  for (let at = 0, end = out.length; at < end; at += 3) {
    const x = points[at] - cx, y = points[at + 1] - cy, z = points[at + 2] - cz;
    out[at] += a * x + b * y + c * z + u;
    out[at + 1] += d * x + e * y + f * z + v;
    out[at + 2] += g * x + h * y + i * z + w;
  }
}

/** Adds the sum of the loads, and their torque about `centre`, to entry `index` and the next of `sums`. */
// prettier-ignore
export function addWrench(sums: Float64Array, index: number, loads: Float64Array, points: Float64Array, centre: Vec3): void {
  const cx = centre[0], cy = centre[1], cz = centre[2];
  let fx = 0, fy = 0, fz = 0, tx = 0, ty = 0, tz = 0;
  for (let at = 0, end = loads.length; at < end; at += 3) {
    const x = points[at] - cx, y = points[at + 1] - cy, z = points[at + 2] - cz;
    const u = loads[at], v = loads[at + 1], w = loads[at + 2];
    fx += u; fy += v; fz += w;
    tx += y * w - z * v; ty += z * u - x * w; tz += x * v - y * u;
  }
  const at = 3 * index;
  sums[at] += fx; sums[at + 1] += fy; sums[at + 2] += fz; sums[at + 3] += tx; sums[at + 4] += ty; sums[at + 5] += tz;
}
