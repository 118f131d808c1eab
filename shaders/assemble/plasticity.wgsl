// A body's plastic flow. The twin of cpu/wasm/assemble/plasticity.ts. As with G, each map is held less the identity.

struct Eigen {
  values: vec3f,
  vectors: mat3x3f,
}

// The twin of cpu/wasm/math/eigen.ts.
fn eigenOf(symmetric: mat3x3f) -> Eigen {
  var A = symmetric;
  var vectors = IDENTITY;
  for (var rotation = 0; rotation < JACOBI_ROTATIONS; rotation++) {
    let gap = A[1].y - A[0].x;
    let tangent = select(-2.0, 2.0, gap >= 0) * A[1].x / max(abs(gap) + length(vec2f(gap, 2 * A[1].x)), 1e-15);
    let cosine = inverseSqrt(1 + tangent * tangent);
    let R = mat3x3f(tangent * cosine, cosine, 0, 0, 0, 1, cosine, -tangent * cosine, 0);
    A = transpose(R) * A * R;
    vectors = vectors * R;
  }
  return Eigen(diagonalOf(A), vectors);
}

fn fromEigen(values: vec3f, vectors: mat3x3f) -> mat3x3f {
  return mat3x3f(values.x * vectors[0], values.y * vectors[1], values.z * vectors[2]) * transpose(vectors);
}

// WGSL's logarithm and exponential are too coarse near 1 for the strains of a metal, so these take series there.
fn log1p(x: vec3f) -> vec3f {
  let s = x / (2 + x);
  let square = s * s;
  return select(log(max(1 + x, vec3f(1e-12))), 2 * s * (1 + square * (1.0 / 3 + square * (0.2 + square / 7))), abs(x) < vec3f(0.25));
}

fn expm1(x: vec3f) -> vec3f {
  return select(exp(x) - 1, x * (1 + x / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5 * (1 + x / 6))))), abs(x) < vec3f(0.25));
}

// (I + A)·(I + B) − I
fn compose(A: mat3x3f, B: mat3x3f) -> mat3x3f {
  return A + B + A * B;
}

// Fₚ⁻¹ − I when the step began. A body that is untangled forgets its dents.
fn pastInverse(body: u32, slot: u32) -> mat3x3f {
  return f32(!state_isUntangling(body_state(body))) * plasticState_inverse(pastStateAt(body, slot));
}

fn pastStrain(body: u32, slot: u32) -> f32 {
  return f32(!state_isUntangling(body_state(body))) * plasticState_strain(pastStateAt(body, slot));
}

// Makes the next Fₚ⁻¹ the past one times I + `change`, and adds to the plastic strain.
fn relieve(body: u32, slot: u32, change: mat3x3f, strain: f32) {
  set_plasticState_inverse(nextStateAt(body, slot), compose(pastInverse(body, slot), change));
  set_plasticState_strain(nextStateAt(body, slot), pastStrain(body, slot) + strain);
}

fn isFlowing(own: u32) -> bool {
  return flow_share(own) > 0 && flow_share(own) < 1;
}

// The twin of cpu/wasm/assemble/flow.ts.
fn trustOf(last: u32, along: f32, normal: mat3x3f, stress: f32) -> f32 {
  if (!isFlowing(last)) {
    return flow_share(last);
  }
  let expected = mix(flow_stress(last), flow_secant(last) * along, flow_slope(last));
  return clamp(expected * contract(flow_normal(last), normal) / stress, -1, 1);
}

// Writes the point's next state, and returns the map that takes the `trial` Fₑ to the yield surface.
fn flow(body: u32, slot: u32, material: u32, trial: mat3x3f, mayBegin: bool) -> mat3x3f {
  let isUntangling = state_isUntangling(body_state(body));
  let hardening = material_hardening(material);
  let strength = material_yieldStress(material) + hardening * pastStrain(body, slot);
  let J = 1 + dilation(trial);
  let own = flowAt(body, slot);
  let mayFlow = J > GUARD_VOLUME && !isUntangling && (mayBegin || isFlowing(own));
  var relief = mat3x3f();
  var deviator: Eigen;
  var strain = 0.0;
  var share = 1.0;
  var modulus = 0.0;
  for (var round = 0; round < RETURN_ROUNDS && mayFlow; round++) {
    let G = compose(trial, relief);
    let mandel = transpose(IDENTITY + G) * elasticStress(material, G);
    let shearing = mandel - trace(mandel) / 3 * IDENTITY;
    let stress = sqrt(1.5 * contract(shearing, shearing));
    if (round == 0) {
      if (stress <= strength) {
        break;
      }
      deviator = eigenOf(2 * greenStrain(trial));
      deviator.values = log1p(deviator.values) / 2;
      deviator.values -= dot(deviator.values, vec3f(1.0 / 3));
      strain = max(sqrt(2.0 / 3) * length(deviator.values), 1e-12);
    }
    modulus = stress / (share * strain);
    share = min((strength / strain + hardening) / (modulus + hardening), 1);
    relief = fromEigen(expm1((share - 1) * deviator.values), deviator.vectors);
    set_flow_pressure(own, trace(mandel) / (3 * J));
  }
  if (share < 1) {
    let normal = fromEigen(unitOrZero(deviator.values), deviator.vectors);
    let trust = trustOf(own, strain * contract(flow_normal(own), normal), normal, modulus * share * strain);
    set_flow_secant(own, modulus * share);
    set_flow_stress(own, modulus * share * strain);
    set_flow_slope(own, 1 - trust * (1 - hardening / (share * (modulus + hardening))));
    set_flow_normal(own, normal);
  }
  set_flow_share(own, share);
  relieve(body, slot, relief, (1 - share) * strain);
  return relief;
}

// The change of P along dF at a point that flows, with G and dF those of Fₑ.
fn flowTangent(own: u32, material: u32, viscosity: vec2f, G: mat3x3f, dF: mat3x3f) -> mat3x3f {
  let F = IDENTITY + G;
  let normal = flow_normal(own);
  let S = sqrt(2.0 / 3) * flow_stress(own) * normal;
  let shear = flow_secant(own) / 3 + viscosity.x * flow_share(own);
  let bulk = material_bulkModulus(material) + viscosity.y + 2 * viscosity.x / 3;
  let softening = 2 * (shear * (1 - flow_slope(own)) + contract(S, normal * normal));
  let way = F * normal;
  return greenTangent(F, S, shear * vec2f(1, -2.0 / 3), dF)
    + guardTangent(G, vec3f(0, flow_pressure(own), bulk), dF)
    - softening * contract(way, dF) * way;
}
