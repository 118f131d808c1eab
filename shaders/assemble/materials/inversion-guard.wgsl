// The twin of inversion-guard.ts, as the energy and its first two derivatives with respect to J.
fn guardTerms(G: mat3x3f, stiffness: f32) -> vec3f {
  let shortfall = max(GUARD_VOLUME - 1 - dilation(G), 0);
  let cubic = min(shortfall, GUARD_VOLUME);
  return stiffness * cubic * vec3f(shortfall * (shortfall - cubic) + cubic * cubic / 3, cubic - 2 * shortfall, 2);
}

fn guardStress(G: mat3x3f, terms: vec3f) -> mat3x3f {
  return terms.y * cofactor(IDENTITY + G);
}

fn guardTangent(G: mat3x3f, terms: vec3f, dF: mat3x3f) -> mat3x3f {
  let cofactors = cofactor(IDENTITY + G);
  return terms.z * contract(cofactors, dF) * cofactors + terms.y * cofactorChange(IDENTITY + G, dF);
}
