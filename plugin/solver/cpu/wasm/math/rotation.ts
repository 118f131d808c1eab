import * as m3 from "./mat3";
import { Mat3 } from "./mat3";
import * as v3 from "./vec3";
import { Vec3 } from "./vec3";

/** Below this det F ÷ |F|³ a matrix is too flat to name a rotation. */
export const FLAT: f64 = 1e-6;
export const POLAR_ITERATIONS = 20;

const cofactors = m3.mat3();

/** From axis × angle. */
export function fromVector(out: Mat3, turn: Vec3): Mat3 {
  const angle = v3.length(turn);
  const half = angle > 0 ? Math.sin(angle / 2) / angle : 0;
  m3.addOuter(m3.diagonal(out, 1 - 2 * half * half * angle * angle), turn, turn, 2 * half * half);
  return m3.addCrossing(out, turn, 2 * half * Math.cos(angle / 2));
}

/** To axis × angle, by way of the quaternion's largest part, which has lost the fewest digits. */
export function toVector(out: Vec3, R: Mat3): Vec3 {
  const trace = m3.trace(R);
  const i = R[0] >= max(R[4], R[8]) ? 0 : R[4] >= R[8] ? 1 : 2;
  let real = 1 + trace;
  v3.set(out, R[7] - R[5], R[2] - R[6], R[3] - R[1]);
  if (R[4 * i] > trace) {
    real = out[i];
    for (let j = 0; j < 3; j++) out[j] = R[3 * i + j] + R[3 * j + i];
    out[i] += 1 - trace;
  }
  const sine = v3.length(out);
  return sine > 0 ? v3.scale(out, out, ((real < 0 ? -2 : 2) * Math.atan2(sine, abs(real))) / sine) : out;
}

/** The rotation of F's polar decomposition, by Higham's scaled iteration. Where F is flat or inverted, none. */
export function polar(out: Mat3, F: Mat3): Mat3 {
  const size = m3.contract(F, F);
  if (!(m3.determinant(F) > FLAT * size * sqrt(size))) return m3.diagonal(out, 1);
  m3.copy(out, F);
  for (let iteration = 0; iteration < POLAR_ITERATIONS; iteration++) {
    const volume = v3.dot(out, m3.cofactor(cofactors, out));
    const own = sqrt(0.75 / m3.contract(out, out));
    const other = sqrt(0.75 / m3.contract(cofactors, cofactors));
    m3.addScaled(m3.scale(out, out, own), cofactors, other);
    // The squared distance between the two halves. Convergence is quadratic, so the sum is as near as this itself.
    if (1.5 - 6 * own * other * volume < 1e-14) break;
  }
  return out;
}
