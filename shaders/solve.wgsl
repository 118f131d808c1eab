// One workgroup an island: the whole of Newton's method, for as many iterations as it needs. See cpu/newton.ts.

// Solves exactly for the translation of the whole island, so that an unfinished solve loses no momentum.
fn balanceMomentum() {
  var force = vec3f();
  var stiffness = mat3x3f();
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    force += wrenchOf(at.body, at.index, node_residual(nodeAt(at.body, at.index)))[0];
    stiffness += select(0, body_massTerm(at.body), at.index == 0) * IDENTITY;
  }
  for (var at = firstItem(); find(&at, LINKS); at.index += THREADS) {
    let link = linkAt(at.body, at.index);
    var weights = vec2f();
    for (var entry = link_entries(link); entry < link_endEntry(link) && link_isActive(link); entry += ENTRY_SIZE) {
      weights += entry_weight(entry) * vec2f(vec2u(0, 1) == vec2u(entry_probe(entry)));
    }
    stiffness += weights.x * weights.x * probeStiffness(link, 0) + weights.y * weights.y * probeStiffness(link, 1);
  }
  let translation = mat2x3f(invertPositive(sumOfMatrix(stiffness)) * sumOfVector(force), vec3f());
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    set_node_step(node, node_step(node) + modeAt(at.body, at.index, translation));
  }
}

// The largest absorption among the pairs that the step found in an impact.
fn findAbsorption() -> f32 {
  var largest = 0.0;
  for (var body = firstBody; body < endBody; body += BODY_SIZE) {
    // A thread to each body, and to each of its pairs.
    for (var index = (thread + body) % THREADS; index < body_pairCount(body); index += THREADS) {
      let pair = body_pairs(body) + index * PAIR_SIZE;
      var forces = vec2f();
      for (var slot = 0u; slot < state_contactCount(body_state(body)) && pair_absorption(pair) > largest; slot++) {
        let link = body_contacts(body) + slot * LINK_SIZE;
        if (link_pair(link) == pair) {
          forces += vec2f(normalForce(link, link_values(link)[0]).x, link_pastPressure(link));
        }
      }
      if (abs(forces.x - forces.y) > IMPACT_CHANGE * max(forces.x, forces.y)) {
        largest = pair_absorption(pair);
      }
    }
  }
  return -leastOf(vec3f(-largest)).x;
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  mentionBuffers();
  thread = lane;
  let island = header_islands(HEADER) + group.x * ISLAND_SIZE;
  firstBody = island_firstBody(island);
  endBody = island_endBody(island);
  beginRows(island);
  listEntries();

  var newtonIterations = 0u;
  var linearIterations = 0u;
  var shift = 0.0;
  var solve: LinearSolve;
  loop {
    let isFirst = newtonIterations == 0;
    var taken = 0.0;
    if (!solve.isIndefinite || solve.iterations > 1) {
      taken = searchLine(isFirst);
    }
    if (taken == 1 && !solve.isIndefinite) {
      shift /= SHIFT_GROWTH;
    }
    let capShare = min(pow(CAP_DECAY, f32(newtonIterations) - FULL_CAP_UPDATES), 1);
    linearise(select(0, capShare, taken > 0), taken == 1);
    refreshCoarseMatrices(island, isFirst);
    let budget = select(0, header_linearIterations(HEADER) - linearIterations, newtonIterations < header_newtonIterations(HEADER));
    solve = findDirection(island, select(1, NEGLIGIBLE_SHARE, isFirst) * island_limit(island), budget, shift);
    if (solve.iterations == 0) {
      break;
    }
    newtonIterations++;
    linearIterations += solve.iterations;
    if (solve.isIndefinite) {
      shift = max(FIRST_SHIFT, SHIFT_GROWTH * shift);
    }
  }

  if (!island_hasPins(island)) {
    balanceMomentum();
  }
  var travel = 0.0;
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    travel += length(node_step(nodeAt(at.body, at.index)));
  }
  let failed = !isFinite(sumOfScalar(travel) + solve.error);
  let absorption = findAbsorption();
  finishRows(island, failed);
  if (thread == 0) {
    set_outcome_failed(island_outcome(island), failed);
    set_outcome_absorption(island_outcome(island), select(absorption, 0, failed || header_carry(HEADER) == 0));
    set_islandReport_newtonIterations(island_report(island), newtonIterations);
    set_islandReport_linearIterations(island_report(island), linearIterations);
    set_islandReport_error(island_report(island), solve.error);
    set_islandReport_failed(island_report(island), failed);
  }
}
