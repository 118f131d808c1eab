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

const HALF_ROOT_THREE = Math.sqrt(0.75);
const POLAR_ITERATIONS = 20;
/** Below this det F ÷ |F|³ the matrix is too flat to name a rotation. */
const FLAT = 1e-6;

/**
 * The rotation of F's polar decomposition, by Higham's scaled iteration. Returns false where F is
 * flat or inverted.
 */
// prettier-ignore
export function polar(out: Mat3, F: Numbers): boolean {
  let a = F[0], b = F[1], c = F[2], d = F[3], e = F[4], f = F[5], g = F[6], h = F[7], i = F[8];
  for (let iteration = 0; iteration < POLAR_ITERATIONS; iteration++) {
    // The capitals are the cofactors.
    const A = e * i - f * h, B = f * g - d * i, C = d * h - e * g;
    const D = h * c - i * b, E = i * a - g * c, G = g * b - h * a;
    const H = b * f - c * e, I = c * d - a * f, K = a * e - b * d;
    const volume = a * A + b * B + c * C;
    const square = a * a + b * b + c * c + (d * d + e * e + f * f) + (g * g + h * h + i * i);
    const norm = Math.sqrt(square);
    if (iteration === 0 && !(volume > FLAT * square * norm)) return false;
    const own = HALF_ROOT_THREE / norm;
    const other = HALF_ROOT_THREE / Math.sqrt(A * A + B * B + C * C + (D * D + E * E + G * G) + (H * H + I * I + K * K));
    a = own * a + other * A; b = own * b + other * B; c = own * c + other * C;
    d = own * d + other * D; e = own * e + other * E; f = own * f + other * G;
    g = own * g + other * H; h = own * h + other * I; i = own * i + other * K;
    // The squared distance between the two halves. Convergence is quadratic, so the sum is as near as this itself.
    if (1.5 - 6 * own * other * volume < 1e-14) break;
  }
  out[0] = a; out[1] = b; out[2] = c; out[3] = d; out[4] = e; out[5] = f; out[6] = g; out[7] = h; out[8] = i;
  return true;
}
