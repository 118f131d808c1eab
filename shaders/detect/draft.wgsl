// Makes a candidate into a contact, which takes up its history. The twin of cpu/wasm/detect/draft.ts.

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
    addEntry(link, other, 1, 0, shapeCentre(pair) - candidate.point);
  }
  set_link_isRow(link, false);
  set_link_isWide(link, false);
  // A point of a turning shape goes round, and not straight on. Along the normal, it is the surface that counts.
  let arm = candidate.point - shapeCentre(pair);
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
  let compliance = 1 / max(link_spring(link) * link_patchRadius(link), 1e-20);
  let sunk = min(select(0, history_depth(past), isKnown), select(HUGE, compliance * link_pressure(link), pair_give(pair) > 0));
  // See `close` in cpu/wasm/detect/draft.ts.
  let releases = candidate.own.count < 6;
  let ease = f32(releases) * max(1 - link_pressure(link) / (RELEASE_ACCELERATION * pair_mass(pair)), 0);
  let spare = max(pair_releasePressure(pair) * candidate.area - link_pressure(link), 0);
  let bearable = select(HUGE, compliance * spare, pair_isSoft(pair));
  let earned = max(sunk, 0) + min(ease * RELEASE_RATE * body_spacing(body) * h, bearable);
  let pastApproach = select(0, history_approach(past), isKnown);
  // The guess gives the mean speed over the step, which a falling body has halfway along.
  let closing = max(-dot(candidate.normal, motion), 0);
  let weight = -f32(other == 0) * dot(body_gravity(body), candidate.normal);
  let gained = state_falling(body_state(body)) * weight * (2 * clamp(candidate.gap, 0, closing) - closing);
  let wasRebounding = isKnown && history_isRebounding(past);
  let fall = select(1.0, 2.0, wasRebounding) * h * max(weight, 0);
  let owed = max(min(pair_rebound(pair) * pastApproach, pastApproach - REBOUND_SPEED), 0);
  var stored = state_energy(body_state(body));
  if (pair_isSoft(pair)) {
    stored += state_energy(body_state(other));
  }
  let rebound = max(sqrt(max(owed * owed - 2 * stored / pair_mass(pair), 0)) - fall, 0);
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
