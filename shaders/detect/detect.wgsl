// One workgroup a body: finds its contacts, lists them in a fixed order, and gives each its history.

fn roundsOf(pair: u32) -> u32 {
  if (pair_isSoft(pair) && isSheetBody(pair_other(pair))) {
    return SHEET_SLOTS;
  }
  return select(1u, PLANES_PER_NODE, !pair_isSoft(pair) && isSheet(pair_shape(pair)));
}

fn samplesOf(body: u32, pair: u32) -> u32 {
  if (pair_isSoft(pair)) {
    return body_surfaceCount(body) + body_creaseCount(body) + midpointsOf(body, pair);
  }
  return shapeSamplesOf(body);
}

fn testsOf(body: u32, pair: u32) -> u32 {
  return roundsOf(pair) * samplesOf(body, pair) + pair_featureCount(pair) * FACES_PER_FEATURE;
}

// `index` counts the surface's nodes, then its creases, and then its midpoints.
fn findSoftCandidate(body: u32, pair: u32, index: u32, slot: u32) -> Candidate {
  let isAgainstSheet = isSheetBody(pair_other(pair));
  let afterNodes = index - body_surfaceCount(body);
  var id = body_pointCount(body) + afterNodes;
  var sample: Sample;
  if (index < body_surfaceCount(body)) {
    id = restIndex(body_surfaceNodes(body) + index);
    if (isAgainstSheet) {
      return nodeAgainstSheet(body, pair, id, slot);
    }
    sample = nodeSample(id);
  } else if (afterNodes >= body_creaseCount(body)) {
    sample = midpointSample(body, pair, afterNodes - body_creaseCount(body), id);
  } else if (isAgainstSheet == isSheetBody(body)) {
    if (isAgainstSheet) {
      return edgeAgainstSheet(body, pair, afterNodes, slot);
    }
    return creaseAgainstCreases(body, pair, afterNodes);
  }
  if (sample.count == 0) {
    return Candidate();
  }
  return sampleAgainstFaces(body, pair, sample, id);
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
    return findSoftCandidate(body, pair, index, test % rounds);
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
