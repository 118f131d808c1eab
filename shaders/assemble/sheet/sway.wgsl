// By the sheet's own workgroup, into the accelerations that its edits have left. The twin of cpu/wasm/assemble/sheet/sway.ts.
fn dampSway(body: u32, motion: Motion) {
  var own = vec4f();
  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    own += select(vec4f(), vec4f(nodeState_velocity(nodeStateAt(body, index)), 1), restIndex(body_pinGroups(body) + index) > 0);
  }
  let pinned = sumOf(own);
  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    let node = nodeAt(body, index);
    let rigid = motion.velocity + cross(motion.angularVelocity, node_position(node) - motion.centre);
    let lag = select(rigid, pinned.xyz / max(pinned.w, 1), pinned.w > 0) - nodeState_velocity(nodeStateAt(body, index));
    set_node_product(node, node_product(node) + body_swayDamping(body) * lag);
  }
}
