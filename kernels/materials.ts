// The polynomial materials at every point of a solid, in f64. The twins are in fem/materials/, a point at a time.
import { SLOTS } from "./solid";

const MATRIX: usize = 72;
const QUAD: usize = 16;

/** As `Polynomial` in model.ts. */
let shear: f64, bulk: f64, mu: f64, lambda: f64;
let viscousMu: f64, viscousLambda: f64, guardStiffness: f64, guardVolume: f64;

// prettier-ignore
export function setMaterial(a: f64, b: f64, c: f64, d: f64, e: f64, f: f64, g: f64, h: f64): void {
  shear = a; bulk = b; mu = c; lambda = d;
  viscousMu = e; viscousLambda = f; guardStiffness = g; guardVolume = h;
}

function at(matrix: usize, entry: usize): f64 {
  return load<f64>(matrix + 8 * entry);
}

function put(matrix: usize, entry: usize, value: f64): void {
  store<f64>(matrix + 8 * entry, value);
}

function dot(a: f64, x: f64, b: f64, y: f64, c: f64, z: f64): f64 {
  return a * x + b * y + c * z;
}

/** ∂ψ/∂J */
function pressureAt(J: f64): f64 {
  const pressure = bulk * (J - 1) - shear;
  if (J >= guardVolume) return pressure;
  const cubic = min(guardVolume - J, guardVolume);
  return pressure - guardStiffness * cubic * (2 * (guardVolume - J) - cubic);
}

/**
 * `starts` holds F when the step began, and `gradients` its change, which F replaces. Writes the weighted P to
 * `matrices`, and |P| to `norms`. Returns the elastic energy.
 */
// prettier-ignore
export function findStresses(count: usize, weights: usize, starts: usize, gradients: usize, matrices: usize, norms: usize): f64 {
  let energy: f64 = 0;
  for (let point: usize = 0; point < count; point++, starts += MATRIX, gradients += MATRIX, matrices += MATRIX) {
    const s0 = at(starts, 0), s1 = at(starts, 1), s2 = at(starts, 2);
    const s3 = at(starts, 3), s4 = at(starts, 4), s5 = at(starts, 5);
    const s6 = at(starts, 6), s7 = at(starts, 7), s8 = at(starts, 8);
    const f0 = s0 + at(gradients, 0), f1 = s1 + at(gradients, 1), f2 = s2 + at(gradients, 2);
    const f3 = s3 + at(gradients, 3), f4 = s4 + at(gradients, 4), f5 = s5 + at(gradients, 5);
    const f6 = s6 + at(gradients, 6), f7 = s7 + at(gradients, 7), f8 = s8 + at(gradients, 8);
    put(gradients, 0, f0); put(gradients, 1, f1); put(gradients, 2, f2);
    put(gradients, 3, f3); put(gradients, 4, f4); put(gradients, 5, f5);
    put(gradients, 6, f6); put(gradients, 7, f7); put(gradients, 8, f8);

    // Twice the Green–Lagrange strain, and twice its change in the step.
    const xx = dot(f0, f0, f3, f3, f6, f6) - 1, yy = dot(f1, f1, f4, f4, f7, f7) - 1, zz = dot(f2, f2, f5, f5, f8, f8) - 1;
    const xy = dot(f0, f1, f3, f4, f6, f7), xz = dot(f0, f2, f3, f5, f6, f8), yz = dot(f1, f2, f4, f5, f7, f8);
    const dxx = xx - (dot(s0, s0, s3, s3, s6, s6) - 1), dxy = xy - dot(s0, s1, s3, s4, s6, s7);
    const dyy = yy - (dot(s1, s1, s4, s4, s7, s7) - 1), dxz = xz - dot(s0, s2, s3, s5, s6, s8);
    const dzz = zz - (dot(s2, s2, s5, s5, s8, s8) - 1), dyz = yz - dot(s1, s2, s4, s5, s7, s8);
    const trace = 0.5 * (xx + yy + zz);
    const square = 0.25 * dot(xx, xx, yy, yy, zz, zz) + 0.5 * dot(xy, xy, xz, xz, yz, yz);

    // P = F·S + pressure·cof F
    const even = shear + lambda * trace + 0.5 * viscousLambda * (dxx + dyy + dzz);
    const t0 = even + mu * xx + viscousMu * dxx, t1 = mu * xy + viscousMu * dxy;
    const t4 = even + mu * yy + viscousMu * dyy, t2 = mu * xz + viscousMu * dxz;
    const t8 = even + mu * zz + viscousMu * dzz, t5 = mu * yz + viscousMu * dyz;
    const c0 = f4 * f8 - f5 * f7, c1 = f5 * f6 - f3 * f8, c2 = f3 * f7 - f4 * f6;
    const J = dot(f0, c0, f1, c1, f2, c2);
    const pressure = pressureAt(J);
    const p0 = dot(f0, t0, f1, t1, f2, t2) + pressure * c0;
    const p1 = dot(f0, t1, f1, t4, f2, t5) + pressure * c1;
    const p2 = dot(f0, t2, f1, t5, f2, t8) + pressure * c2;
    const p3 = dot(f3, t0, f4, t1, f5, t2) + pressure * (f7 * f2 - f8 * f1);
    const p4 = dot(f3, t1, f4, t4, f5, t5) + pressure * (f8 * f0 - f6 * f2);
    const p5 = dot(f3, t2, f4, t5, f5, t8) + pressure * (f6 * f1 - f7 * f0);
    const p6 = dot(f6, t0, f7, t1, f8, t2) + pressure * (f1 * f5 - f2 * f4);
    const p7 = dot(f6, t1, f7, t4, f8, t5) + pressure * (f2 * f3 - f0 * f5);
    const p8 = dot(f6, t2, f7, t5, f8, t8) + pressure * (f0 * f4 - f1 * f3);
    const weight = at(weights, point);
    put(matrices, 0, weight * p0); put(matrices, 1, weight * p1); put(matrices, 2, weight * p2);
    put(matrices, 3, weight * p3); put(matrices, 4, weight * p4); put(matrices, 5, weight * p5);
    put(matrices, 6, weight * p6); put(matrices, 7, weight * p7); put(matrices, 8, weight * p8);
    put(norms, point, sqrt(dot(p0, p0, p1, p1, p2, p2) + dot(p3, p3, p4, p4, p5, p5) + dot(p6, p6, p7, p7, p8, p8)));

    let density = shear * (trace - (J - 1)) + 0.5 * (bulk * (J - 1) * (J - 1) + lambda * trace * trace) + mu * square;
    if (J < guardVolume) {
      const shortfall = guardVolume - J, cubic = min(shortfall, guardVolume);
      density += guardStiffness * cubic * (shortfall * (shortfall - cubic) + (cubic * cubic) / 3);
    }
    energy += weight * density;
  }
  return energy;
}

function keep(terms: usize, slot: usize, value: f64): void {
  store<f32>(terms + QUAD * slot, <f32>value);
}

/** Writes what `applyTerms` in solid.ts reads. The viscous part is the Gauss–Newton one. */
// prettier-ignore
export function findTerms(elements: usize, points: usize, weights: usize, F: usize, norms: usize, first: usize): void {
  for (let element: usize = 0, point: usize = 0; element < elements; element++) {
    let terms = first + QUAD * SLOTS * points * (element >> 2) + 4 * (element & 3);
    for (const end = point + points; point < end; point++, F += MATRIX, terms += QUAD * SLOTS) {
      const f0 = at(F, 0), f1 = at(F, 1), f2 = at(F, 2), f3 = at(F, 3), f4 = at(F, 4);
      const f5 = at(F, 5), f6 = at(F, 6), f7 = at(F, 7), f8 = at(F, 8);
      keep(terms, 0, f0); keep(terms, 1, f1); keep(terms, 2, f2); keep(terms, 3, f3); keep(terms, 4, f4);
      keep(terms, 5, f5); keep(terms, 6, f6); keep(terms, 7, f7); keep(terms, 8, f8);

      const weight = at(weights, point);
      const c0 = f4 * f8 - f5 * f7, c1 = f5 * f6 - f3 * f8, c2 = f3 * f7 - f4 * f6;
      const J = dot(f0, c0, f1, c1, f2, c2);
      const coupling = weight * (0.5 * bulk + (J < guardVolume ? guardStiffness * min(guardVolume - J, guardVolume) : 0));
      keep(terms, 9, coupling * c0); keep(terms, 10, coupling * c1); keep(terms, 11, coupling * c2);
      keep(terms, 12, coupling * (f7 * f2 - f8 * f1)); keep(terms, 15, coupling * (f1 * f5 - f2 * f4));
      keep(terms, 13, coupling * (f8 * f0 - f6 * f2)); keep(terms, 16, coupling * (f2 * f3 - f0 * f5));
      keep(terms, 14, coupling * (f6 * f1 - f7 * f0)); keep(terms, 17, coupling * (f0 * f4 - f1 * f3));

      const xx = dot(f0, f0, f3, f3, f6, f6) - 1, yy = dot(f1, f1, f4, f4, f7, f7) - 1, zz = dot(f2, f2, f5, f5, f8, f8) - 1;
      const even = weight * (shear + 0.5 * lambda * (xx + yy + zz)), slope = weight * mu;
      keep(terms, 18, even + slope * xx); keep(terms, 21, slope * dot(f0, f1, f3, f4, f6, f7));
      keep(terms, 19, even + slope * yy); keep(terms, 22, slope * dot(f0, f2, f3, f5, f6, f8));
      keep(terms, 20, even + slope * zz); keep(terms, 23, slope * dot(f1, f2, f4, f5, f7, f8));
      keep(terms, 24, weight * pressureAt(J));
      keep(terms, 25, weight * (mu + viscousMu));
      keep(terms, 26, weight * (lambda + viscousLambda));
      keep(terms, 27, weight * at(norms, point));
    }
  }
}
