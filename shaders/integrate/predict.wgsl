// Where inertia and gravity would take a body, and the solver's first guess.
// The twin of predict.ts and rigid-body.ts in cpu/wasm/integrate/.

fn predictedStep(state: u32, gain: f32) -> vec3f {
  return header_h(HEADER) * nodeState_velocity(state)
    + header_carry(HEADER) * (nodeState_lag(state) + gain * nodeState_velocityChange(state));
}

// Makes the history that of a step `scale` times as long, with the same acceleration.
fn rescaleHistory(state: u32, scale: f32) {
  set_nodeState_velocityChange(state, scale * nodeState_velocityChange(state));
  set_nodeState_lag(state, scale * scale * nodeState_lag(state));
}

fn beginRigid(body: u32, index: u32) {
  let node = nodeAt(body, index);
  let state = nodeStateAt(body, index);
  let gain = header_rigidStep(HEADER);
  let delivered = body_deliveredDisplacement(body)[index];
  set_nodeState_velocity(state, nodeState_velocity(state) - body_deliveredVelocity(body)[index]);
  var offset = nodeState_displacement(state) - delivered;
  if (index == 1) {
    // See `orient` in cpu/wasm/integrate/rigid-body.ts.
    let start = rotationOf(nodeState_displacement(state)) * rotationOf(-delivered);
    let end = rotationOf(body_rigidTurn(body) + coastingTurn(body)) * start * rotationOf(-body_rigidTurn(body));
    offset = axisAngleOf(end) - coastingTurn(body);
  }
  set_nodeState_displacement(state, offset);
  rescaleHistory(state, body_historyScale(body));
  let last = nodeState_velocityChange(state);
  let earlier = node_earlierChange(node);
  let steady = max(min(last, earlier), min(max(last, earlier), vec3f()));
  set_node_position(node, nodeState_displacement(state));
  set_node_predicted(node, predictedStep(state, gain));
  set_node_step(node, node_predicted(node) + (1 - header_carry(HEADER)) * gain * steady);
  set_node_diagonal(node, f32(1 - index) * body_massTerm(body) * IDENTITY + f32(index) * body_rigidInertia(body));
  set_node_rotation(node, IDENTITY);
  set_node_isFree(node, true);
  set_node_firstEntry(node, 0);
}

// See loading.ts. A field acts where the step is expected to end.
fn fieldAcceleration(body: u32, index: u32) -> vec3f {
  let state = nodeStateAt(body, index);
  let end = node_position(nodeAt(body, index)) + header_h(HEADER) * (nodeState_velocity(state) + nodeState_velocityChange(state) / 2);
  var sum = select(vec3f(), acceleration_value(body_accelerations(body) + index), body_hasAccelerations(body));
  for (var field = body_fields(body); field < body_fields(body) + body_fieldCount(body) * FIELD_SIZE; field += FIELD_SIZE) {
    let offset = reject(end - field_centre(field), field_axis(field));
    let way = max(1 - length(offset) / field_radius(field), 0) * unitOrZero(offset);
    sum += field_uniform(field) + field_radial(field) * way + cross(field_swirl(field), way);
  }
  return sum;
}

fn guessedStep(body: u32, index: u32, motion: Motion) -> vec3f {
  let h = header_h(HEADER);
  let position = node_position(nodeAt(body, index));
  let group = restIndex(body_pinGroups(body) + index);
  if (group > 0) {
    let pinMove = body_pinMoves(body) + (group - 1) * PIN_MOVE_SIZE;
    return pinMove_linear(pinMove) * position + pinMove_offset(pinMove);
  }
  let state = body_state(body);
  let fall = select(1, state_falling(state), state_hasHistory(state)) * select(1, 0.5, header_carry(HEADER) > 0);
  let turn = h * motion.angularVelocity;
  let arm = position - motion.centre;
  // A beam or a shell that went on as it is whipping would be torn apart, and the solve would not find its way back.
  let isWild = isThin(body) && h * distance(state_minVelocity(state), state_maxVelocity(state)) > body_radius(body);
  let bend = turnChange(turn, arm) - f32(!isWild) * cross(turn, arm) + fall * h * h * body_gravity(body);
  let velocity = select(nodeState_velocity(nodeStateAt(body, index)), motion.velocity, isWild);
  return h * velocity + select(bend, vec3f(), body_hasPins(body));
}

// Contacts are searched along this step even if `checkGuess` trades it away, since the far side of a body that is being
// flattened goes on faster than the body does. Until the solve, `product` is free to keep it.
fn expectStep(node: u32, step: vec3f) {
  set_node_step(node, step);
  set_node_product(node, step);
}

fn predictNode(body: u32, index: u32, motion: Motion) {
  let gain = header_implicitStep(HEADER);
  let node = nodeAt(body, index);
  let gravity = body_gravity(body);
  let state = nodeStateAt(body, index);
  rescaleHistory(state, body_historyScale(body));
  if (!state_hasHistory(body_state(body))) {
    let previous = header_previous(HEADER);
    set_nodeState_velocityChange(state, previous * gravity);
    set_nodeState_lag(state, -0.5 * previous * previous * gravity);
  }
  let acceleration = gravity + node_product(node) + fieldAcceleration(body, index);
  set_node_predicted(node, predictedStep(state, gain) + gain * gain * acceleration);

  let isFree = restIndex(body_pinGroups(body) + index) == 0;
  let site = siteOf(body, index);
  var step = guessedStep(body, index, motion);
  if (site != index && isFree) {
    let lever = distance(restNode_position(restNodeAt(body, index)), restNode_position(restNodeAt(body, site)));
    let swing = step - guessedStep(body, site, motion);
    step -= swing * max(1 - LARGEST_TURN * lever / max(length(swing), 1e-30), 0);
  }
  if (hasTargets(body)) {
    step = guessByTargets(body, index, step);
  }
  if (isPosed(body)) {
    set_node_rotation(node, poseRotation(body, index));
  }
  expectStep(node, step);
  set_node_isFree(node, isFree);
  set_node_firstEntry(node, 0);
}

// A node's step in a rigid motion, or with its target.
fn plainStep(body: u32, index: u32, mean: vec3f, turn: vec3f, centre: vec3f) -> vec3f {
  if (hasTargets(body)) {
    return nodeTarget_travel(targetAt(body, index));
  }
  return mean + turnChange(turn, node_position(nodeAt(body, index)) - centre);
}

// Trades the guess for a rigid motion, or that of the targets, if that costs less energy.
fn checkGuess(body: u32, energies: vec2f, motion: Motion) {
  if ((energies.y <= 2 * energies.x && isFinite(energies.y)) || body_arePinsMoving(body) || isThin(body)) {
    return;
  }
  var share = vec3f();
  for (var index = thread; index < body_nodeCount(body) && !body_hasPins(body); index += THREADS) {
    share += massShare(body, index) * node_step(nodeAt(body, index));
  }
  let mean = sumOfVector(share);
  let turn = select(header_h(HEADER) * motion.angularVelocity, vec3f(), body_hasPins(body));
  var cost = 0.0;
  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    let node = nodeAt(body, index);
    let excess = node_step(node) - plainStep(body, index, mean, turn, motion.centre);
    cost += body_inertia(body) * restNode_massDiagonal(restNodeAt(body, index)) * dot(excess, excess);
  }
  if (energies.y <= 2 * (energies.x + sumOfScalar(cost)) && isFinite(energies.y)) {
    return;
  }
  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    let node = nodeAt(body, index);
    set_node_step(node, select(node_step(node), plainStep(body, index, mean, turn, motion.centre), node_isFree(node)));
  }
}
