// What comes before Newton's first iteration and after its last.

// Gives each pair the absorption of the impact that the step found it in, and returns whether there is any. Notes which
// pairs were pressed together before it.
fn markImpacts() -> bool {
  var isAny = false;
  for (var body = firstBody; body < endBody; body += BODY_SIZE) {
    // A thread to each body, and to each of its pairs.
    for (var index = (thread + body) % THREADS; index < body_pairCount(body); index += THREADS) {
      let pair = body_pairs(body) + index * PAIR_SIZE;
      let state = pair_state(pair);
      var forces = vec3f();
      for (var link = pairState_firstLink(state); link < pairState_endLink(state); link += LINK_SIZE) {
        forces += vec3f(normalForce(link, link_values(link)[0]).x, link_pastPressure(link), link_pastApproach(link));
      }
      set_pairState_wasPressed(state, forces.y > 0);
      let least = IMPACT_CHANGE * max(forces.x, forces.y) + IMPACT_ACCELERATION * pair_mass(pair);
      set_pairState_absorption(state, select(0, pair_absorption(pair), forces.z > 0 || abs(forces.x - forces.y) > least));
      isAny |= pairState_absorption(state) > 0;
    }
  }
  return isAny;
}

// The largest among a body's links that act, and the bodies at their other ends.
fn absorptionAround(island: u32, body: u32) -> f32 {
  var largest = 0.0;
  for (var walk = linksOf(body); nextLink(&walk); ) {
    let link = walk.link;
    if (link_isRow(link)) {
      largest = max(largest, f32(isStopInImpact(island, (link - linkAt(firstBody, 0)) / LINK_SIZE)));
    } else if (link_force(link) + link_pastPressure(link) > 0) {
      largest = max(largest, pairState_absorption(pair_state(link_pair(link))));
    } else {
      continue;
    }
    for (var entry = link_entries(link); entry < link_endEntry(link); entry += ENTRY_SIZE) {
      largest = max(largest, state_absorption(body_state(entry_body(entry))));
    }
  }
  return largest;
}

// The most of the absorptions that adds no kinetic energy.
fn harmlessShare() -> f32 {
  let h = header_h(HEADER);
  var own = vec3f();
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let absorption = state_absorption(body_state(at.body));
    if (absorption == 0 || isSheetBody(at.body)) {
      continue;
    }
    let node = nodeAt(at.body, at.index);
    let state = nodeStateAt(at.body, at.index);
    let carried = header_carry(HEADER) * nodeState_lag(state);
    let gain = select(header_implicitStep(HEADER), header_rigidStep(HEADER), body_isRigid(at.body));
    let change = (node_step(node) - h * nodeState_velocity(state) - carried) / gain;
    let added = absorption * (carried + (header_implicitStep(HEADER) - h) * change) / h;
    var velocity = nodeState_velocity(state) + change;
    var momentum: vec3f;
    if (body_isRigid(at.body)) {
      velocity += body_rigidEndVelocity(at.body)[at.index];
      momentum = gain * header_implicitStep(HEADER) * (node_diagonal(node) * added);
    } else {
      momentum = body_mass(at.body) / body_volume(at.body) * restNode_massDiagonal(restNodeAt(at.body, at.index)) * added;
    }
    own += vec3f(dot(momentum, velocity), dot(momentum, added), 0);
  }
  let sums = sumOfVector(own);
  return select(1, saturate(-2 * sums.x / max(sums.y, 1e-30)), sums.y > 0);
}

// The twin of cpu/wasm/integrate/impacts.ts.
fn findAbsorptions(island: u32, isWanted: bool) {
  var isSpreading = markImpacts();
  for (var index = thread; index < island_rowCount(island); index += THREADS) {
    isSpreading |= isStopInImpact(island, index);
  }
  for (var body = firstBody + thread * BODY_SIZE; body < endBody; body += THREADS * BODY_SIZE) {
    set_state_absorption(body_state(body), 0);
  }
  var isAny = false;
  while (sumOfScalar(f32(isSpreading && isWanted)) > 0) {
    isAny = true;
    synchronise();
    for (var body = firstBody + thread * BODY_SIZE; body < endBody; body += THREADS * BODY_SIZE) {
      set_state_nextAbsorption(body_state(body), vec3f(absorptionAround(island, body)));
    }
    synchronise();
    isSpreading = false;
    for (var body = firstBody + thread * BODY_SIZE; body < endBody; body += THREADS * BODY_SIZE) {
      let state = body_state(body);
      isSpreading |= state_nextAbsorption(state).x > state_absorption(state);
      set_state_absorption(state, state_nextAbsorption(state).x);
    }
  }
  if (!isAny) {
    return;
  }
  synchronise();
  let share = harmlessShare();
  for (var body = firstBody + thread * BODY_SIZE; body < endBody; body += THREADS * BODY_SIZE) {
    set_state_absorption(body_state(body), share * state_absorption(body_state(body)));
  }
}

// See DEEPEST_GUESS in settings.ts.
fn findRetreats() {
  for (var body = firstBody + thread * BODY_SIZE; body < endBody; body += THREADS * BODY_SIZE) {
    var deepest = DEEPEST_GUESS * body_spacing(body);
    var retreat = vec3f();
    for (var slot = 0u; slot < state_contactCount(body_state(body)) && !hasNoInside(body) && !body_hasPins(body); slot++) {
      let link = contactAt(body, slot);
      let depth = contactDepth(link, link_values(link)[0]);
      if (depth > deepest && pair_other(link_pair(link)) == 0 && pair_modulus(link_pair(link)) > 0) {
        deepest = depth;
        retreat = (depth - body_spacing(body)) * link_normal(link);
      }
    }
    set_state_retreat(body_state(body), retreat);
  }
  synchronise();
}

fn retreatGuesses() {
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    set_node_step(node, node_step(node) + state_retreat(body_state(at.body)));
  }
}

// Adds what the rigid-mode level has left in `vectors`, and returns how many of this thread's nodes have run away.
fn takeModes(vectors: u32) -> f32 {
  var runaways = 0.0;
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    // By the true rotation, because its tangent would strain a stiff body.
    let mode = modeOf(vectors, at.body);
    let turnedStep = mode[0] + turnChange(mode[1], armOf(at.body, at.index));
    set_node_step(node, node_step(node) + select(turnedStep, mode[at.index % 2], body_isRigid(at.body)));
    let travel = length(node_step(node));
    runaways += f32(!isFinite(travel) || travel > MAX_SPEED * header_h(HEADER));
  }
  return runaways;
}

// By one workgroup that has all of the island's bodies. `spent` is Newton's iterations and the linear ones.
fn concludeIsland(island: u32, spent: vec2u, error: f32, firstError: f32, hasRunAway: bool) {
  var failed = !isFinite(error);
  if (!failed) {
    failed = !guardEnergy(island, error, firstError) && hasRunAway;
  }
  correctCaps();
  findAbsorptions(island, !failed && header_carry(HEADER) > 0);
  finishRows(island, failed);
  if (thread == 0) {
    set_outcome_failed(island_outcome(island), failed);
    set_islandReport_newtonIterations(island_report(island), spent.x);
    set_islandReport_linearIterations(island_report(island), spent.y);
    set_islandReport_error(island_report(island), error);
    set_islandReport_failed(island_report(island), failed);
  }
}
