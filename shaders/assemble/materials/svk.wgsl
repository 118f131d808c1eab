// Constants: μ, λ.

fn svkEnergy(G: mat3x3f, constants: vec4f) -> f32 {
  let E = greenStrain(G);
  return 0.5 * contract(hooke(E, constants.xy), E);
}

fn svkStress(G: mat3x3f, constants: vec4f) -> mat3x3f {
  return (IDENTITY + G) * hooke(greenStrain(G), constants.xy);
}

fn svkTangent(G: mat3x3f, constants: vec4f, dF: mat3x3f) -> mat3x3f {
  return greenTangent(IDENTITY + G, hooke(greenStrain(G), constants.xy), constants.xy, dF);
}
