// One workgroup a body: finds its contacts, lists them in a fixed order, and gives each its history.

// The two sides' relative motion under the first guess.
fn expectedMotion(body: u32, pair: u32, candidate: Candidate) -> vec3f {
  var motion = vec3f();
  if (candidate.node != NO_NODE) {
    motion = node_step(nodeAt(body, candidate.node));
  }
  let owner = select(body, pair_other(pair), pair_isSoft(pair));
  for (var corner = 0; corner < 3 && candidate.face.isFound; corner++) {
    let step = candidate.face.weights[corner] * node_step(nodeAt(owner, candidate.face.nodes[corner]));
    motion += select(step, -step, pair_isSoft(pair));
  }
  if (!pair_isSoft(pair)) {
    motion -= shapeTravel(pair, candidate.point);
  }
  return motion;
}

fn addEntry(link: u32, body: u32, index: u32, weight: f32, arm: vec3f) {
  writeEntry(link_endEntry(link), link, body, index, 0, weight, arm);
  set_link_endEntry(link, link_endEntry(link) + ENTRY_SIZE);
}

fn writeContact(body: u32, pair: u32, slot: u32, candidate: Candidate, motion: vec3f) {
  let link = body_contacts(body) + slot * LINK_SIZE;
  let other = pair_other(pair);
  let entries = body_contactEntries(body) + slot * CONTACT_ENTRIES * ENTRY_SIZE;
  set_link_entries(link, entries);
  set_link_endEntry(link, entries);
  if (candidate.node != NO_NODE) {
    addEntry(link, body, candidate.node, 1, vec3f());
  }
  for (var corner = 0; corner < 3 && candidate.face.isFound; corner++) {
    let weight = candidate.face.weights[corner];
    addEntry(link, select(body, other, pair_isSoft(pair)), candidate.face.nodes[corner], select(weight, -weight, pair_isSoft(pair)), vec3f());
  }
  if (!pair_isSoft(pair) && other != 0) {
    addEntry(link, other, 0, -1, vec3f());
    addEntry(link, other, 1, 0, pair_centre(pair) + node_position(nodeAt(other, 0)) - candidate.point);
  }
  set_link_isRow(link, false);
  set_link_isWide(link, false);
  set_link_firstBody(link, body);
  set_link_secondBody(link, other);
  set_link_base(link, mat2x3f(-havokTravel(pair, candidate.point), vec3f()));
  set_link_pair(link, pair);
  set_link_candidate(link, candidate.id);
  set_link_point(link, candidate.point);
  set_link_normal(link, candidate.normal);
  configureContact(link, pair, candidate.area, candidate.curvatureRadius, motion);

  let past = pastOf(body, pair, candidate.id);
  let isKnown = past != 0;
  let earned = select(0, max(history_depth(past), 0), isKnown) + RELEASE_RATE * body_spacing(body) * header_h(HEADER);
  set_link_gap(link, max(candidate.gap, -earned));
  set_link_pressure(link, select(0, history_pressure(past), isKnown));
  set_link_pastPressure(link, link_pressure(link));
  set_link_shear(link, select(vec3f(), reject(history_shear(past), candidate.normal), isKnown));
  set_link_slip(link, select(vec3f(), history_slip(past), isKnown));
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  mentionBuffers();
  thread = lane;
  let body = header_bodies(HEADER) + group.x * BODY_SIZE;
  var count = 0u;
  for (var pair = body_pairs(body); pair < body_pairs(body) + body_pairCount(body) * PAIR_SIZE; pair += PAIR_SIZE) {
    let rounds = select(1u, PLANES_PER_NODE, !pair_isSoft(pair) && isSheet(pair_shape(pair)));
    let nodeTests = rounds * body_surfaceCount(body);
    for (var first = 0u; first < nodeTests + pair_featureCount(pair); first += THREADS) {
      let test = first + thread;
      var candidate: Candidate;
      if (test < nodeTests) {
        let index = restIndex(body_surfaceNodes(body) + test / rounds);
        if (pair_isSoft(pair)) {
          candidate = nodeAgainstFaces(body, pair, index);
        } else {
          candidate = nodeAgainstShape(body, pair, index, test % rounds);
        }
      } else if (test < nodeTests + pair_featureCount(pair)) {
        candidate = featureAgainstFaces(body, pair, pair_features(pair) + (test - nodeTests) * FEATURE_SIZE);
      }
      var motion = vec3f();
      if (candidate.exists) {
        motion = expectedMotion(body, pair, candidate);
      }
      let isKept = candidate.exists && candidate.gap + min(dot(candidate.normal, motion), 0) <= marginOf(body);
      let rank = rankAmong(isKept);
      if (isKept && count + rank.own < body_contactCapacity(body)) {
        writeContact(body, pair, count + rank.own, candidate, motion);
      }
      count += rank.total;
    }
  }
  if (thread == 0) {
    set_state_wantedContacts(body_state(body), count);
    set_state_contactCount(body_state(body), min(count, body_contactCapacity(body)));
  }
}
