// Constants: μ, κ.

fn stableNeoHookeanEnergy(G: mat3x3f, constants: vec4f) -> f32 {
  let j = dilation(G);
  return 0.5 * (constants.x * firstDistortion(G) + constants.y * j * j);
}

fn stableNeoHookeanStress(G: mat3x3f, constants: vec4f) -> mat3x3f {
  let K = cofactorExcess(G);
  return constants.x * (G - K) + constants.y * dilation(G) * (IDENTITY + K);
}

fn stableNeoHookeanTangent(G: mat3x3f, constants: vec4f, dF: mat3x3f) -> mat3x3f {
  let F = IDENTITY + G;
  let cofactors = cofactor(F);
  let pressure = constants.y * dilation(G) - constants.x;
  return constants.x * dF + constants.y * contract(cofactors, dF) * cofactors + pressure * cofactorChange(F, dF);
}
