// Whether a body is knotted or left folded, and is to be led back to its shape.
// The twin of folds.ts, and of `survey` in predict.ts, in cpu/wasm/integrate/.

fn strainedPlace(body: u32, element: u32, local: u32) -> vec3f {
  let index = memberOf(body, element, local);
  return restNode_position(restNodeAt(body, index)) + strainingDisplacement(body, index);
}

// Whether an edge of a T10 doubles back.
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
    set_state_energy(body_state(body), select(0, max(survey.x, 0), isFinite(survey.x)));
    let waitsAnew = isCrushed && (isLoaded || crushLeft == 0);
    set_state_crushLeft(body_state(body), select(max(crushLeft - header_h(HEADER), 0), CRUSH_DELAY, waitsAnew));
  }
  return isUntangling;
}
