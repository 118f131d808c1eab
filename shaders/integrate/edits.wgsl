// The user's impulses, forces, velocities and teleports. The twin of cpu/wasm/integrate/edits.ts.
// A force's acceleration is gathered in the nodes' `product`. Each thread keeps to its own nodes.

fn bumpHeight(body: u32, index: u32, place: vec3f, radius: f32) -> f32 {
  let offset = (node_position(nodeAt(body, siteOf(body, index))) - place) / radius;
  let height = max(1 - dot(offset, offset), 0);
  return height * height;
}

fn applyEdit(body: u32, edit: u32, motion: Motion) {
  let kind = edit_kind(edit);
  let value = edit_value(edit);
  let place = edit_place(edit);
  var linear = vec3f();
  var angular = vec3f();
  var bump = vec3f();
  var radius = 1.0;
  var turn = IDENTITY;
  let perMoment = invertPositive(motion.inertia);
  let spin = motion.angularVelocity;
  // The step balances torques about the arms at its end, by when a spinning body has turned.
  let swing = select(vec3f(), header_h(HEADER) * spin, kind == EDIT_torque);
  if (edit_isLocal(edit) && kind != EDIT_reshape) {
    var nearest = HUGE;
    for (var index = thread; index < body_nodeCount(body); index += THREADS) {
      nearest = min(nearest, distance(positionOf(body, siteOf(body, index)), place));
      // The bump goes by these, which no edit changes while another thread reads them.
      set_node_position(nodeAt(body, index), positionOf(body, index));
    }
    radius = leastOf(vec3f(nearest)).x + body_pokeRadius(body);
    var moment = vec4f();
    for (var index = thread; index < body_nodeCount(body); index += THREADS) {
      moment += massShare(body, index) * bumpHeight(body, index, place, radius) * vec4f(positionOf(body, index), 1);
    }
    let total = sumOf(moment);
    bump = value / (body_mass(body) * total.w);
    angular = perMoment * cross(place - total.xyz / total.w, value / body_mass(body));
  } else if (kind == EDIT_impulse || kind == EDIT_force) {
    linear = value / body_mass(body);
  } else if (kind == EDIT_linearVelocity) {
    linear = value - motion.velocity;
  } else if (kind == EDIT_angularVelocity) {
    angular = value - spin;
  } else if (kind == EDIT_angularImpulse || kind == EDIT_torque) {
    angular = perMoment * turned(-swing, value) / body_mass(body);
  } else if (kind == EDIT_damp) {
    linear = (value.x - 1) * motion.velocity;
    angular = (value.y - 1) * spin;
  } else if (kind == EDIT_orient || kind == EDIT_turn) {
    let wanted = mat3x3f(turned(value, IDENTITY[0]), turned(value, IDENTITY[1]), turned(value, IDENTITY[2]));
    // WGSL's sine is coarse, and a turn that is not quite a rotation would strain the body.
    turn = polar(wanted, wanted);
    if (kind == EDIT_orient) {
      turn = turn * transpose(polar(motion.fit, IDENTITY));
    }
  }

  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    let state = nodeStateAt(body, index);
    let node = nodeAt(body, index);
    let arm = positionOf(body, index) - motion.centre;
    let change = linear + turned(swing, cross(angular, arm)) + bump * bumpHeight(body, index, place, radius);
    if (kind == EDIT_force || kind == EDIT_torque) {
      set_node_product(node, node_product(node) + change);
    } else if (kind == EDIT_centre) {
      set_nodeState_displacement(state, nodeState_displacement(state) - motion.centre);
    } else if (kind == EDIT_reshape) {
      let shift = value * dot(place, restNode_position(restNodeAt(body, index)));
      set_nodeState_displacement(state, nodeState_displacement(state) + shift);
    } else if (kind == EDIT_orient || kind == EDIT_turn) {
      let lever = select(arm, positionOf(body, index), kind == EDIT_turn);
      set_nodeState_displacement(state, nodeState_displacement(state) + (turn - IDENTITY) * lever);
      set_nodeState_velocity(state, motion.velocity + turn * (nodeState_velocity(state) - motion.velocity));
    } else {
      set_nodeState_velocity(state, nodeState_velocity(state) + change);
    }
  }
  if ((kind == EDIT_centre || kind == EDIT_turn) && thread == 0) {
    set_state_hasHistory(body_state(body), false);
  }
}
