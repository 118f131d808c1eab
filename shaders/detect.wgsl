// One workgroup a body: finds its contacts, lists them in a fixed order, and gives each its history.

// The two sides' relative motion under the first guess.
fn expectedMotion(body: u32, pair: u32, candidate: Candidate) -> vec3f {
  let own = measureSample(body, candidate.own)[2];
  if (pair_isSoft(pair)) {
    return own - measureSample(pair_other(pair), candidate.far)[2];
  }
  return own - shapeTravel(pair, candidate.point);
}

fn addEntry(link: u32, body: u32, index: u32, weight: f32, arm: vec3f) {
  writeEntry(link_endEntry(link), link, body, index, 0, weight, arm);
  set_link_endEntry(link, link_endEntry(link) + ENTRY_SIZE);
}

// With one entry for each node, however many of the sample's points share it.
fn addSample(link: u32, body: u32, sample: Sample, sign: f32) {
  // See `addCreasePoint` in cpu/wasm/detect/draft.ts.
  let isOnAxis = sample.count == 2 && isThin(body) && body_isBeam(body);
  for (var place = 0u; place < sample.count; place++) {
    let restPoint = restPointAt(body, sample.nodes[place]);
    for (var term = restPoint_firstTerm(restPoint); term < restPoint_endTerm(restPoint); term++) {
      let at = body_stencils(body) + term * STENCIL_SIZE;
      var entry = select(link_endEntry(link), link_entries(link), isThin(body));
      while (entry < link_endEntry(link) && entry_node(entry) != nodeAt(body, stencil_node(at))) {
        entry += ENTRY_SIZE;
      }
      if (entry == link_endEntry(link)) {
        addEntry(link, body, stencil_node(at), 0, vec3f());
      }
      let weight = select(stencil_weight(at), stencil_insetWeight(at), isOnAxis);
      set_entry_weight(entry, entry_weight(entry) + sign * sample.weights[place] * weight);
    }
  }
}

// That of the sample's node with the most weight.
fn materialAmong(body: u32, sample: Sample) -> u32 {
  if (sample.count == 0 || !hasMakeup(body)) {
    return 0;
  }
  var heaviest = 0u;
  for (var place = 1u; place < sample.count; place++) {
    heaviest = select(heaviest, place, abs(sample.weights[place]) > abs(sample.weights[heaviest]));
  }
  return restIndex(body_nodeMaterials(body) + sample.nodes[heaviest]);
}

// The properties of the two materials that meet at a contact. The twin of cpu/wasm/detect/pair-variant.ts.
fn variantOf(body: u32, pair: u32, candidate: Candidate) -> u32 {
  if (pair_variants(pair) == 0) {
    return pair;
  }
  let index = materialAmong(body, candidate.own) + max(body_materialCount(body), 1) * materialAmong(pair_other(pair), candidate.far);
  return pair_variants(pair) + index * PAIR_SIZE;
}

fn writeContact(body: u32, pair: u32, slot: u32, candidate: Candidate, expected: vec3f, heaviestLoad: f32) {
  let link = contactAt(body, slot);
  let other = pair_other(pair);
  let entries = body_contactEntries(body) + slot * body_entriesPerContact(body) * ENTRY_SIZE;
  set_link_entries(link, entries);
  set_link_endEntry(link, entries);
  addSample(link, body, candidate.own, 1);
  addSample(link, other, candidate.far, -1);
  if (!pair_isSoft(pair) && other != 0) {
    addEntry(link, other, 0, -1, vec3f());
    addEntry(link, other, 1, 0, pair_centre(pair) + node_position(nodeAt(other, 0)) - candidate.point);
  }
  set_link_isRow(link, false);
  set_link_isWide(link, false);
  // A point of a turning shape goes round, and not straight on. Along the normal, it is the surface that counts.
  let arm = candidate.point - pair_centre(pair);
  let bend = reject(turnChange(pair_turn(pair), arm) - cross(pair_turn(pair), arm), candidate.normal);
  let motion = expected - bend;
  set_link_base(link, mat2x3f(-havokTravel(pair, candidate.point) - bend, vec3f()));
  set_link_values(link, mat2x3f(motion, vec3f()));
  set_link_pair(link, pair);
  set_link_candidate(link, candidate.id);
  set_link_point(link, candidate.point);
  set_link_normal(link, candidate.normal);
  set_link_anchor(link, candidate.anchor);

  let h = header_h(HEADER);
  let past = pastOf(body, pair, candidate.id);
  let isKnown = past != 0;
  set_link_pressure(link, select(0, history_pressure(past), isKnown));
  let overshoot = -dot(candidate.normal, motion) - max(candidate.gap, 0);
  let isBetweenSheets = pair_isSoft(pair) && isSheetBody(body) && isSheetBody(other);
  let layerLoad = LAYER_STIFFNESS * pair_mass(pair) * candidate.area * pair_give(pair) / (pair_area(pair) * h * h);
  let stopped = pair_mass(pair) * select(1, min(sqrt(candidate.area / pair_area(pair)), 1), isSheetBody(body) && other == 0);
  let greatestLoad = select(max(heaviestLoad, stopped * overshoot / (h * h)), layerLoad, isBetweenSheets);
  let borneMass = select(0, link_pressure(link) / LOAD_GRAVITY, pair_give(pair) > 0);
  configureContact(link, variantOf(body, pair, candidate), candidate.area, candidate.curvatureRadius, greatestLoad, borneMass, motion);
  let loadedDepth = link_pressure(link) / max(link_spring(link) * link_patchRadius(link), 1e-20);
  let sunk = min(select(0, history_depth(past), isKnown), select(HUGE, loadedDepth, pair_give(pair) > 0));
  // See `close` in cpu/wasm/detect/draft.ts.
  let releases = candidate.own.count < 6;
  let ease = f32(releases) * max(1 - link_pressure(link) / (RELEASE_ACCELERATION * pair_mass(pair)), 0);
  let earned = max(sunk, 0) + ease * RELEASE_RATE * body_spacing(body) * h;
  let pastApproach = select(0, history_approach(past), isKnown);
  // The guess gives the mean speed over the step, which a falling body has halfway along.
  let closing = max(-dot(candidate.normal, motion), 0);
  let weight = -f32(other == 0) * dot(body_gravity(body), candidate.normal);
  let gained = state_falling(body_state(body)) * weight * (2 * clamp(candidate.gap, 0, closing) - closing);
  let wasRebounding = isKnown && history_isRebounding(past);
  let fall = select(1.0, 2.0, wasRebounding) * h * max(weight, 0);
  let rebound = max(min(pair_rebound(pair) * pastApproach, pastApproach - REBOUND_SPEED) - fall, 0);
  set_link_gap(link, select(max(candidate.gap, -earned), -history_depth(past), wasRebounding) - h * rebound);
  set_link_withheld(link, link_gap(link) - candidate.gap);
  set_link_wasRebounding(link, wasRebounding);
  set_link_approach(link, sqrt(max(closing * closing / (h * h) + gained, 0)));
  set_link_pastApproach(link, pastApproach);
  set_link_wasTouching(link, isKnown && history_isTouching(past));
  set_link_pastPressure(link, link_pressure(link));
  set_link_shear(link, select(vec3f(), reject(history_shear(past), candidate.normal), isKnown));
  set_link_slip(link, select(vec3f(), history_slip(past), isKnown));
}

fn roundsOf(pair: u32) -> u32 {
  if (pair_isSoft(pair) && isSheetBody(pair_other(pair))) {
    return SHEET_SLOTS;
  }
  return select(1u, PLANES_PER_NODE, !pair_isSoft(pair) && isSheet(pair_shape(pair)));
}

fn samplesOf(body: u32, pair: u32) -> u32 {
  let softSamples = body_surfaceCount(body) + body_creaseCount(body);
  return select(shapeSamplesOf(body), softSamples, pair_isSoft(pair));
}

fn testsOf(body: u32, pair: u32) -> u32 {
  return roundsOf(pair) * samplesOf(body, pair) + pair_featureCount(pair) * FACES_PER_FEATURE;
}

// Test number `test` of a pair: each sample's planes, and then each feature's faces.
fn findCandidate(body: u32, pair: u32, test: u32) -> Candidate {
  let rounds = roundsOf(pair);
  let samples = samplesOf(body, pair);
  let index = test / rounds;
  if (index >= samples) {
    let feature = (test - rounds * samples) / FACES_PER_FEATURE;
    if (feature < pair_featureCount(pair)) {
      return featureAgainstFaces(body, pair, pair_features(pair) + feature * FEATURE_SIZE, (test - rounds * samples) % FACES_PER_FEATURE);
    }
  } else if (pair_isSoft(pair)) {
    let isAgainstSheet = isSheetBody(pair_other(pair));
    if (index < body_surfaceCount(body)) {
      let node = restIndex(body_surfaceNodes(body) + index);
      if (isAgainstSheet) {
        return nodeAgainstSheet(body, pair, node, test % rounds);
      }
      return nodeAgainstFaces(body, pair, node);
    }
    if (isAgainstSheet == isSheetBody(body)) {
      if (isAgainstSheet) {
        return edgeAgainstSheet(body, pair, index - body_surfaceCount(body), test % rounds);
      }
      return creaseAgainstCreases(body, pair, index - body_surfaceCount(body));
    }
  } else if (isSheetBody(body) && index >= body_pointCount(body)) {
    if (test % rounds == 0) {
      return edgeAgainstShape(body, pair, index - body_pointCount(body), index * PLANES_PER_NODE);
    }
  } else {
    var sample = nodeSample(index);
    var anchor = vec3f();
    if (index >= body_pointCount(body)) {
      let face = body_patches(body) + (index - body_pointCount(body)) * CURVED_FACE_SIZE;
      sample = lowestSample(body, pair, face, index * PLANES_PER_NODE, &anchor);
    }
    if (sample.count > 0) {
      return sampleAgainstShape(body, pair, sample, index * PLANES_PER_NODE + test % rounds, test % rounds, anchor);
    }
  }
  return Candidate();
}

// The first contact of this pair or of a later one.
fn firstContactFrom(body: u32, pair: u32, contactCount: u32) -> u32 {
  var range = vec2u(0, contactCount);
  while (range.x < range.y) {
    let middle = (range.x + range.y) / 2;
    range = select(vec2u(range.x, middle), vec2u(middle + 1, range.y), link_pair(contactAt(body, middle)) < pair);
  }
  return contactAt(body, range.x);
}

// That of any contact in the last step. See `LOAD_MEMORY`.
fn heaviestLoadOf(body: u32) -> f32 {
  let state = body_state(body);
  var load = 0.0;
  for (var slot = thread; slot < state_historyCount(state); slot += THREADS) {
    load = max(load, history_pressure(body_history(body) + slot * HISTORY_SIZE));
  }
  load = -leastOf(vec3f(-load)).x;
  return clamp((1 - header_h(HEADER) / LOAD_MEMORY) * state_heaviestLoad(state), load, LOAD_SWING * load);
}

// Goes through this workgroup's tests, and returns the slot after its last contact. Only those that fit are written.
fn findContacts(body: u32, firstSlot: u32, capacity: u32, tests: Part, heaviestLoad: f32) -> u32 {
  let endPair = body_pairs(body) + body_pairCount(body) * PAIR_SIZE;
  var testCount = 0u;
  for (var pair = body_pairs(body); pair < endPair; pair += PAIR_SIZE) {
    testCount += testsOf(body, pair);
  }
  // The tests are counted through all of the pairs, since one pair of small bodies would leave most threads idle.
  let own = rangeOf(tests, testCount);
  var count = firstSlot;
  var pair = body_pairs(body);
  var test = own.x + thread;
  for (var first = own.x; first < own.y; first += THREADS) {
    for (; pair + PAIR_SIZE < endPair && test >= testsOf(body, pair); pair += PAIR_SIZE) {
      test -= testsOf(body, pair);
    }
    var candidate = findCandidate(body, pair, test);
    candidate.gap -= body_skin(body);
    var motion = vec3f();
    if (candidate.exists) {
      candidate.gap += excusedOverlap(body, pair, candidate);
      motion = expectedMotion(body, pair, candidate);
    }
    let isKept = candidate.exists && first + thread < own.y
      && candidate.gap + min(dot(candidate.normal, motion), 0) <= marginOf(body)
      && !isSnag(body, pair, candidate.own, heaviestLoad);
    let rank = rankAmong(isKept);
    let slot = count + rank.own;
    if (isKept && slot < capacity) {
      writeContact(body, pair, slot, candidate, motion, heaviestLoad);
    }
    count += rank.total;
    test += THREADS;
  }
  return count;
}

// The contacts that the parts before `end` have counted.
fn contactsBefore(body: u32, end: u32) -> u32 {
  var count = 0.0;
  for (var other = thread; other < end; other += THREADS) {
    count += part_contacts(partAt(body, other));
  }
  return u32(sumOfScalar(count));
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  mentionBuffers();
  thread = lane;
  let body = header_bodies(HEADER) + group.x * BODY_SIZE;
  let endPair = body_pairs(body) + body_pairCount(body) * PAIR_SIZE;
  let heaviestLoad = heaviestLoadOf(body);
  var count = 0u;
  if (body_parts(body) > 1) {
    // spread/detect.wgsl has written them.
    count = contactsBefore(body, body_parts(body));
  } else {
    count = findContacts(body, 0, body_contactCapacity(body), Part(0, 1), heaviestLoad);
  }
  // The others may still be writing contacts, and reading the state, whose counts share their vectors.
  synchronise();
  let contactCount = min(count, body_contactCapacity(body));
  for (var own = body_pairs(body) + thread * PAIR_SIZE; own < endPair; own += THREADS * PAIR_SIZE) {
    set_pairState_firstLink(pair_state(own), firstContactFrom(body, own, contactCount));
    set_pairState_endLink(pair_state(own), firstContactFrom(body, own + PAIR_SIZE, contactCount));
  }
  if (thread == 0) {
    set_state_wantedContacts(body_state(body), count);
    set_state_contactCount(body_state(body), contactCount);
    set_state_heaviestLoad(body_state(body), heaviestLoad);
  }
}
