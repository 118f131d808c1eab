// The work of one quadrature point of a solid. The twin of cpu/wasm/assemble/solid-elasticity.ts.

// What the points of one element share.
struct Matter {
  material: u32,
  // Over the step.
  viscosity: vec2f,
  activeStress: mat3x3f,
}

fn matterOf(body: u32, element: u32) -> Matter {
  let material = materialOf(body, element);
  let viscosity = vec2f(material_viscousMu(material), material_viscousLambda(material));
  // See `viscosityOf`.
  return Matter(material, select(viscosity, vec2f(), state_isUntangling(body_state(body))), activeStressOf(body, element));
}

// P, after the step has added `step` to the F − I at its `start`. It keeps what the tangent needs.
fn pointStress(body: u32, point: u32, matter: Matter, start: mat3x3f, step: mat3x3f) -> mat3x3f {
  var G = start + step;
  var change = step;
  if (isPlastic(body)) {
    let past = pastInverse(body, point);
    let trial = compose(G, past);
    let relief = (IDENTITY + trial) * flow(body, point, matter.material, trial, true);
    G = trial + relief;
    change += step * past + relief;
  }
  let rate = symmetricPart(transpose(IDENTITY + G - 0.5 * change) * change);
  let P = elasticStress(matter.material, G) + (IDENTITY + G) * (hooke(rate, matter.viscosity) + matter.activeStress);
  set_point_gradient(body_points(body) + point * POINT_SIZE, G);
  set_point_stressNorm(body_points(body) + point * POINT_SIZE, sqrt(contract(P, P)));
  if (isPlastic(body)) {
    return P * transpose(IDENTITY + plasticState_inverse(nextStateAt(body, point)));
  }
  return P;
}

// The change of P along dF. The viscous part is the Gauss–Newton one.
fn pointTangent(body: u32, point: u32, matter: Matter, shift: f32, dF: mat3x3f) -> mat3x3f {
  let stored = body_points(body) + point * POINT_SIZE;
  let G = point_gradient(stored);
  let material = matter.material;
  var inverse = IDENTITY;
  var change = dF;
  if (isPlastic(body)) {
    inverse += plasticState_inverse(nextStateAt(body, point));
    change = dF * inverse;
  }
  var dP = shift * point_stressNorm(stored) * change;
  if (isPlastic(body) && isFlowing(flowAt(body, point))) {
    dP += flowTangent(flowAt(body, point), material, matter.viscosity, G, change) + change * matter.activeStress;
  } else {
    dP += materialTangent(material_model(material), G, material_constants(material), change);
    dP += greenTangent(IDENTITY + G, matter.activeStress, matter.viscosity, change);
    let guard = guardTerms(G, material_guardStiffness(material));
    if (guard.z != 0) {
      dP += guardTangent(G, guard, change);
    }
  }
  if (isPlastic(body)) {
    return dP * transpose(inverse);
  }
  return dP;
}
