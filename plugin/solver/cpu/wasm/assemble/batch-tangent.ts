// A solid's stiffness matrix times a vector, in f32. It only steers Newton's method, whose residual is f64.
import { add, dot, minor, mul, plus, splat } from "../math/quad";
import { Ints, Quads, statics } from "../memory";
import { Batches } from "./batches";
import { Terms } from "./material";

/** One point's dF, and then its dP. */
const change = statics.quads(9);
const G = statics.quads(9);

/** What a point of a plastic body has besides `Terms`, which are then those of Fₑ. See `Plasticity.termsAt`. */
export const enum PlasticTerms {
  INVERSE = 0,
  WAY = 9,
  SOFTENING = 18,
  COUNT = 19,
}

/** Adds K·`field`, for the weighted `Terms` of each point. A positive `shift` makes K more definite under stress. */
export function addBatchProduct(
  out: Quads,
  batches: Batches,
  terms: Quads,
  plasticTerms: Quads | null,
  shift: f64,
  field: Quads,
  idle: Ints | null,
): void {
  for (let batch = 0; batch < batches.count; batch++) {
    if (idle && idle[batch]) continue;
    let point = batch * batches.model.pointCount;
    batches.gather(batch, field);
    for (const end = point + batches.model.pointCount; point < end; point++) {
      batches.differentiate(change, point);
      const own = terms.from(Terms.COUNT * point);
      if (plasticTerms) applyPlasticTerms(change, own, plasticTerms.from(PlasticTerms.COUNT * point), splat(shift));
      else applyTerms(change, own, splat(shift));
      batches.integrate(change, point);
    }
    batches.scatter(batch, out);
  }
}

function applyPlasticTerms(matrix: Quads, terms: Quads, plastic: Quads, shift: v128): void {
  const way = plastic.from(PlasticTerms.WAY);
  let along = f32x4.splat(0);
  multiplyBy(matrix, plastic.from(PlasticTerms.INVERSE), 3, 1);
  for (let at = 0; at < 9; at++) along = plus(along, way[at], matrix[at]);
  along = f32x4.neg(mul(along, plastic[PlasticTerms.SOFTENING]));
  applyTerms(matrix, terms, shift);
  for (let at = 0; at < 9; at++) matrix[at] = plus(matrix[at], along, way[at]);
  multiplyBy(matrix, plastic.from(PlasticTerms.INVERSE), 1, 3);
}

/** M ← M·N, for an N whose rows are `down` apart and whose columns are `across` apart. */
// prettier-ignore
function multiplyBy(M: Quads, N: Quads, down: i32, across: i32): void {
  for (let row = 0; row < 9; row += 3) {
    const x = M[row], y = M[row + 1], z = M[row + 2];
    for (let column = 0, own = N; column < 3; column++, own = own.from(across))
      M[row + column] = dot(x, own[0], y, own[down], z, own[2 * down]);
  }
}

/** From dF to dP, as in fem/materials/tangent-terms.ts. It goes row by row, so that its values fit the registers. */
// prettier-ignore
function applyTerms(matrix: Quads, terms: Quads, shift: v128): void {
  const F = terms.from(Terms.F), X = terms.from(Terms.COUPLING), S = terms.from(Terms.STRESS), zero = f32x4.splat(0);
  // dE = sym(Fᵀ·dF), cof F : dF, and X : dF.
  let xx = zero, yy = zero, zz = zero, xy = zero, xz = zero, yz = zero, dilation = zero, coupling = zero;
  for (let row = 0, next = 3, last = 6; row < 9; row += 3, next = last, last = row - 3) {
    const d = matrix.from(row), f = F.from(row), x = X.from(row), u = F.from(next), v = F.from(last);
    const a = d[0], b = d[1], c = d[2];
    xx = plus(xx, f[0], a); xy = plus(plus(xy, f[0], b), f[1], a);
    yy = plus(yy, f[1], b); yz = plus(plus(yz, f[1], c), f[2], b);
    zz = plus(zz, f[2], c); xz = plus(plus(xz, f[0], c), f[2], a);
    coupling = add(coupling, dot(x[0], a, x[1], b, x[2], c));
    dilation = add(dilation, dot(crossed(u, v, 1, 2), a, crossed(u, v, 2, 0), b, crossed(u, v, 0, 1), c));
  }

  // The change of cof F along F is twice cof F, so one change along G gives both terms that have cofactors.
  const half = mul(f32x4.splat(0.5), coupling), pressure = terms[Terms.PRESSURE];
  for (let at = 0; at < 9; at++) G[at] = plus(mul(half, F[at]), pressure, matrix[at]);

  // From dE to dS.
  const mu = terms[Terms.MU], twice = add(mu, mu), volumetric = mul(terms[Terms.LAMBDA], add(add(xx, yy), zz));
  xx = plus(volumetric, twice, xx); yy = plus(volumetric, twice, yy); zz = plus(volumetric, twice, zz);
  xy = mul(mu, xy); xz = mul(mu, xz); yz = mul(mu, yz);
  const ridge = mul(shift, terms[Terms.STRESS_NORM]);
  for (let row = 0, next = 3, last = 6; row < 9; row += 3, next = last, last = row - 3) {
    const d = matrix.from(row), f = F.from(row), x = X.from(row), u = F.from(next), v = F.from(last);
    const a = d[0], b = d[1], c = d[2], g = G.from(next), h = G.from(last);
    d[0] = entry(dot(a, add(S[0], ridge), b, S[3], c, S[4]), dot(f[0], xx, f[1], xy, f[2], xz),
      crossed(u, h, 1, 2), crossed(g, v, 1, 2), dilation, x[0]);
    d[1] = entry(dot(a, S[3], b, add(S[1], ridge), c, S[5]), dot(f[0], xy, f[1], yy, f[2], yz),
      crossed(u, h, 2, 0), crossed(g, v, 2, 0), dilation, x[1]);
    d[2] = entry(dot(a, S[4], b, S[5], c, add(S[2], ridge)), dot(f[0], xz, f[1], yz, f[2], zz),
      crossed(u, h, 0, 1), crossed(g, v, 0, 1), dilation, x[2]);
  }
}

/** The entry of u × v that is not along these two axes. */
function crossed(u: Quads, v: Quads, first: i32, second: i32): v128 {
  return minor(u[first], v[second], u[second], v[first]);
}

function entry(a: v128, b: v128, c: v128, d: v128, factor: v128, e: v128): v128 {
  return plus(add(add(a, b), add(c, d)), factor, e);
}
