// Takes a step that has gained energy back towards standing still. The twin of cpu/wasm/solve/newton/energy-guard.ts.
// It runs in one workgroup that has the whole island, and keeps the solve's step in `direction` and velocities in `search`.

// This thread's count of what does work on the island, of what holds it, and of what may fling its bodies.
fn countTies() -> vec3f {
  var ties = vec3f();
  for (var at = firstItem(); find(&at, LINKS); at.index += THREADS) {
    let link = linkAt(at.body, at.index);
    if (link_isRow(link)) {
      ties.y += f32(row_secondBody(island_rows(body_island(at.body)) + at.index * ROW_SIZE) == 0);
    } else if (pair_other(link_pair(link)) == 0) {
      ties += vec3f(f32(any(link_base(link)[0] != vec3f())), f32(pair_modulus(link_pair(link)) > 0), 0);
    }
  }
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    let isPinned = !node_isFree(node);
    let isRigidTurn = body_isRigid(at.body) && at.index == 1;
    let isWhirled = isRigidTurn && body_rowCount(firstBody) > 0 && length(node_step(node)) > LARGEST_TURN;
    let mayFling = isWhirled || state_isUntangling(body_state(at.body));
    ties += vec3f(vec3<bool>(isPinned && any(node_step(node) != vec3f()), isPinned, mayFling));
  }
  return ties;
}

// Keeps the solve's step. Returns this thread's share of the predicted moves times their mass terms, and of those terms.
fn keepSolvedStep() -> vec4f {
  var own = vec4f();
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    set_node_direction(node, node_step(node));
    if (body_isRigid(at.body)) {
      own += f32(1 - at.index) * body_massTerm(at.body) * vec4f(node_predicted(node) + body_rigidTravel(at.body), 1);
    } else {
      own += massShare(at.body, at.index) * body_massTerm(at.body) * vec4f(node_predicted(node), 1);
    }
  }
  return own;
}

// At the end of a step in which a rigid body's node moves by `step` from Havok's copy.
fn rigidEnergyAt(at: Cursor, step: vec3f) -> f32 {
  let node = nodeAt(at.body, at.index);
  let state = nodeStateAt(at.body, at.index);
  let change = header_carry(HEADER) * nodeState_velocityChange(state) + (step - node_predicted(node)) / header_rigidStep(HEADER);
  let velocity = body_rigidEndVelocity(at.body)[at.index] + nodeState_velocity(state) + change;
  let mass = header_rigidStep(HEADER) * header_implicitStep(HEADER) * node_diagonal(node);
  return dot(velocity, mass * velocity) / 2 - f32(1 - at.index) * dot(body_gravity(at.body), mass * step);
}

fn endVelocityAt(at: Cursor, step: vec3f) -> vec3f {
  let h = header_h(HEADER);
  let state = nodeStateAt(at.body, at.index);
  let change = (step - h * nodeState_velocity(state) - header_carry(HEADER) * nodeState_lag(state)) / header_implicitStep(HEADER);
  // finish.wgsl leaves a body that is being untangled no faster than this.
  let falling = state_velocity(body_state(at.body)) + h * body_gravity(at.body);
  return select(nodeState_velocity(state) + change, falling, state_isUntangling(body_state(at.body)));
}

// Returns this thread's share of the rigid bodies' energy, less the work of gravity on the soft ones.
fn moveToShare(share: f32, drift: vec3f, isStart: bool) -> f32 {
  var energy = 0.0;
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    let rigidStill = select(-body_rigidTurn(at.body), drift - body_rigidTravel(at.body), at.index == 0);
    let solved = select(vec3f(), node_direction(node), share > 0);
    let step = (1 - share) * select(drift, rigidStill, body_isRigid(at.body)) + share * solved;
    set_node_step(node, step);
    if (body_isRigid(at.body)) {
      energy += rigidEnergyAt(at, select(step, node_predicted(node), isStart));
    } else {
      set_node_search(node, select(endVelocityAt(at, step), nodeState_velocity(nodeStateAt(at.body, at.index)), isStart));
      energy -= f32(!isStart) * body_mass(at.body) * massShare(at.body, at.index) * dot(body_gravity(at.body), step);
    }
  }
  synchronise();
  return energy;
}

fn kineticEnergyOf(body: u32, element: u32) -> f32 {
  let size = body_elementNodes(body);
  var sum = 0.0;
  for (var row = 0u; row < size; row++) {
    let masses = rowAt(body, body_masses(body), element * size + row);
    var momentum = vec3f();
    for (var local = 0u; local < size; local++) {
      momentum += rest[masses + local / 4][local % 4] * node_search(nodeAt(body, memberOf(body, element, local)));
    }
    sum += dot(momentum, node_search(nodeAt(body, memberOf(body, element, row))));
  }
  return body_mass(body) / body_volume(body) * sum / 2;
}

// The work that a row's penalty would do in bringing it to its goal.
fn rowPotential(link: u32, values: mat2x3f) -> f32 {
  let error = dot(values[0], values[1]) - link_goal(link);
  let force = clamp(link_penalty(link) * error, link_lower(link), link_upper(link));
  return select(0, force * (error - force / (2 * link_penalty(link))), link_penalty(link) > 0);
}

// Such a row is no spring and no motor. It is off its target only because a fast turn is taken to be a straight move.
fn holdsRigidBody(index: u32) -> bool {
  let row = island_rows(body_island(firstBody)) + index * ROW_SIZE;
  var readsRigid = false;
  for (var place = 0u; place < row_termCount(row); place++) {
    readsRigid |= body_isRigid(term_body(row_terms(row) + place * TERM_SIZE));
  }
  return readsRigid && row_memory(row) > 0 && row_relaxation(row) == 0;
}

// This thread's share of the energy in the elements and the rows.
fn storedEnergy(isStart: bool) -> f32 {
  var energy = 0.0;
  for (var at = firstItem(); find(&at, ELEMENTS); at.index += THREADS) {
    energy += surveyElement(at.body, at.index)[u32(!isStart)] + kineticEnergyOf(at.body, at.index);
  }
  for (var index = thread; index < body_rowCount(firstBody); index += THREADS) {
    let link = linkAt(firstBody, index);
    energy += select(rowPotential(link, link_base(link) + gatherProbes(link, STEP)), 0, isStart && holdsRigidBody(index));
  }
  return energy;
}

fn forgetFlow() {
  for (var body = firstBody; body < endBody; body += BODY_SIZE) {
    for (var slot = thread; !body_isRigid(body) && isPlastic(body) && slot < slotCountOf(body); slot += THREADS) {
      relieve(body, slot, mat3x3f(), 0);
    }
  }
}

// Call it when the contacts are settled. An island whose energy is not known stands still if its solve has diverged, by
// ending farther from its answer than it began. Returns whether it took the step back.
fn guardEnergy(island: u32, error: f32, firstError: f32) -> bool {
  let isFar = error > island_unsafeError(island);
  let hasCompany = island_endBody(island) - island_firstBody(island) > BODY_SIZE;
  let isKnown = island_isGuarded(island);
  if (!select(isFar && error > firstError, isFar || hasCompany, isKnown)) {
    return false;
  }
  let ties = sumOfVector(countTies());
  // See `mayFlingOthers` in the twin.
  if (ties.x > 0 || !(isFar || ties.z > 0)) {
    return false;
  }
  // To stand still is to move with the centre of mass, which keeps the momentum, unless the world holds the island.
  let weighted = sumOf(keepSolvedStep());
  let drift = select(weighted.xyz / weighted.w, vec3f(), ties.y > 0);
  // The first turn stands still and measures the start. The last stands still for good.
  var allowed = 0.0;
  var share = 0.0;
  for (var turn = select(GUARD_HALVINGS + 2, 0, isKnown); turn <= GUARD_HALVINGS + 2; turn++) {
    share = select(exp2(f32(1 - turn)), 0, turn == 0 || turn == GUARD_HALVINGS + 2);
    let moving = moveToShare(share, drift, turn == 0);
    let energy = sumOfScalar(moving + storedEnergy(turn == 0));
    if (turn == 0) {
      allowed = energy;
    } else if (energy <= allowed && isFinite(energy)) {
      break;
    }
  }
  if (share == 1) {
    return false;
  }
  forgetFlow();
  measureLinks(0);
  for (var at = firstItem(); find(&at, LINKS); at.index += THREADS) {
    let link = linkAt(at.body, at.index);
    lineariseLink(link, 1, false);
    set_link_acted(link, link_force(link));
  }
  synchronise();
  return true;
}
