// Measures of F = I + G, written so that a small G loses no digits against the identity.

fn greenStrain(G: mat3x3f) -> mat3x3f {
  return 0.5 * (G + transpose(G) + transpose(G) * G);
}

// J − 1
fn dilation(G: mat3x3f) -> f32 {
  return trace(G) + trace(cofactor(G)) + determinant(G);
}

// cof F − I
fn cofactorExcess(G: mat3x3f) -> mat3x3f {
  return trace(G) * IDENTITY - transpose(G) + cofactor(G);
}

// I₁ − 3 − 2 (J − 1), which is of second order in G. Its gradient is 2 (G − cofactorExcess).
fn firstDistortion(G: mat3x3f) -> f32 {
  return contract(G, G) - 2 * (trace(cofactor(G)) + determinant(G));
}

// Hooke's law, for moduli (μ, λ).
fn hooke(strain: mat3x3f, moduli: vec2f) -> mat3x3f {
  return 2 * moduli.x * strain + moduli.y * trace(strain) * IDENTITY;
}

// The change of P = F S along dF, where S follows Hooke's law in the Green–Lagrange strain.
fn greenTangent(F: mat3x3f, S: mat3x3f, moduli: vec2f, dF: mat3x3f) -> mat3x3f {
  let stretch = transpose(F) * dF;
  return dF * S + F * hooke(0.5 * (stretch + transpose(stretch)), moduli);
}
