// One workgroup a body: applies its edits, predicts its step and guesses the answer.
// The twin of cpu/wasm/integrate/predict.ts.

fn predictedStep(state: u32, gain: f32) -> vec3f {
  return header_h(HEADER) * nodeState_velocity(state)
    + header_carry(HEADER) * (nodeState_lag(state) + gain * nodeState_velocityChange(state));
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
  set_nodeState_velocityChange(state, body_historyScale(body) * nodeState_velocityChange(state));
  set_nodeState_lag(state, body_historyScale(body) * body_historyScale(body) * nodeState_lag(state));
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

// From the mean F of the node's elements: its rotation and its diagonal block.
fn orientNode(body: u32, index: u32, fallback: mat3x3f, isUntangling: bool) {
  let node = nodeAt(body, index);
  let restNode = restNodeAt(body, index);
  if (isSheetBody(body)) {
    // A fold turns a sheet so sharply that smooth functions which turned with it would be far from smooth.
    set_node_rotation(node, IDENTITY);
    set_node_diagonal(node, (body_inertia(body) * restNode_massDiagonal(restNode) + bendingLoad(body, index).x) * IDENTITY);
    return;
  }
  var mean = mat3x3f();
  var stiffening = 1.0;
  for (var place = restNode_firstUse(restNode); place < restNode_endUse(restNode) && !isUntangling; place++) {
    let used = restIndex(body_uses(body) + place);
    let survey = body_elementForces(body) + used - used % body_elementNodes(body);
    mean += block_value(survey) * (1 / body_volume(body));
    stiffening = max(stiffening, scalar_value(survey + BLOCK_SIZE));
  }
  var R = polar(mean, fallback);
  if (isPosed(body)) {
    R = node_rotation(node);
  }
  let T = R * restNode_moments(restNode) * transpose(R);
  let own = body_mu(body) * trace(T) + body_inertia(body) * restNode_massDiagonal(restNode);
  set_node_rotation(node, R);
  set_node_diagonal(node, (body_lambda(body) + body_mu(body)) * stiffening * T + own * IDENTITY);
}

// The twin of cpu/wasm/detect/moving-surface.ts.
fn placePoint(body: u32, index: u32) {
  let restPoint = restPointAt(body, index);
  var sums = mat3x3f();
  for (var term = restPoint_firstTerm(restPoint); term < restPoint_endTerm(restPoint); term++) {
    let at = body_stencils(body) + term * STENCIL_SIZE;
    let node = nodeAt(body, stencil_node(at));
    let position = node_position(node);
    sums += mat3x3f(stencil_weight(at) * position, stencil_insetWeight(at) * position, stencil_weight(at) * node_product(node));
  }
  if (!isThin(body)) {
    sums[1] -= INSET * body_spacing(body) * (node_rotation(nodeAt(body, index)) * restPoint_normal(restPoint));
  }
  set_surfacePoint_position(pointAt(body, index), sums[0]);
  set_surfacePoint_inset(pointAt(body, index), sums[1]);
  set_surfacePoint_step(pointAt(body, index), sums[2]);
}

// The twin of `findTangledNodes` in cpu/wasm/detect/tangles.ts. No other contact of a sheet has a y in its anchor.
fn markTangles(body: u32) {
  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    set_surfacePoint_isTangled(pointAt(body, index), false);
  }
  synchronise();
  for (var slot = thread; slot < state_historyCount(body_state(body)); slot += THREADS) {
    let anchor = vec2u(history_anchor(body_history(body) + slot * HISTORY_SIZE).xy);
    for (var corner = 0u; corner < 3 && anchor.y > 0; corner++) {
      set_surfacePoint_isTangled(pointAt(body, u32(rest[body_triangles(body) + anchor.x][corner])), true);
      set_surfacePoint_isTangled(pointAt(body, u32(rest[body_creases(body) + anchor.y - 1][corner % 2])), true);
    }
  }
}

fn strainedPlace(body: u32, element: u32, local: u32) -> vec3f {
  let index = memberOf(body, element, local);
  return restNode_position(restNodeAt(body, index)) + strainingDisplacement(body, index);
}

// Whether an edge of a T10 doubles back. The twin of cpu/wasm/integrate/folds.ts.
fn isFolded(body: u32, element: u32) -> bool {
  let ends = array(vec2u(0, 1), vec2u(1, 2), vec2u(0, 2), vec2u(0, 3), vec2u(1, 3), vec2u(2, 3));
  for (var edge = 0u; edge < 6; edge++) {
    let start = strainedPlace(body, element, ends[edge].x);
    let chord = strainedPlace(body, element, ends[edge].y) - start;
    let aside = strainedPlace(body, element, 4 + edge) - start - chord / 2;
    if (4 * abs(dot(aside, chord)) > dot(chord, chord)) {
      return true;
    }
  }
  return false;
}

// Aims the step at the targets, or at the rest shape. Links still hold, and finish.wgsl takes the velocity back out.
fn untangle(body: u32, R: mat3x3f) {
  var own = vec4f();
  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    let node = nodeAt(body, index);
    let centre = node_position(node) + node_step(node) - R * restNode_position(restNodeAt(body, index));
    own += select(vec4f(centre, 1), vec4f(), node_isFree(node));
  }
  let pinned = sumOf(own);
  let centre = select(state_endCentre(body_state(body)), pinned.xyz / max(pinned.w, 1), pinned.w > 0);
  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    let node = nodeAt(body, index);
    var step = centre + R * restNode_position(restNodeAt(body, index)) - node_position(node);
    if (hasTargets(body)) {
      step = nodeTarget_position(targetAt(body, index)) - node_position(node);
    }
    set_node_predicted(node, step);
    expectStep(node, select(node_step(node), step, node_isFree(node)));
  }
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

fn cornerInset(body: u32, corner: u32) -> vec3f {
  return surfacePoint_inset(pointAt(body, u32(rest[body_triangles(body) + corner / 3][corner % 3])));
}

fn fitCluster(body: u32, cluster: u32) {
  let first = cluster * TRIANGLES_PER_CLUSTER;
  let end = min(first + TRIANGLES_PER_CLUSTER, body_triangleCount(body));
  var centre = vec3f();
  for (var corner = 3 * first; corner < 3 * end; corner++) {
    centre += cornerInset(body, corner) / f32(3 * (end - first));
  }
  var radius = 0.0;
  for (var corner = 3 * first; corner < 3 * end; corner++) {
    radius = max(radius, distance(centre, cornerInset(body, corner)));
  }
  set_sphere_value(body_clusters(body) + cluster, vec4f(centre, radius));
}

fn fitBundle(body: u32, bundle: u32) {
  let first = body_clusters(body) + bundle * CLUSTERS_PER_BUNDLE;
  let end = min(first + CLUSTERS_PER_BUNDLE, body_clusters(body) + clusterCountOf(body));
  var centre = vec3f();
  for (var cluster = first; cluster < end; cluster++) {
    centre += sphere_value(cluster).xyz / f32(end - first);
  }
  var radius = 0.0;
  for (var cluster = first; cluster < end; cluster++) {
    radius = max(radius, distance(centre, sphere_value(cluster).xyz) + sphere_value(cluster).w);
  }
  set_sphere_value(body_bundles(body) + bundle, vec4f(centre, radius));
}

// This thread's share of what `surveyElement` returns, and then of the folded elements and of the body's last load.
fn surveyElements(body: u32) -> mat2x3f {
  let crushLeft = state_crushLeft(body_state(body));
  let isDue = crushLeft > 0 && crushLeft <= header_h(HEADER) && body_elementNodes(body) == 10;
  var own = mat2x3f();
  let elements = body_elementCount(body);
  for (var element = ownFirst(elements); element < ownEnd(elements); element += THREADS) {
    own[0] += surveyElement(body, element);
    own[1].x += f32(isDue && isFolded(body, element));
  }
  let slots = state_historyCount(body_state(body));
  for (var slot = ownFirst(slots); slot < ownEnd(slots); slot += THREADS) {
    own[1].y += history_pressure(body_history(body) + slot * HISTORY_SIZE);
  }
  return own;
}

// Takes the sums of `surveyElements` and the body's rotation. Returns whether the body is to be untangled.
fn chooseGuess(body: u32, totals: mat2x3f, motion: Motion, R: mat3x3f) -> bool {
  let survey = totals[0];
  let crushLeft = state_crushLeft(body_state(body));
  let isLeftFolded = totals[1].x > 0;
  let modulus = body_lambda(body) - body_viscousLambda(body) + 2 * (body_mu(body) - body_viscousMu(body));
  // A shape that the user has given is first let spring back, however far it is stretched.
  let hasStepped = sumOfScalar(f32(state_hasStepped(body_state(body)))) > 0;
  let isStrained = survey.x > TANGLED_ENERGY * modulus * body_volume(body) || !isFinite(survey.x);
  let lift = max(body_mass(body) * length(body_gravity(body)), totals[1].y) * body_radius(body);
  let isPressedDown = hasStepped && isFinite(survey.x) && survey.x < lift;
  let isKnotted = survey.z > TANGLED_SHARE * body_volume(body) || (isStrained && hasStepped);
  let island = body_island(body);
  let isPressed = totals[1].y * body_radius(body) > survey.x;
  let isLoaded = island_rowCount(island) > 0 || !island_isGuarded(island) || body_hasPins(body) || isPressed;
  let isCrushed = survey.x > CRUSH_ENERGY * (body_mu(body) - body_viscousMu(body)) * body_volume(body);
  let isUntangling = (isKnotted && !isPressedDown) || (isLeftFolded && !(isCrushed && isLoaded));
  if (isUntangling) {
    untangle(body, R);
  } else {
    checkGuess(body, survey.xy, motion);
  }
  if (thread == 0) {
    set_state_isUntangling(body_state(body), isUntangling);
    let waitsAnew = isCrushed && (isLoaded || crushLeft == 0);
    set_state_crushLeft(body_state(body), select(max(crushLeft - header_h(HEADER), 0), CRUSH_DELAY, waitsAnew));
  }
  return isUntangling;
}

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

fn fitBounds(body: u32) {
  let bundles = ownRange((clusterCountOf(body) + CLUSTERS_PER_BUNDLE - 1) / CLUSTERS_PER_BUNDLE);
  let clusters = min(bundles * CLUSTERS_PER_BUNDLE, vec2u(clusterCountOf(body)));
  for (var cluster = clusters.x + thread; cluster < clusters.y; cluster += THREADS) {
    fitCluster(body, cluster);
  }
  synchronise();
  for (var bundle = bundles.x + thread; bundle < bundles.y; bundle += THREADS) {
    fitBundle(body, bundle);
  }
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
