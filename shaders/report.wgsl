// What the host is told of each soft body, and what its contacts leave to the next step. The twin of cpu/wasm/report.ts.

fn keepHistory(body: u32, slot: u32) {
  let link = contactAt(body, slot);
  let past = body_nextHistory(body) + slot * HISTORY_SIZE;
  let motion = link_values(link)[0];
  set_history_pair(past, pair_id(link_pair(link)));
  set_history_candidate(past, link_candidate(link));
  set_history_depth(past, contactDepth(link, motion));
  set_history_trueDepth(past, history_depth(past) + link_withheld(link));
  set_history_pressure(past, normalForce(link, motion).x);
  set_history_normal(past, link_normal(link));
  set_history_shear(past, rewoundShear(link, motion));
  set_history_slip(past, link_slip(link));
  set_history_anchor(past, link_anchor(link));
  let slack = f32(link_wasTouching(link) && pair_modulus(link_pair(link)) > 0) * TOUCH_SLACK * body_spacing(body);
  set_history_isTouching(past, history_depth(past) > -slack);
  let isNewTouch = history_pressure(past) > 0 && !pairState_wasPressed(pair_state(link_pair(link)));
  let isRebounding = pair_rebound(link_pair(link)) * link_pastApproach(link) * history_pressure(past) > 0 && !link_wasRebounding(link);
  let isBlow = isNewTouch && link_approach(link) > REBOUND_SPEED;
  set_history_isRebounding(past, isRebounding);
  set_history_approach(past, select(f32(isRebounding) * link_pastApproach(link), link_approach(link), isBlow));
}

// The sums over the contacts of one result. `place` holds the point and the shares, and the normal and the speed.
struct Tally {
  count: u32,
  force: f32,
  seed: vec3f,
  place: mat2x4f,
}

fn reportPair(body: u32, pair: u32, contactCount: u32) {
  let first = pairState_firstLink(pair_state(pair));
  let end = min(pairState_endLink(pair_state(pair)), contactAt(body, contactCount));
  var tallies: array<Tally, NORMALS_PER_PAIR>;
  for (var link = first; link < end; link += LINK_SIZE) {
    let past = body_nextHistory(body) + (link - body_contacts(body)) / LINK_SIZE * HISTORY_SIZE;
    if (!history_isTouching(past)) {
      continue;
    }
    let normal = link_normal(link);
    var index = 0u;
    while (index + 1 < pair_resultCount(pair) && tallies[index].count > 0 && dot(tallies[index].seed, normal) <= CREASE) {
      index++;
    }
    // Where there is a load, what only touches hardly counts.
    let share = history_pressure(past) + 1e-7 * pair_mass(pair);
    tallies[index].seed = select(tallies[index].seed, normal, tallies[index].count == 0);
    tallies[index].count++;
    tallies[index].force += link_acted(link);
    tallies[index].place += share * mat2x4f(vec4f(link_point(link), 1), vec4f(normal, link_approach(link)));
  }
  for (var index = 0u; index < pair_resultCount(pair); index++) {
    let output = pair_report(pair) + index * PAIR_REPORT_SIZE;
    let place = tallies[index].place * (1 / max(tallies[index].place[0].w, 1e-30));
    set_pairReport_count(output, tallies[index].count);
    set_pairReport_force(output, max(tallies[index].force, 0));
    set_pairReport_speed(output, place[1].w);
    set_pairReport_point(output, place[0].xyz);
    set_pairReport_normal(output, unitOrZero(place[1].xyz));
  }
}

fn reportBody(body: u32, motion: Motion) {
  let state = body_state(body);
  let output = body_report(body);
  set_bodyReport_wantedContacts(output, state_wantedContacts(state));
  set_bodyReport_droppedContacts(output, state_wantedContacts(state) - state_contactCount(state));
  set_bodyReport_centre(output, motion.centre);
  set_bodyReport_velocity(output, motion.velocity);
  set_bodyReport_angularVelocity(output, motion.angularVelocity);
  set_bodyReport_fit(output, motion.fit);
  set_bodyReport_min(output, state_min(state));
  set_bodyReport_max(output, state_max(state));
  set_bodyReport_minVelocity(output, state_minVelocity(state));
  set_bodyReport_maxVelocity(output, state_maxVelocity(state));
}
