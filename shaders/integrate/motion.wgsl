// A soft body taken as a whole, by its own workgroup. The twin of cpu/wasm/integrate/motion.ts.

// What f32 leaves uncertain of an inertia. A long, thin beam has less than that about its axis.
const INERTIA_ROUNDING = 2e-7;

struct Motion {
  centre: vec3f,
  velocity: vec3f,
  angularVelocity: vec3f,
  fit: mat3x3f,
  // Per unit mass.
  inertia: mat3x3f,
}

fn positionOf(body: u32, index: u32) -> vec3f {
  return restNode_position(restNodeAt(body, index)) + nodeState_displacement(nodeStateAt(body, index));
}

// A node's row of the mass matrix times the arms from `centre`, per unit mass. It takes the consistent mass: lumped on
// the nodes, a T10's corners weigh less than nothing, and a body with a corner pulled out would have no inertia.
fn weightedArm(body: u32, index: u32, centre: vec3f) -> vec3f {
  if (body_isWeighed(body)) {
    return spreadNode_weightedOffset(spreadNodeAt(body, index)) + massShare(body, index) * (positionOf(body, index) - centre);
  }
  return sumMassRow(body, index, centre, false);
}

// With `isStepped`, where the solve has taken the node.
fn placeOf(body: u32, index: u32, isStepped: bool) -> vec3f {
  if (isStepped) {
    return positionOf(body, index) + node_step(nodeAt(body, index));
  }
  return positionOf(body, index);
}

fn sumMassRow(body: u32, index: u32, centre: vec3f, isStepped: bool) -> vec3f {
  let restNode = restNodeAt(body, index);
  let size = body_elementNodes(body);
  var sum = vec3f();
  for (var place = restNode_firstUse(restNode); place < restNode_endUse(restNode); place++) {
    let used = restIndex(body_uses(body) + place);
    let masses = rowAt(body, body_masses(body), used);
    for (var local = 0u; local < size; local++) {
      sum += rest[masses + local / 4][local % 4] * (placeOf(body, memberOf(body, used / size, local), isStepped) - centre);
    }
  }
  return sum / body_volume(body);
}

fn measureMotion(body: u32) -> Motion {
  var own: Motion;
  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    own.centre += massShare(body, index) * positionOf(body, index);
    own.velocity += massShare(body, index) * nodeState_velocity(nodeStateAt(body, index));
  }
  let centre = sumOfVector(own.centre);
  let velocity = sumOfVector(own.velocity);
  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    let arm = positionOf(body, index) - centre;
    let weighted = weightedArm(body, index, centre);
    own.angularVelocity += cross(weighted, nodeState_velocity(nodeStateAt(body, index)) - velocity);
    own.inertia += dot(weighted, arm) * IDENTITY - outer(weighted, arm);
    own.fit += outer(arm, restNode_fit(restNodeAt(body, index)));
  }
  var inertia = sumOfMatrix(own.inertia);
  inertia += INERTIA_ROUNDING * trace(inertia) * IDENTITY;
  var fit = sumOfMatrix(own.fit);
  if (isSheetBody(body)) {
    fit = completeGradient(fit);
  }
  return Motion(centre, velocity, invertPositive(inertia) * sumOfVector(own.angularVelocity), fit, inertia);
}

// Writes the nodes' positions, and the body's bounds in space and in velocity.
fn placeBody(body: u32, motion: Motion) {
  var least = mat2x3f(vec3f(HUGE), vec3f(HUGE));
  var most = -1.0 * least;
  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    let position = positionOf(body, index);
    let velocity = nodeState_velocity(nodeStateAt(body, index));
    set_node_position(nodeAt(body, index), position);
    set_vector_value(body_positions(body) + index, position);
    if (siteOf(body, index) == index) {
      least = mat2x3f(min(least[0], position - body_padding(body)), min(least[1], velocity));
      most = mat2x3f(max(most[0], position + body_padding(body)), max(most[1], velocity));
    }
  }
  let bounds = mat4x3f(leastOf(least[0]), -leastOf(-most[0]), leastOf(least[1]), -leastOf(-most[1]));
  if (thread == 0) {
    let state = body_state(body);
    set_state_endCentre(state, motion.centre + header_h(HEADER) * motion.velocity);
    set_state_velocity(state, motion.velocity);
    set_state_spin(state, motion.angularVelocity);
    // See `turnInertiaToEnd` in cpu/wasm/integrate/spin.ts.
    let R = rotationOf(header_h(HEADER) * motion.angularVelocity);
    set_state_inertia(state, R * motion.inertia * transpose(R));
    set_state_momentum(state, motion.inertia * motion.angularVelocity);
    set_state_min(state, bounds[0]);
    set_state_max(state, bounds[1]);
    set_state_minVelocity(state, bounds[2]);
    set_state_maxVelocity(state, bounds[3]);
  }
  synchronise();
}

fn isCoasting(body: u32) -> bool {
  let island = body_island(body);
  var sources = island_rowCount(island) + state_contactCount(body_state(body)) + body_loadCount(body);
  sources += body_fieldCount(body) + u32(body_hasAccelerations(body));
  for (var edit = 0u; edit < body_editCount(body); edit++) {
    let kind = edit_kind(body_edits(body) + edit * EDIT_SIZE);
    sources += u32(kind == EDIT_force || kind == EDIT_torque);
  }
  return sources == 0 && island_endBody(island) - island_firstBody(island) == BODY_SIZE;
}

// Gives back the angular momentum that the step has lost, and returns how that has changed in the step. Call it when the
// nodes have taken the step. The twin of cpu/wasm/integrate/spin.ts.
fn keepSpin(body: u32, motion: ptr<function, Motion>, failed: bool) -> vec3f {
  let state = body_state(body);
  let carry = header_carry(HEADER);
  let start = state_momentum(state);
  let turn = header_h(HEADER) * length(state_spin(state));
  let isKept = turn > SLOWEST_KEPT_TURN && turn < FASTEST_KEPT_TURN && carry > 0 && !failed && !body_hasPins(body)
    && !state_isUntangling(state);
  let coasts = isCoasting(body);
  var own = vec3f();
  for (var index = thread; index < body_nodeCount(body) && isKept && !coasts; index += THREADS) {
    let nodeState = nodeStateAt(body, index);
    let before = nodeState_velocity(nodeState) - (*motion).velocity - nodeState_velocityChange(nodeState);
    own += cross(weightedArm(body, index, (*motion).centre), before + carry * node_earlierChange(nodeAt(body, index)));
  }
  let lastChange = select(vec3f(), body_historyScale(body) * state_spinChange(state), state_hasHistory(state));
  let momentum = (*motion).inertia * (*motion).angularVelocity;
  let lost = start + carry * lastChange - sumOfVector(own) - select(vec3f(), momentum, coasts);
  let share = clamp(dot(lost, momentum) / max(dot(momentum, momentum), 1e-30), -MOST_KEPT_SHARE, MOST_KEPT_SHARE);
  let spin = select(0, share, isKept) * (*motion).angularVelocity;
  for (var index = thread; index < body_nodeCount(body) && isKept; index += THREADS) {
    let nodeState = nodeStateAt(body, index);
    set_nodeState_velocity(nodeState, nodeState_velocity(nodeState) + cross(spin, positionOf(body, index) - (*motion).centre));
  }
  (*motion).angularVelocity += spin;
  return select((*motion).inertia * (*motion).angularVelocity - start, vec3f(), failed);
}
