import * as m3 from "./mat3";
import type { Mat3 } from "./mat3";
import * as v3 from "./vec3";
import type { Numbers, Vec3 } from "./vec3";

/** From a unit quaternion (x, y, z, w). */
export function fromQuaternion(out: Mat3, x: number, y: number, z: number, w: number): Mat3 {
  out[0] = 1 - 2 * (y * y + z * z);
  out[1] = 2 * (x * y - z * w);
  out[2] = 2 * (x * z + y * w);
  out[3] = 2 * (x * y + z * w);
  out[4] = 1 - 2 * (x * x + z * z);
  out[5] = 2 * (y * z - x * w);
  out[6] = 2 * (x * z - y * w);
  out[7] = 2 * (y * z + x * w);
  out[8] = 1 - 2 * (x * x + y * y);
  return out;
}

/** From axis × angle. */
export function fromVector(out: Mat3, turn: Numbers): Mat3 {
  const angle = v3.length(turn);
  const factor = angle > 0 ? Math.sin(angle / 2) / angle : 0;
  return fromQuaternion(out, factor * turn[0], factor * turn[1], factor * turn[2], Math.cos(angle / 2));
}

/** To a unit quaternion (x, y, z, w) with w ≥ 0. */
export function toQuaternion(R: Numbers): [number, number, number, number] {
  // Each row is the quaternion times four times one of its parts. The longest has lost the fewest digits.
  const trace = m3.trace(R);
  const rows = [
    [1 + 2 * R[0] - trace, R[1] + R[3], R[2] + R[6], R[7] - R[5]],
    [R[1] + R[3], 1 + 2 * R[4] - trace, R[5] + R[7], R[2] - R[6]],
    [R[2] + R[6], R[5] + R[7], 1 + 2 * R[8] - trace, R[3] - R[1]],
    [R[7] - R[5], R[2] - R[6], R[3] - R[1], 1 + trace],
  ];
  const [x, y, z, w] = rows[rows.reduce((best, row, index) => (row[index] > rows[best][best] ? index : best), 0)];
  const scale = (w < 0 ? -1 : 1) / Math.hypot(x, y, z, w);
  return [x * scale, y * scale, z * scale, w * scale];
}

/** To axis × angle. */
export function toVector(out: Vec3, R: Numbers): Vec3 {
  const [x, y, z, w] = toQuaternion(R);
  const sine = v3.length(v3.set(out, x, y, z));
  return sine > 0 ? v3.scale(out, out, (2 * Math.atan2(sine, w)) / sine) : out;
}

const cofactors = m3.mat3();
const POLAR_ITERATIONS = 20;
/** Below this det F ÷ |F|³ the matrix is too flat to name a rotation. */
const FLAT = 1e-6;

/**
 * The rotation of F's polar decomposition, by Higham's scaled iteration. Returns false, with `out` spoilt, where F is
 * flat or inverted.
 */
export function polar(out: Mat3, F: Numbers): boolean {
  m3.load(out, F, 0);
  if (!(m3.determinant(F) > FLAT * m3.contract(F, F) ** 1.5)) return false;
  for (let iteration = 0; iteration < POLAR_ITERATIONS; iteration++) {
    m3.cofactor(cofactors, out);
    const own = Math.sqrt(0.75 / m3.contract(out, out));
    const other = Math.sqrt(0.75 / m3.contract(cofactors, cofactors));
    let change = 0;
    for (let entry = 0; entry < 9; entry++) {
      change += (own * out[entry] - other * cofactors[entry]) ** 2;
      out[entry] = own * out[entry] + other * cofactors[entry];
    }
    if (change < 1e-14) break;
  }
  return true;
}
