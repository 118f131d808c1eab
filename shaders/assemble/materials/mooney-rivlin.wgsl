// Constants: μ10, μ01, bulk modulus, continuation volume. Each vec2f holds the terms of I₁ and of I₂.
// With j = J − 1, an invariant is 3 + RATE·j + distortion, and its power of J is 1 + EXPONENT·j + remainder.
// The first-order terms of their product cancel on paper here, and not in f32.

const MOONEY_EXPONENT = vec2f(-2.0 / 3, -4.0 / 3);
const MOONEY_RATE = vec2f(2, 4);

struct MooneyTerms {
  j: f32,
  distortion: vec2f,
  remainder: vec2f,
  // The power of J less one, with its first two derivatives.
  excess: vec2f,
  slope: vec2f,
  curvature: vec2f,
  pressure: f32,
  firstGradient: mat3x3f,
  secondGradient: mat3x3f,
}

fn mooneyTerms(G: mat3x3f, constants: vec4f) -> MooneyTerms {
  var terms: MooneyTerms;
  let p = MOONEY_EXPONENT;
  let j = dilation(G);
  let K = cofactorExcess(G);
  var remainderSlope: vec2f;
  if (abs(j) < 0.1) {
    var term = p * (p - 1);
    for (var order = 2.0; order < 9; order += 1) {
      terms.curvature += term;
      remainderSlope += term * j / (order - 1);
      terms.remainder += term * j * j / (order * (order - 1));
      term *= (p - order) * j / (order - 1);
    }
  } else {
    let at = max(1 + j, constants.w);
    let beyond = 1 + j - at;
    let value = pow(vec2f(at), p);
    let slope = p * value / at;
    terms.curvature = (p - 1) * slope / at;
    remainderSlope = slope + terms.curvature * beyond - p;
    terms.remainder = value + (slope + 0.5 * terms.curvature * beyond) * beyond - 1 - p * j;
  }
  terms.j = j;
  terms.excess = p * j + terms.remainder;
  terms.slope = p + remainderSlope;
  terms.distortion = vec2f(firstDistortion(G), contract(K, K) - 2 * trace(cofactor(G)) - 4 * determinant(G));
  terms.firstGradient = 2 * (G - K);
  terms.secondGradient = 2 * (trace(G + K) * IDENTITY - transpose(G + K) + cofactorChange(G, K)) - 4 * K;
  let isochoric = (terms.distortion + MOONEY_RATE * j) * terms.slope + 3 * remainderSlope + MOONEY_RATE * terms.excess;
  terms.pressure = dot(constants.xy, isochoric) + constants.z * j;
  return terms;
}

fn mooneyRivlinEnergy(G: mat3x3f, constants: vec4f) -> f32 {
  let terms = mooneyTerms(G, constants);
  let isochoric = terms.distortion * (1 + terms.excess) + 3 * terms.remainder + MOONEY_RATE * terms.j * terms.excess;
  return dot(constants.xy, isochoric) + 0.5 * constants.z * terms.j * terms.j;
}

fn mooneyRivlinStress(G: mat3x3f, constants: vec4f) -> mat3x3f {
  let terms = mooneyTerms(G, constants);
  let shear = constants.xy * (1 + terms.excess);
  return shear.x * terms.firstGradient + shear.y * terms.secondGradient + terms.pressure * cofactor(IDENTITY + G);
}

fn mooneyRivlinTangent(G: mat3x3f, constants: vec4f, dF: mat3x3f) -> mat3x3f {
  let terms = mooneyTerms(G, constants);
  let F = IDENTITY + G;
  let cofactors = cofactor(F);
  let dCofactors = cofactorChange(F, dF);
  let dJ = contract(cofactors, dF);
  let shear = constants.xy * (1 + terms.excess);
  let shearSlope = constants.xy * terms.slope;
  let coupling = shearSlope.x * terms.firstGradient + shearSlope.y * terms.secondGradient;
  let invariants = 3 + terms.distortion + MOONEY_RATE * terms.j;
  let bulk = dot(constants.xy, invariants * terms.curvature + 2 * MOONEY_RATE * terms.slope) + constants.z;
  return 2 * shear.x * dF
    + 2 * shear.y * (cofactorChange(dF, cofactors) + cofactorChange(F, dCofactors))
    + (terms.pressure - dot(shear, MOONEY_RATE)) * dCofactors
    + dJ * coupling
    + (contract(coupling, dF) + bulk * dJ) * cofactors;
}
