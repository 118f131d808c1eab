// One workgroup an island: the whole of Newton's method, for as many iterations as it needs.
// The twin of cpu/wasm/solve/newton/index.ts.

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

// The twin of cpu/wasm/integrate/impacts.ts.
fn findAbsorptions(island: u32, isWanted: bool) {
  var isSpreading = markImpacts();
  for (var index = thread; index < island_rowCount(island); index += THREADS) {
    isSpreading |= isStopInImpact(island, index);
  }
  for (var body = firstBody + thread * BODY_SIZE; body < endBody; body += THREADS * BODY_SIZE) {
    set_state_absorption(body_state(body), 0);
  }
  while (sumOfScalar(f32(isSpreading && isWanted)) > 0) {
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
}

// See DEEPEST_GUESS in settings.ts.
fn retreatGuesses() {
  for (var body = firstBody + thread * BODY_SIZE; body < endBody; body += THREADS * BODY_SIZE) {
    var deepest = DEEPEST_GUESS * body_spacing(body);
    var retreat = vec3f();
    for (var slot = 0u; slot < state_contactCount(body_state(body)) && !isThin(body) && !body_hasPins(body); slot++) {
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
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    set_node_step(node, node_step(node) + state_retreat(body_state(at.body)));
  }
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  mentionBuffers();
  thread = lane;
  let island = header_islands(HEADER) + group.x * ISLAND_SIZE;
  firstBody = island_firstBody(island);
  endBody = island_endBody(island);
  for (var at = firstItem(); find(&at, LOAD_POINTS); at.index += THREADS) {
    beginLoadPoint(at.body, at.index);
  }
  retreatGuesses();
  beginRows(island);
  listEntries();

  var newtonIterations = 0u;
  var linearIterations = 0u;
  var shift = 0.0;
  var error = 0.0;
  var solve: LinearSolve;
  // The last round solves exactly for the bodies' rigid motions, so that an unfinished solve loses no momentum.
  // It goes through the same calls, because a compiler copies a function to each place that calls it.
  var isLast = false;
  loop {
    let isFirst = newtonIterations == 0;
    if (!isLast) {
      var taken = 0.0;
      if (!solve.isIndefinite || solve.iterations > 1) {
        taken = searchLine(island, isFirst);
      }
      if (taken == 1 && !solve.isIndefinite) {
        shift /= SHIFT_GROWTH;
      }
      let capShare = min(pow(CAP_DECAY, f32(newtonIterations) - FULL_CAP_UPDATES), 1);
      linearise(select(0, capShare, taken > 0), taken == 1);
    }
    refreshCoarseMatrices(island, isFirst, isLast);
    let spent = select(vec2u(newtonIterations, linearIterations), vec2u(1 << 30), isLast);
    solve = findDirection(island, select(1, NEGLIGIBLE_SHARE, isFirst) * island_limit(island), spent, shift);
    if (isLast) {
      break;
    }
    error = solve.error;
    isLast = solve.iterations == 0;
    newtonIterations += u32(!isLast);
    linearIterations += solve.iterations;
    if (solve.isIndefinite) {
      shift = max(FIRST_SHIFT, SHIFT_GROWTH * shift);
    }
    if (isLast && island_modeCount(island) == 0) {
      break;
    }
  }

  var runaways = 0.0;
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    // By the true rotation, because its tangent would strain a stiff body.
    let mode = modeOf(island, at.body);
    let turnedStep = mode[0] + turnChange(mode[1], armOf(at.body, at.index));
    set_node_step(node, node_step(node) + select(turnedStep, mode[at.index % 2], body_isRigid(at.body)));
    let travel = length(node_step(node));
    runaways += f32(!isFinite(travel) || travel > MAX_SPEED * header_h(HEADER));
  }
  let failed = (sumOfScalar(runaways) > 0) | !isFinite(error);
  settleContacts();
  findAbsorptions(island, !failed && header_carry(HEADER) > 0);
  finishRows(island, failed);
  if (thread == 0) {
    set_outcome_failed(island_outcome(island), failed);
    set_islandReport_newtonIterations(island_report(island), newtonIterations);
    set_islandReport_linearIterations(island_report(island), linearIterations);
    set_islandReport_error(island_report(island), error);
    set_islandReport_failed(island_report(island), failed);
  }
}
