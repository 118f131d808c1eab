// The work of one element of a beam or a shell, in each point's own frame.
// The twin of cpu/wasm/assemble/thin-elasticity.ts.

const MOST_THIN_NODES = 16;

// One value for each of an element's sites.
alias AtSites = array<mat3x3f, 4>;
alias AtNodes = array<vec3f, MOST_THIN_NODES>;

fn sectionOf(body: u32) -> Section {
  return Section(body_elasticBending(body), body_yieldWeights(body));
}

fn frameAt(body: u32, point: u32) -> u32 {
  return body_thinFrames(body) + point * THIN_FRAME_SIZE;
}

fn bendingAt(body: u32, point: u32) -> u32 {
  return body_bending(body) + point * body_elementNodes(body);
}

// A point's own strains along the body, and the sites' strains across it.
fn assumed(body: u32, own: mat3x3f, sites: ptr<function, AtSites>, shares: vec4f) -> mat3x3f {
  let across = shares.x * (*sites)[0] + shares.y * (*sites)[1] + shares.z * (*sites)[2] + shares.w * (*sites)[3];
  let mask = body_ownStrains(body);
  return entrywise(mask, own) + (across - entrywise(mask, across));
}

// The transpose of `assumed`: a point passes its stress across the body to the sites, which come after it.
fn passStress(body: u32, S: mat3x3f, sums: ptr<function, AtSites>, shares: vec4f, weight: f32, place: u32) -> mat3x3f {
  let own = entrywise(body_ownStrains(body), S);
  for (var site = 0; site < 4; site++) {
    (*sums)[site] += weight * shares[site] * (S - own);
  }
  return own + select(0, 1 / weight, place < body_anchorCount(body)) * (*sums)[min(place, 3)];
}

// U − I for the upper triangular U that has the Green–Lagrange strain E.
fn stretchOf(E: mat3x3f) -> mat3x3f {
  let least = LEAST_SQUARED_STRETCH - 1;
  var excess = vec3f(max(2 * E[0].x, least), 0, 0);
  let first = 2 * E[0].yz * inverseSqrt(1 + excess.x);
  excess.y = max(2 * E[1].y - first.x * first.x, least);
  let second = (2 * E[1].z - first.x * first.y) * inverseSqrt(1 + excess.y);
  excess.z = max(2 * E[2].z - first.y * first.y - second * second, least);
  let diagonal = excess / (1 + sqrt(1 + excess));
  return mat3x3f(diagonal.x, 0, 0, first.x, diagonal.y, 0, first.y, second, diagonal.z);
}

fn inverseOf(A: mat3x3f) -> mat3x3f {
  return transpose(cofactor(A)) * (1 / determinant(A));
}

// A stress has no torque, but rounding gives it one of the modulus times f32's precision, which would spin a stiff, thin
// beam about its axis. This takes that out where F is near a rotation, and so where the true stress is small.
fn withoutTorque(P: mat3x3f, F: mat3x3f) -> mat3x3f {
  let kirchhoff = P * transpose(F);
  return P - 0.5 * (kirchhoff - transpose(kirchhoff)) * F;
}

fn tensionOf(body: u32, S: mat3x3f) -> mat3x3f {
  let shears = S[2].x * S[2].x + S[2].y * S[2].y;
  if (body_isBeam(body)) {
    let across = sqrt(shears + dot(S[0].xy, S[0].xy) + S[1].y * S[1].y);
    return mat3x3f(across, 0, 0, 0, across, 0, 0, 0, max(S[2].z, 0));
  }
  let deviation = vec2f((S[0].x - S[1].y) / 2, S[1].x);
  let principal = max((S[0].x + S[1].y) / 2 + vec2f(1, -1) * length(deviation), vec2f());
  let mean = (principal.x + principal.y) / 2;
  let kept = deviation * ((principal.x - principal.y) / max(2 * length(deviation), 1e-30));
  return mat3x3f(mean + kept.x, kept.y, 0, kept.y, mean - kept.x, 0, 0, 0, sqrt(shears + S[2].z * S[2].z));
}

// `load` acts through the gradients, and `bendingLoad` through those of the curvature.
fn addThinLoads(forces: ptr<function, AtNodes>, body: u32, point: u32, load: mat3x3f, bendingLoad: mat3x3f) {
  let T = thinFrame_frame(frameAt(body, point));
  let gradients = gradientsAt(body, point);
  let bending = bendingAt(body, point);
  let first = rest[gradients].w * (T * load * transpose(T));
  let second = rest[gradients].w * (T * bendingLoad);
  for (var local = 0u; local < body_elementNodes(body); local++) {
    (*forces)[local] += first * rest[gradients + local].xyz + second * rest[bending + local].xyz;
  }
}

// Adds the inertial forces of some accelerations, and writes the element's forces out.
fn finishThin(forces: ptr<function, AtNodes>, body: u32, element: u32, values: ptr<function, AtNodes>) {
  let size = body_elementNodes(body);
  for (var row = 0u; row < size; row++) {
    let masses = rowAt(body, body_masses(body), element * size + row);
    var sum = vec3f();
    for (var local = 0u; local < size; local += 4) {
      let four = mat4x3f((*values)[local], (*values)[local + 1], (*values)[local + 2], (*values)[local + 3]);
      sum += four * rest[masses + local / 4];
    }
    set_vector_value(body_elementForces(body) + element * size + row, (*forces)[row] + body_inertia(body) * sum);
  }
}

// The nodes were last moved by `length` times Newton's direction, or by the whole step if that is negative.
fn thinForces(body: u32, element: u32, length: f32) {
  let points = body_elementPoints(body);
  let anchors = body_anchorCount(body);
  let viscosity = viscosityOf(body);
  let viscousBending = f32(!state_isUntangling(body_state(body))) * body_viscousBending(body);
  var forces: AtNodes;
  var strains: AtSites;
  var rates: AtSites;
  var excesses: AtSites;
  var passed: AtSites;
  var expected: AtSites;
  // First the sites, for their strains. Then every point, backwards.
  for (var turn = 0u; turn < anchors + points; turn++) {
    let place = select(anchors + points - 1 - turn, turn, turn < anchors);
    let point = element * points + place;
    let gradients = gradientsAt(body, point);
    let T = thinFrame_frame(frameAt(body, point));
    let dF = transpose(T) * gradientOf(body, element, gradients, STEP) * T;
    let G = transpose(T) * gradientOf(body, element, gradients, DISPLACEMENT) * T + dF;
    let F = IDENTITY + G;
    let last = gradientOf(body, element, gradients, select(DIRECTION, STEP, length < 0)) * T;
    var strain = greenStrain(G);
    var rate = symmetricPart(transpose(F - 0.5 * dF) * dF);
    var excess = (length * length / 2) * (transpose(last) * last);
    if (turn < anchors) {
      strains[turn] = strain;
      rates[turn] = rate;
      excesses[turn] = excess;
      continue;
    }
    let shares = thinFrame_shares(frameAt(body, point));
    let weight = rest[gradients].w;
    strain = assumed(body, strain, &strains, shares);
    rate = assumed(body, rate, &rates, shares);
    excess = assumed(body, excess, &excesses, shares);

    // The material is asked twice: at the linearised strain for the flow and the matrix, and at the true one for the force.
    let stored = body_points(body) + point * THIN_POINT_SIZE;
    var load = mat3x3f();
    var inverse = mat3x3f();
    for (var round = 1; round >= 0; round--) {
      var U = stretchOf(strain - f32(round) * excess);
      let toSecond = inverseOf(IDENTITY + U);
      let isEased = round == 0 && isPlastic(body) && isFlowing(flowAt(body, slotOf(body, point)));
      let isAnchor = round == 0 && !isEased && (anchors == 0 || place < anchors);
      if (isAnchor) {
        U = G;
      }
      var elastic = U;
      if (isPlastic(body)) {
        let slot = slotOf(body, point);
        if (round == 1) {
          let falseStress = 3 * (body_mu(body) - body_viscousMu(body)) * sqrt(contract(excess, excess));
          let isCredible = length == 1 && falseStress < material_yieldStress(body_materials(body));
          flow(body, slot, body_materials(body), compose(U, pastInverse(body, slot)), isCredible);
          inverse = plasticState_inverse(nextStateAt(body, slot));
        }
        elastic = compose(U, inverse);
      }
      var P = elasticStress(body_materials(body), elastic);
      if (isPlastic(body)) {
        P += P * transpose(inverse);
      }
      var S = selectMatrix(toSecond * P, mat3x3f(), isAnchor);
      if (isPlastic(body) && isEased) {
        // The false stretch must be as soft as the matrix that is to take it out.
        S = thinPoint_materialStress(stored) + symmetricPart(changeOfStress(body, point, excess));
      }
      let total = S + hooke(rate - f32(round) * excess, viscosity);
      if (round == 0) {
        load = F * passStress(body, total, &passed, shares, weight, place) + f32(isAnchor) * withoutTorque(P, F);
      } else {
        let acting = passStress(body, total, &expected, shares, weight, place);
        set_thinPoint_stretch(stored, U);
        set_thinPoint_materialStress(stored, S);
        set_thinPoint_stressNorm(stored, sqrt(contract(acting, acting)));
        set_thinPoint_tension(stored, tensionOf(body, acting));
      }
    }

    let dQ = transpose(T) * gradientOf(body, element, bendingAt(body, point), STEP);
    let Q = transpose(T) * gradientOf(body, element, bendingAt(body, point), DISPLACEMENT) + dQ;
    var moments = entrywise(body_elasticBending(body), transpose(Q) * F);
    if (isPlastic(body)) {
      moments = bendLayers(body, point, sectionOf(body), transpose(Q) * F);
    }
    moments += entrywise(viscousBending, transpose(dQ) * F + transpose(Q - dQ) * dF);
    set_thinPoint_gradient(stored, G);
    set_thinPoint_curvature(stored, Q);
    addThinLoads(&forces, body, point, load + Q * moments, F * transpose(moments));
  }
  var accelerations: AtNodes;
  for (var local = 0u; local < body_elementNodes(body); local++) {
    let node = nodeAt(body, memberOf(body, element, local));
    accelerations[local] = node_step(node) - node_predicted(node);
  }
  finishThin(&forces, body, element, &accelerations);
}

// How the material's S changes with its strain.
fn changeOfStress(body: u32, point: u32, dE: mat3x3f) -> mat3x3f {
  let stored = body_points(body) + point * THIN_POINT_SIZE;
  let U = thinPoint_stretch(stored);
  let toSecond = inverseOf(IDENTITY + U);
  let dU = transpose(toSecond) * dE;
  let material = body_materials(body);
  let slot = slotOf(body, point);
  var inverse = mat3x3f();
  var G = U;
  var change = dU;
  if (isPlastic(body)) {
    inverse = plasticState_inverse(nextStateAt(body, slot));
    G = compose(U, inverse);
    change += dU * inverse;
  }
  var dP: mat3x3f;
  if (isPlastic(body) && isFlowing(flowAt(body, slot))) {
    dP = flowTangent(flowAt(body, slot), material, vec2f(), G, change);
  } else {
    dP = materialTangent(material_model(material), G, material_constants(material), change)
      + guardTangent(G, guardTerms(G, material_guardStiffness(material)), change);
  }
  if (isPlastic(body)) {
    dP += dP * transpose(inverse);
  }
  return toSecond * (dP - dU * thinPoint_materialStress(stored));
}

fn thinProduct(body: u32, element: u32, shift: f32) {
  let points = body_elementPoints(body);
  let anchors = body_anchorCount(body);
  let viscousBending = f32(!state_isUntangling(body_state(body))) * body_viscousBending(body);
  var values: AtNodes;
  var forces: AtNodes;
  var rates: AtSites;
  var passed: AtSites;
  for (var local = 0u; local < body_elementNodes(body); local++) {
    values[local] = node_search(nodeAt(body, memberOf(body, element, local)));
  }
  for (var turn = 0u; turn < anchors + points; turn++) {
    let place = select(anchors + points - 1 - turn, turn, turn < anchors);
    let point = element * points + place;
    let gradients = gradientsAt(body, point);
    let bending = bendingAt(body, point);
    let stored = body_points(body) + point * THIN_POINT_SIZE;
    let T = thinFrame_frame(frameAt(body, point));
    var dF = mat3x3f();
    var dQ = mat3x3f();
    for (var local = 1u; local < body_elementNodes(body); local++) {
      dF += outer(values[local] - values[0], rest[gradients + local].xyz);
      dQ += outer(values[local] - values[0], rest[bending + local].xyz);
    }
    dF = transpose(T) * dF * T;
    let F = IDENTITY + thinPoint_gradient(stored);
    var rate = symmetricPart(transpose(F) * dF);
    if (turn < anchors) {
      rates[turn] = rate;
      continue;
    }
    let shares = thinFrame_shares(frameAt(body, point));
    rate = assumed(body, rate, &rates, shares);
    let dS = changeOfStress(body, point, rate) + hooke(rate, viscosityOf(body));
    let Q = thinPoint_curvature(stored);
    let bend = transpose(dQ) * T * F + transpose(Q) * dF;
    var moments = entrywise(body_elasticBending(body) + viscousBending, bend);
    if (isPlastic(body)) {
      moments = changeOfMoments(body, point, sectionOf(body), bend) + entrywise(viscousBending, bend);
    }
    let load = F * passStress(body, symmetricPart(dS), &passed, shares, rest[gradients].w, place)
      + dF * (thinPoint_tension(stored) + shift * thinPoint_stressNorm(stored) * IDENTITY);
    addThinLoads(&forces, body, point, load + Q * moments, F * transpose(moments));
  }
  finishThin(&forces, body, element, &values);
}

// About the largest angle by which Newton's direction turns any part of the element.
fn largestTurn(body: u32, element: u32) -> f32 {
  var largest = 0.0;
  for (var local = 1u; local < body_elementNodes(body); local++) {
    let index = memberOf(body, element, local);
    let other = memberOf(body, element, select(local - local % NODES_PER_SITE, 0, local % NODES_PER_SITE == 0));
    let span = distance(restNode_position(restNodeAt(body, index)), restNode_position(restNodeAt(body, other)));
    largest = max(largest, distance(node_direction(nodeAt(body, index)), node_direction(nodeAt(body, other))) / span);
  }
  return largest;
}
