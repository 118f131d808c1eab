// A solid's internal forces in f32, for the built-in materials. It is material.ts four points at a time, and takes
// G = F − I, because f32 cannot hold a small strain in F.
import { add, dot, minor, mul, plus, splat, sub, sum } from "../math/quad";
import { Ints, Quads, statics } from "../memory";
import { GUARD_VOLUME } from "../shared";
import { BatchMaterials, Matter } from "./batch-materials";
import { Batches } from "./batches";
import { Terms } from "./material";

/** The step's change of F, and then P. */
const matrix = statics.quads(9);
/** What `findStress` leaves, as `respond` does in material.ts. `EXCESS` is `EVEN` plus the pressure. */
const enum Response {
  EVEN,
  SLOPE,
  EXCESS,
  ENERGY,
  CURVATURE,
  EVEN_BY_TRACE,
  EVEN_BY_VOLUME,
  SLOPE_BY_VOLUME,
  /** Twice the strain: xx, yy, zz, xy, xz, yz. */
  STRAIN,
}
const response = statics.quads(Response.STRAIN + 6);
const mooneyRivlin = statics.quads(Response.STRAIN);

/**
 * Adds the elastic and viscous forces after a `step` from `starts`, and returns the elastic energy. Given `terms`, it
 * writes each point's weighted `Terms` there.
 */
export function addBatchForces(
  forces: Quads,
  batches: Batches,
  materials: BatchMaterials,
  starts: Quads,
  step: Quads,
  idle: Ints | null,
  terms: Quads | null,
): f64 {
  let energy = f32x4.splat(0);
  for (let batch = 0; batch < batches.count; batch++) {
    if (idle && idle[batch]) continue;
    let point = batch * batches.model.pointCount;
    const constants = materials.of(batch);
    batches.gather(batch, step);
    for (const end = point + batches.model.pointCount; point < end; point++) {
      const start = starts.from(9 * point);
      const weight = batches.weights[point];
      batches.differentiate(matrix, point);
      if (terms) writeGradient(terms.from(Terms.COUNT * point + Terms.F), start, matrix);
      energy = add(energy, findStress(matrix, start, weight, constants, materials.isActive));
      if (terms) writeTerms(terms.from(Terms.COUNT * point), matrix, weight, constants, materials.isActive);
      batches.integrate(matrix, point);
    }
    batches.scatter(batch, forces);
  }
  return sum(energy);
}

function writeGradient(F: Quads, start: Quads, change: Quads): void {
  for (let at = 0; at < 9; at++) F[at] = add(start[at], change[at]);
  for (let at = 0; at < 9; at += 4) F[at] = add(F[at], f32x4.splat(1));
}

/** As `termsAt` in material.ts, from the last `response` and the weighted P. `out` has its F already. */
// prettier-ignore
function writeTerms(out: Quads, P: Quads, weight: v128, constants: Quads, isActive: bool): void {
  const F = out.from(Terms.F), X = out.from(Terms.COUPLING), S = out.from(Terms.STRESS), e = response.from(Response.STRAIN);
  const even = mul(weight, response[Response.EVEN]), slope = mul(weight, response[Response.SLOPE]);
  for (let at = 0; at < 3; at++) { S[at] = plus(even, slope, e[at]); S[3 + at] = mul(slope, e[3 + at]); }
  for (let at = 0; isActive && at < 6; at++) S[at] = plus(S[at], weight, constants[Matter.ACTIVE_STRESS + at]);
  const half = mul(mul(weight, response[Response.CURVATURE]), f32x4.splat(0.5));
  const a = mul(weight, response[Response.EVEN_BY_VOLUME]), b = mul(weight, response[Response.SLOPE_BY_VOLUME]);
  const xx = plus(a, b, e[0]), yy = plus(a, b, e[1]), zz = plus(a, b, e[2]), xy = mul(b, e[3]), xz = mul(b, e[4]), yz = mul(b, e[5]);
  let square = f32x4.splat(0);
  for (let row = 0, next = 3, last = 6; row < 9; row += 3, next = last, last = row - 3) {
    const x = F[row], y = F[row + 1], z = F[row + 2], u = F.from(next), v = F.from(last);
    X[row] = plus(dot(x, xx, y, xy, z, xz), half, minor(u[1], v[2], u[2], v[1]));
    X[row + 1] = plus(dot(x, xy, y, yy, z, yz), half, minor(u[2], v[0], u[0], v[2]));
    X[row + 2] = plus(dot(x, xz, y, yz, z, zz), half, minor(u[0], v[1], u[1], v[0]));
    square = add(square, dot(P[row], P[row], P[row + 1], P[row + 1], P[row + 2], P[row + 2]));
  }
  out[Terms.PRESSURE] = sub(mul(weight, response[Response.EXCESS]), even);
  out[Terms.MU] = plus(slope, weight, constants[Matter.VISCOUS_MU]);
  out[Terms.LAMBDA] = mul(weight, add(response[Response.EVEN_BY_TRACE], constants[Matter.VISCOUS_LAMBDA]));
  out[Terms.STRESS_NORM] = f32x4.sqrt(square);
}

/** Replaces the change of F in `M` by the weighted P, and returns the weighted ψ. */
// prettier-ignore
function findStress(M: Quads, start: Quads, weight: v128, constants: Quads, isActive: bool): v128 {
  const half = f32x4.splat(0.5);

  // Twice the change of strain is M + Mᵀ + Hᵀ·M + Mᵀ·H, with H halfway between the two G.
  const h0 = plus(start[0], half, M[0]), h1 = plus(start[1], half, M[1]), h2 = plus(start[2], half, M[2]);
  const h3 = plus(start[3], half, M[3]), h4 = plus(start[4], half, M[4]), h5 = plus(start[5], half, M[5]);
  const h6 = plus(start[6], half, M[6]), h7 = plus(start[7], half, M[7]), h8 = plus(start[8], half, M[8]);
  const dxx = add(M[0], dot(h0, M[0], h3, M[3], h6, M[6])), dyy = add(M[4], dot(h1, M[1], h4, M[4], h7, M[7]));
  const dzz = add(M[8], dot(h2, M[2], h5, M[5], h8, M[8]));
  const viscousMu = constants[Matter.VISCOUS_MU], twice = add(viscousMu, viscousMu);
  const swelling = mul(constants[Matter.VISCOUS_LAMBDA], add(add(dxx, dyy), dzz));
  let txx = plus(swelling, twice, dxx), tyy = plus(swelling, twice, dyy), tzz = plus(swelling, twice, dzz);
  let txy = mul(viscousMu, add(add(M[1], M[3]), add(dot(h0, M[1], h3, M[4], h6, M[7]), dot(h1, M[0], h4, M[3], h7, M[6]))));
  let txz = mul(viscousMu, add(add(M[2], M[6]), add(dot(h0, M[2], h3, M[5], h6, M[8]), dot(h2, M[0], h5, M[3], h8, M[6]))));
  let tyz = mul(viscousMu, add(add(M[5], M[7]), add(dot(h1, M[2], h4, M[5], h7, M[8]), dot(h2, M[1], h5, M[4], h8, M[7]))));
  if (isActive) {
    const S = constants.from(Matter.ACTIVE_STRESS);
    txx = add(txx, S[0]); tyy = add(tyy, S[1]); tzz = add(tzz, S[2]);
    txy = add(txy, S[3]); txz = add(txz, S[4]); tyz = add(tyz, S[5]);
  }

  const g0 = add(start[0], M[0]), g1 = add(start[1], M[1]), g2 = add(start[2], M[2]);
  const g3 = add(start[3], M[3]), g4 = add(start[4], M[4]), g5 = add(start[5], M[5]);
  const g6 = add(start[6], M[6]), g7 = add(start[7], M[7]), g8 = add(start[8], M[8]);
  // Twice the strain.
  const xx = add(add(g0, g0), dot(g0, g0, g3, g3, g6, g6)), xy = add(add(g1, g3), dot(g0, g1, g3, g4, g6, g7));
  const yy = add(add(g4, g4), dot(g1, g1, g4, g4, g7, g7)), xz = add(add(g2, g6), dot(g0, g2, g3, g5, g6, g8));
  const zz = add(add(g8, g8), dot(g2, g2, g5, g5, g8, g8)), yz = add(add(g5, g7), dot(g1, g2, g4, g5, g7, g8));
  const trace = mul(half, add(add(xx, yy), zz));
  const strainSquared = mul(half, plus(dot(xy, xy, xz, xz, yz, yz), half, dot(xx, xx, yy, yy, zz, zz)));
  // cof F − I, and J − 1.
  const c0 = add(add(g4, g8), minor(g4, g8, g5, g7)), c1 = sub(minor(g5, g6, g3, g8), g3), c2 = sub(minor(g3, g7, g4, g6), g6);
  const dilation = add(add(g0, c0), dot(g0, c0, g1, c1, g2, c2));

  const strain = response.from(Response.STRAIN);
  strain[0] = xx; strain[1] = yy; strain[2] = zz; strain[3] = xy; strain[4] = xz; strain[5] = yz;

  const stretching = mul(constants[3], trace), squeezing = mul(constants[1], dilation);
  response[Response.EVEN] = add(constants[0], stretching);
  response[Response.SLOPE] = constants[2];
  response[Response.EXCESS] = add(stretching, squeezing);
  const squares = plus(mul(stretching, trace), squeezing, dilation);
  response[Response.ENERGY] = dot(constants[0], sub(trace, dilation), constants[2], strainSquared, half, squares);
  response[Response.CURVATURE] = constants[1];
  response[Response.EVEN_BY_TRACE] = constants[3];
  response[Response.EVEN_BY_VOLUME] = response[Response.SLOPE_BY_VOLUME] = f32x4.splat(0);
  if (v128.any_true(constants[Matter.IS_MOONEY_RIVLIN])) {
    const lanes = f32x4.gt(constants[Matter.IS_MOONEY_RIVLIN], half);
    respondAsMooneyRivlin(constants, trace, strainSquared, dilation);
    for (let at = 0; at < Response.STRAIN; at++) response[at] = v128.bitselect(mooneyRivlin[at], response[at], lanes);
  }
  const shortfall = f32x4.pmax(sub(splat(GUARD_VOLUME - 1), dilation), f32x4.splat(0));
  if (v128.any_true(shortfall)) {
    const cubic = f32x4.pmin(shortfall, splat(GUARD_VOLUME)), gain = mul(constants[Matter.GUARD], cubic);
    response[Response.EXCESS] = sub(response[Response.EXCESS], mul(gain, sub(add(shortfall, shortfall), cubic)));
    const stored = plus(mul(shortfall, sub(shortfall, cubic)), cubic, f32x4.div(cubic, f32x4.splat(3)));
    response[Response.ENERGY] = plus(response[Response.ENERGY], gain, stored);
    response[Response.CURVATURE] = add(response[Response.CURVATURE], add(gain, gain));
  }

  // P = F·T + even·G + pressure·(cof F − I) + excess·I, which has no large terms that cancel at rest.
  const even = mul(weight, response[Response.EVEN]), rest = mul(weight, response[Response.EXCESS]);
  const pressure = sub(rest, even), slope = response[Response.SLOPE];
  txx = mul(weight, plus(txx, slope, xx)); tyy = mul(weight, plus(tyy, slope, yy)); tzz = mul(weight, plus(tzz, slope, zz));
  txy = mul(weight, plus(txy, slope, xy)); txz = mul(weight, plus(txz, slope, xz)); tyz = mul(weight, plus(tyz, slope, yz));
  const sxx = add(txx, even), syy = add(tyy, even), szz = add(tzz, even);
  M[0] = plus(add(add(txx, rest), dot(g0, sxx, g1, txy, g2, txz)), pressure, c0);
  M[1] = plus(add(txy, dot(g0, txy, g1, syy, g2, tyz)), pressure, c1);
  M[2] = plus(add(txz, dot(g0, txz, g1, tyz, g2, szz)), pressure, c2);
  M[3] = plus(add(txy, dot(g3, sxx, g4, txy, g5, txz)), pressure, sub(minor(g7, g2, g8, g1), g1));
  M[4] = plus(add(add(tyy, rest), dot(g3, txy, g4, syy, g5, tyz)), pressure, add(add(g8, g0), minor(g8, g0, g6, g2)));
  M[5] = plus(add(tyz, dot(g3, txz, g4, tyz, g5, szz)), pressure, sub(minor(g6, g1, g7, g0), g7));
  M[6] = plus(add(txz, dot(g6, sxx, g7, txy, g8, txz)), pressure, sub(minor(g1, g5, g2, g4), g2));
  M[7] = plus(add(tyz, dot(g6, txy, g7, syy, g8, tyz)), pressure, sub(minor(g2, g3, g0, g5), g5));
  M[8] = plus(add(add(tzz, rest), dot(g6, txz, g7, tyz, g8, szz)), pressure, add(add(g0, g4), minor(g0, g4, g1, g3)));
  return mul(weight, response[Response.ENERGY]);
}

/** x^(−1/3), from a first guess by the bits that is right to 4%. */
function inverseCubeRoot(x: v128): v128 {
  const third = f32x4.div(f32x4.splat(1), f32x4.splat(3));
  let root = i32x4.sub(i32x4.splat(0x54a2fa8c), i32x4.trunc_sat_f32x4_s(mul(f32x4.convert_i32x4_s(x), third)));
  for (let round = 0; round < 3; round++)
    root = plus(root, mul(root, third), sub(f32x4.splat(1), mul(mul(x, root), mul(root, root))));
  return root;
}

// prettier-ignore
function respondAsMooneyRivlin(constants: Quads, trace: v128, strainSquared: v128, dilation: v128): void {
  const half = f32x4.splat(0.5), one = f32x4.splat(1), two = f32x4.splat(2), three = f32x4.splat(3);
  const J = add(one, dilation), at = f32x4.pmax(J, constants[3]), beyond = sub(J, at);
  const I1 = plus(three, two, trace), I2 = plus(three, two, sub(mul(trace, add(two, trace)), strainSquared));
  const root = inverseCubeRoot(at), power = mul(root, root), rate = f32x4.div(f32x4.splat(-1), mul(three, at));
  let a = mul(constants[0], power), b = mul(constants[1], mul(power, power));
  let da = mul(mul(two, rate), a), db = mul(mul(f32x4.splat(4), rate), b);
  const dda = mul(mul(f32x4.splat(5), rate), da), ddb = mul(mul(f32x4.splat(7), rate), db);
  a = plus(a, plus(da, half, mul(dda, beyond)), beyond); da = plus(da, dda, beyond);
  b = plus(b, plus(db, half, mul(ddb, beyond)), beyond); db = plus(db, ddb, beyond);
  const even = mul(two, plus(a, b, sub(I1, one))), squeezing = mul(constants[2], dilation);
  mooneyRivlin[Response.EVEN] = even;
  mooneyRivlin[Response.SLOPE] = f32x4.neg(add(b, b));
  mooneyRivlin[Response.EXCESS] = add(plus(plus(even, I1, da), I2, db), squeezing);
  mooneyRivlin[Response.ENERGY] = sub(dot(a, I1, b, I2, squeezing, mul(half, dilation)), mul(three, add(constants[0], constants[1])));
  mooneyRivlin[Response.CURVATURE] = plus(plus(constants[2], I1, dda), I2, ddb);
  mooneyRivlin[Response.EVEN_BY_TRACE] = mul(f32x4.splat(4), b);
  mooneyRivlin[Response.EVEN_BY_VOLUME] = mul(two, plus(da, db, sub(I1, one)));
  mooneyRivlin[Response.SLOPE_BY_VOLUME] = f32x4.neg(add(db, db));
}
