// One workgroup a body: applies its edits, predicts its step and guesses the answer.

// And places the surface's points.
fn orientNodes(body: u32, R: mat3x3f, isUntangling: bool) {
  for (var index = ownFirst(body_nodeCount(body)); index < ownEnd(body_nodeCount(body)); index += THREADS) {
    orientNode(body, index, R, isUntangling);
  }
  synchronise();
  for (var index = ownFirst(body_pointCount(body)); index < ownEnd(body_pointCount(body)); index += THREADS) {
    placePoint(body, index);
  }
  synchronise();
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  mentionBuffers();
  thread = lane;
  let body = header_bodies(HEADER) + group.x * BODY_SIZE;
  if (body_isRigid(body)) {
    if (thread < 2) {
      beginRigid(body, thread);
    }
    return;
  }

  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    set_node_product(nodeAt(body, index), vec3f());
  }
  var motion: Motion;
  for (var edit = 0u; ; edit++) {
    // After the edits, so that one gives the same bits whether it comes with a step or before it.
    for (var index = thread; index < body_nodeCount(body) && edit == body_editCount(body); index += THREADS) {
      let state = nodeStateAt(body, index);
      set_nodeState_displacement(state, nodeState_displacement(state) - body_originShift(body) + jumpOf(body, index));
    }
    motion = measureMotion(body);
    if (edit == body_editCount(body)) {
      break;
    }
    applyEdit(body, body_edits(body) + edit * EDIT_SIZE, motion);
  }
  placeBody(body, motion);
  if (header_h(HEADER) == 0) {
    return;
  }
  if (isSheetBody(body)) {
    dampSway(body, motion);
    markTangles(body);
  }

  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    predictNode(body, index, motion);
  }
  synchronise();
  let R = polar(motion.fit, IDENTITY);
  if (body_parts(body) > 1) {
    // spread/begin.wgsl goes on from here.
    if (thread == 0) {
      set_outset_centre(body_outset(body), motion.centre);
      set_outset_spin(body_outset(body), motion.angularVelocity);
      set_outset_rotation(body_outset(body), R);
    }
    return;
  }
  let own = surveyElements(body);
  orientNodes(body, R, chooseGuess(body, mat2x3f(sumOfVector(own[0]), sumOfVector(own[1])), motion, R));
  fitBounds(body);
}
