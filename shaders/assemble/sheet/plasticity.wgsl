// How a sheet yields. The twin of plastic-membrane.ts and plastic-hinges.ts in cpu/wasm/assemble/sheet/.

// Tensions are Kirchhoff's, over the sheet's modulus, so that a metal's do not overflow. `flow` is the way of the flow,
// `stiffness` the law's in series with the flow so far, and `way` their product.
struct PlaneReturn {
  multiplier: f32,
  tension: f32,
  tensions: vec2f,
  flow: vec2f,
  way: vec2f,
  stiffness: vec3f,
}

fn vonMisesOf(tensions: vec2f) -> f32 {
  return sqrt(dot(tensions, tensions) - tensions.x * tensions.y);
}

// The tensor with these principal values, in the triangle's frame.
fn inPlane(values: vec3f, axis: vec2f) -> mat3x3f {
  return fromEigen(values, mat3x3f(axis.x, axis.y, 0, -axis.y, axis.x, 0, 0, 0, 1));
}

// The return, were the law linear about `stretches`, which have `slipped` from the trial ones.
fn returnLinearly(law: MembraneLaw, modulus: f32, stretches: vec2f, slipped: vec2f, strength: f32, hardening: f32) -> PlaneReturn {
  let tensions = stretches * law.stresses / modulus;
  let C = stretches.xyx * stretches.xyy * law.stiffness / modulus + vec3f(max(tensions, vec2f()), 0);
  let determinant = C.x * C.y - C.z * C.z;
  let trial = tensions + C.xy * slipped + C.z * slipped.yx;
  var own: PlaneReturn;
  for (var round = 0; round <= LAYER_ROUNDS; round++) {
    if (round > 0) {
      let excess = strength / own.tension + hardening * own.multiplier - 1;
      own.multiplier = max(own.multiplier - excess / (strength * dot(own.way, own.flow) / own.tension + hardening), 0);
    }
    let scale = 1 / (1 + own.multiplier * (C.x + C.y - C.z + 0.75 * own.multiplier * determinant));
    own.tensions = scale * (trial + own.multiplier * ((C.yx - C.z / 2) * trial - (C.z - C.xy / 2) * trial.yx));
    own.tension = vonMisesOf(own.tensions);
    own.flow = (own.tensions - own.tensions.yx / 2) / own.tension;
    own.stiffness = scale * (C + own.multiplier * determinant * vec3f(1, 1, 0.5));
    own.way = own.stiffness.xy * own.flow + own.stiffness.z * own.flow.yx;
  }
  return own;
}

// Writes the triangle's next state, and returns what remains of the `trial` law after the flow.
fn flowInPlane(body: u32, element: u32, area: f32, stretches: Stretches, trial: MembraneLaw) -> MembraneLaw {
  let slot = slotOf(body, element);
  let own = flowAt(body, slot);
  let modulus = body_stretching(body);
  let hardening = material_hardening(body_materials(body)) * body_thickness(body) / modulus;
  let strength = material_yieldStress(body_materials(body)) * body_thickness(body) / modulus + hardening * pastStrain(body, slot);
  let trialTension = vonMisesOf(stretches.values * trial.stresses / modulus);
  if (trialTension <= strength) {
    set_flow_share(own, 1);
    relieve(body, slot, mat3x3f(), 0);
    return trial;
  }

  let strains = log1p(vec3f(stretches.values - 1, 0));
  var slipped = vec2f();
  var found: PlaneReturn;
  for (var round = 0; round < RETURN_LIMIT; round++) {
    let elastic = expm1(strains - vec3f(slipped, 0)).xy;
    found = returnLinearly(applyLaw(body, area, elastic, 0), modulus, 1 + elastic, slipped, strength, hardening);
    let last = slipped;
    slipped = found.multiplier * found.tension * found.flow;
    if (dot(abs(slipped - last), vec2f(1)) < RETURN_TOLERANCE * strength) {
      break;
    }
  }
  relieve(body, slot, inPlane(expm1(vec3f(-slipped, slipped.x + slipped.y)), stretches.axis), found.multiplier * found.tension);

  let stiffness = dot(found.way, found.flow);
  let reach = contract(flow_normal(own), inPlane(strains, stretches.axis));
  let normal = inPlane(vec3f(normalize(found.way), 0), stretches.axis);
  let give = trustOf(own, reach, normal, found.tension) / (stiffness + hardening * found.tension / strength);
  set_flow_normal(own, normal);
  set_flow_share(own, found.tension / trialTension);
  set_flow_stress(own, found.tension);
  set_flow_secant(own, length(found.way));
  set_flow_slope(own, 1 - give * stiffness);
  let lengths = stretches.values * exp(-max(slipped, vec2f()));
  let levers = sqrt(stretches.values * lengths);
  return MembraneLaw(
    modulus * found.tensions / lengths,
    modulus * (found.stiffness - give * found.way.xyx * found.way.xyy) / (levers.xyx * levers.xyy),
  );
}

// The moments for the sides' ρ beyond their rest, in the triangle's frame, or with `isChange` for a change of them.
fn hingeMoments(body: u32, element: u32, curvatures: mat3x3f, isChange: bool) -> mat3x3f {
  let gyration = body_gyration(body);
  let modulus = body_sheetBending(body) / (body_thickness(body) * gyration * gyration);
  var toStrains: mat3x3f;
  var moduli: vec3f;
  var weights: vec3f;
  for (var index = 0u; index < 3; index++) {
    let mode = bendingModeOf(body, element, index);
    toStrains[index] = gyration * mode.xyz;
    moduli[index] = select(0, modulus * modeStiffnessOf(body, mode), any(mode.xyz != vec3f()));
    weights[index] = 1.5 - mode.w;
  }
  // A row for each mode, as on the CPU, so that a saved state suits both.
  let strains = transpose(curvatures * toStrains);
  let section = Section(mat3x3f(moduli, moduli, moduli), mat3x3f(weights, weights, weights));
  var stresses: mat3x3f;
  if (isChange) {
    stresses = changeOfMoments(body, element, section, strains);
  } else {
    stresses = bendLayers(body, element, section, strains);
  }
  return rest[gradientsAt(body, element)].w * transpose(toStrains * stresses);
}
