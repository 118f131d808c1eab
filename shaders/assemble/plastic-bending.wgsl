// How a thin body yields in bending. The twin of cpu/wasm/assemble/plastic-bending.ts.

// For each of the nine bending strains: its modulus, and its weight in the von Mises stress.
struct Section {
  moduli: mat3x3f,
  weights: mat3x3f,
}

// What is left of the moduli when a layer has flowed by `multiplier`.
fn eased(section: Section, multiplier: f32) -> mat3x3f {
  let moduli = section.moduli;
  let easing = entrywise(multiplier * moduli, section.weights);
  return mat3x3f(moduli[0] / (1 + easing[0]), moduli[1] / (1 + easing[1]), moduli[2] / (1 + easing[2]));
}

// Writes the flow for the `trial` strains, and returns the stresses.
fn returnLayer(section: Section, own: u32, trial: mat3x3f, strength: f32, hardening: f32) -> mat3x3f {
  var multiplier = 0.0;
  var stress = 0.0;
  var stiffness = 0.0;
  var trialStress = 0.0;
  var stresses: mat3x3f;
  var way: mat3x3f;
  for (var round = 0; round <= LAYER_ROUNDS; round++) {
    if (round > 0) {
      multiplier -= (strength / stress + hardening * multiplier - 1) / (strength * stiffness / stress + hardening);
    }
    let moduli = eased(section, multiplier);
    stresses = entrywise(moduli, trial);
    let weighted = entrywise(section.weights, stresses);
    stress = sqrt(contract(weighted, stresses));
    // Over the stress first, because a metal's would overflow.
    let direction = weighted * (1 / max(stress, 1e-10));
    way = entrywise(moduli, direction);
    stiffness = contract(way, direction);
    trialStress = select(trialStress, stress, round == 0);
    if (trialStress <= strength) {
      break;
    }
  }
  var softening = 0.0;
  var normal = mat3x3f();
  if (multiplier > 0) {
    let secant = sqrt(contract(way, way));
    normal = way * (1 / secant);
    let give = trustOf(own, contract(flow_normal(own), trial), normal, stress) / (stiffness + hardening * stress / strength);
    set_flow_secant(own, secant);
    set_flow_slope(own, 1 - give * stiffness);
    softening = give * secant * secant;
  }
  set_flow_normal(own, normal);
  set_flow_softening(own, softening);
  set_flow_share(own, select(1, stress / trialStress, multiplier > 0));
  set_flow_stress(own, stress);
  set_flow_multiplier(own, multiplier);
  return stresses;
}

// The moments for a point's bending `strains`.
fn bendLayers(body: u32, point: u32, section: Section, strains: mat3x3f) -> mat3x3f {
  let material = body_materials(body);
  let isUntangling = state_isUntangling(body_state(body));
  var moments = mat3x3f();
  for (var layer = 0u; layer < LAYER_COUNT; layer++) {
    let slot = slotOf(body, point) + 1 + layer;
    let own = flowAt(body, slot);
    let past = pastInverse(body, slot);
    let strength = select(material_yieldStress(material) + material_hardening(material) * pastStrain(body, slot), HUGE, isUntangling);
    let distance = body_layerDistances(body)[layer];
    let stresses = returnLayer(section, own, distance * strains - past, strength, material_hardening(material));
    moments += body_layerShares(body)[layer] * distance * stresses;
    set_plasticState_inverse(nextStateAt(body, slot), past + flow_multiplier(own) * entrywise(section.weights, stresses));
    set_plasticState_strain(nextStateAt(body, slot), pastStrain(body, slot) + flow_multiplier(own) * flow_stress(own));
  }
  return moments;
}

// The change of a point's moments for a change of its bending strains.
fn changeOfMoments(body: u32, point: u32, section: Section, change: mat3x3f) -> mat3x3f {
  let shares = body_layerShares(body) * body_layerDistances(body) * body_layerDistances(body);
  var moments = mat3x3f();
  for (var layer = 0u; layer < LAYER_COUNT; layer++) {
    let own = flowAt(body, slotOf(body, point) + 1 + layer);
    let normal = flow_normal(own);
    let softening = flow_softening(own) * contract(normal, change) * normal;
    moments += shares[layer] * (entrywise(eased(section, flow_multiplier(own)), change) - softening);
  }
  return moments;
}
