// One workgroup a body: takes the step, and then reports. See integrator.ts.
// The twin of cpu/wasm/integrate/advance.ts.

fn advanceNode(body: u32, index: u32, gain: f32, failed: bool) {
  let h = header_h(HEADER);
  let node = nodeAt(body, index);
  let state = nodeStateAt(body, index);
  let step = select(node_step(node), vec3f(), failed);
  let carried = header_carry(HEADER) * nodeState_lag(state);
  let change = (step - h * nodeState_velocity(state) - carried) / gain;
  // Targets move smoothly, so the nodes that they hold keep a history, and weigh on their neighbours as they should.
  let isSolved = (node_isFree(node) || hasTargets(body)) && !failed;
  set_nodeState_displacement(state, nodeState_displacement(state) + step);
  set_nodeState_velocity(state, select(step / h, nodeState_velocity(state) + change, isSolved));
  set_node_earlierChange(node, nodeState_velocityChange(state));
  set_nodeState_velocityChange(state, select(vec3f(), change, isSolved));
  set_nodeState_lag(state, select(vec3f(), carried + (header_implicitStep(HEADER) - h) * change, isSolved));
}

// Takes part of a node's history away. Its velocity becomes what backward Euler would make of the same Δu.
fn absorb(body: u32, index: u32, change: vec3f, lag: vec3f) {
  let state = nodeStateAt(body, index);
  set_nodeState_velocity(state, nodeState_velocity(state) + lag / header_h(HEADER));
  set_nodeState_velocityChange(state, nodeState_velocityChange(state) - change);
  set_nodeState_lag(state, nodeState_lag(state) - lag);
}

fn finishRigid(body: u32, failed: bool, absorption: f32) {
  let h = header_h(HEADER);
  let states = vec2u(nodeStateAt(body, 0), nodeStateAt(body, 1));
  let surprise = select(node_step(nodeAt(body, 1)), vec3f(), failed) - coastingTurn(body);
  let turn = axisAngleOf(rotationOf(surprise) * rotationOf(nodeState_displacement(states.y) + coastingTurn(body)));
  for (var index = 0u; index < 2; index++) {
    advanceNode(body, index, header_rigidStep(HEADER), failed);
    let change = nodeState_velocityChange(states[index]);
    let held = f32(1 - index) * fallingShare(-change, body_gravity(body)) * h * body_gravity(body);
    absorb(body, index, absorption * (change + held), absorption * (nodeState_lag(states[index]) - h / 2 * held));
  }
  set_nodeState_displacement(states.y, turn);
  let output = body_report(body);
  set_rigidReport_displacement(output, mat2x3f(nodeState_displacement(states.x), nodeState_displacement(states.y)));
  set_rigidReport_velocity(output, mat2x3f(nodeState_velocity(states.x), nodeState_velocity(states.y)));
  set_rigidReport_velocityChange(output, mat2x3f(nodeState_velocityChange(states.x), nodeState_velocityChange(states.y)));
}

// Only the rigid motion is absorbed, so that the wobble lives on. Returns the share of gravity that the body fell by.
fn absorbImpact(body: u32, motion: ptr<function, Motion>, absorption: f32) -> f32 {
  var own = mat4x3f();
  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    var weighted = vec3f();
    if (absorption > 0) {
      weighted = weightedArm(body, index, (*motion).centre);
    }
    let share = massShare(body, index);
    let change = nodeState_velocityChange(nodeStateAt(body, index));
    let lag = nodeState_lag(nodeStateAt(body, index));
    own += mat4x3f(share * change, cross(weighted, change), share * lag, cross(weighted, lag));
  }
  let meanChange = sumOfVector(own[0]);
  let falling = fallingShare(meanChange, body_gravity(body));
  var absorbed = vec3f();
  if (absorption > 0) {
    let fall = falling * header_h(HEADER) * body_gravity(body);
    let mobility = invertPositive((*motion).inertia);
    let change = absorption * mat2x3f(meanChange - fall, mobility * sumOfVector(own[1]));
    let lag = absorption * mat2x3f(sumOfVector(own[2]) + header_h(HEADER) / 2 * fall, mobility * sumOfVector(own[3]));
    // The change that is taken from the history would have gone on acting, less and less.
    absorbed = lag[0] / header_h(HEADER) - header_carry(HEADER) / (1 - header_carry(HEADER)) * change[0];
    (*motion).velocity += lag[0] / header_h(HEADER);
    (*motion).angularVelocity += lag[1] / header_h(HEADER);
    for (var index = thread; index < body_nodeCount(body); index += THREADS) {
      let arm = positionOf(body, index) - (*motion).centre;
      absorb(body, index, change[0] + cross(change[1], arm), lag[0] + cross(lag[1], arm));
    }
  }
  if (thread == 0) {
    set_bodyReport_absorbed(body_report(body), absorbed);
  }
  return falling;
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  mentionBuffers();
  thread = lane;
  let body = header_bodies(HEADER) + group.x * BODY_SIZE;
  let state = body_state(body);
  let failed = outcome_failed(island_outcome(body_island(body)));
  if (body_isRigid(body)) {
    if (thread == 0) {
      finishRigid(body, failed, state_absorption(state));
    }
    return;
  }

  let contactCount = select(state_contactCount(state), 0, failed);
  for (var slot = thread; slot < contactCount; slot += THREADS) {
    keepHistory(body, slot);
  }
  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    advanceNode(body, index, header_implicitStep(HEADER), failed);
  }
  if (isPlastic(body)) {
    for (var slot = thread; slot < slotCountOf(body); slot += THREADS) {
      commitFlow(body, slot, failed);
    }
  }
  // The sum only makes the value uniform, for the barriers that depend on it.
  let absorption = sumOfScalar(select(0, state_absorption(state), thread == 0 && !body_hasPins(body) && !state_isUntangling(state)));
  var motion = measureMotion(body);
  let spinChange = (1 - absorption) * keepSpin(body, &motion, failed);
  let falling = absorbImpact(body, &motion, absorption);
  let isUntangling = state_isUntangling(state);
  // Being led back to its shape must give a body no speed, although that pushes it off whatever it touches.
  let fastest = f32(!body_hasPins(body)) * length(state_velocity(state) + header_h(HEADER) * body_gravity(body));
  motion.velocity *= select(1, min(fastest / max(length(motion.velocity), 1e-20), 1), isUntangling);
  for (var index = thread; index < body_nodeCount(body) && isUntangling; index += THREADS) {
    var velocity = motion.velocity;
    if (hasTargets(body)) {
      velocity = nodeTarget_travel(targetAt(body, index)) / header_h(HEADER);
    }
    set_nodeState_velocity(nodeStateAt(body, index), velocity);
  }
  motion.angularVelocity *= f32(!isUntangling);
  placeBody(body, motion);
  for (var index = thread; index < body_pairCount(body); index += THREADS) {
    reportPair(body, body_pairs(body) + index * PAIR_SIZE, contactCount);
  }
  if (thread == 0) {
    reportBody(body, motion);
    set_state_hasHistory(state, !isUntangling);
    set_state_hasStepped(state, true);
    set_state_falling(state, falling);
    set_state_spinChange(state, spinChange);
    set_state_historyCount(state, contactCount);
    if (failed) {
      set_state_factoredFor(state, vec4f());
    }
  }
}
