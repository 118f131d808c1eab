// Where an animation puts a body's nodes. See `NodeTargets` in solver/step.ts. The twin of cpu/wasm/integrate/targets.ts
// and cpu/wasm/assemble/posed-strain.ts.

fn hasTargets(body: u32) -> bool {
  return HAS_TARGETS && body_targets(body) != 0;
}

// A solid with targets, which is strained only by its offset from them.
fn isPosed(body: u32) -> bool {
  return HAS_TARGETS && body_targetGradients(body) != 0;
}

fn targetAt(body: u32, index: u32) -> u32 {
  return body_targets(body) + index * NODE_TARGET_SIZE;
}

fn jumpOf(body: u32, index: u32) -> vec3f {
  if (hasTargets(body)) {
    return nodeTarget_jump(targetAt(body, index));
  }
  return vec3f();
}

fn poseRotation(body: u32, index: u32) -> mat3x3f {
  return polar(targetGradient_value(body_targetGradients(body) + index * TARGET_GRADIENT_SIZE), IDENTITY);
}

// Sends a held node to its target. A solid's free one is guessed to keep its velocity relative to its target.
fn guessByTargets(body: u32, index: u32, guess: vec3f) -> vec3f {
  let group = restIndex(body_pinGroups(body) + index);
  let own = targetAt(body, index);
  if (group == 0) {
    return guess + f32(isPosed(body)) * nodeTarget_surge(own);
  }
  return select(guess, nodeTarget_position(own) - node_position(nodeAt(body, index)), group == body_targetGroup(body));
}

// Takes a node's vector into the frame that its elements work in.
fn turnedBack(body: u32, index: u32, value: vec3f) -> vec3f {
  if (isPosed(body)) {
    return value * node_rotation(nodeAt(body, index));
  }
  return value;
}

fn turnedToWorld(body: u32, index: u32, value: vec3f) -> vec3f {
  if (isPosed(body)) {
    return node_rotation(nodeAt(body, index)) * value;
  }
  return value;
}

// The displacement that strains a node's elements when the step begins, and what the present step adds to it.
fn strainingDisplacement(body: u32, index: u32) -> vec3f {
  if (isPosed(body)) {
    let own = targetAt(body, index);
    return turnedBack(body, index, node_position(nodeAt(body, index)) - (nodeTarget_position(own) - nodeTarget_travel(own)));
  }
  return nodeState_displacement(nodeStateAt(body, index));
}

fn strainingStep(body: u32, index: u32) -> vec3f {
  let step = node_step(nodeAt(body, index));
  if (isPosed(body)) {
    return turnedBack(body, index, step - nodeTarget_travel(targetAt(body, index)));
  }
  return step;
}
