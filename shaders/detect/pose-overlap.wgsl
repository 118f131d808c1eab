// See `DEEPEST_PRESS` in contact/settings.ts. The twin of cpu/wasm/detect/pose-overlap.ts.

// A sample's offset from its targets when the step begins, their travel, and in x how far it may be pressed from them.
fn measurePose(body: u32, sample: Sample) -> mat3x3f {
  var sums = mat3x3f();
  for (var place = 0u; place < sample.count; place++) {
    let own = targetAt(body, sample.nodes[place]);
    let offset = node_position(nodeAt(body, sample.nodes[place])) - nodeTarget_position(own) + nodeTarget_travel(own);
    let weight = sample.weights[place];
    let give = abs(weight) * DEEPEST_PRESS * nodeTarget_depth(own) * body_radius(body);
    sums += mat3x3f(weight * offset, weight * nodeTarget_travel(own), vec3f(give, 0, 0));
  }
  return sums;
}

// How much of a contact's overlap is let be, because only animation moves its two sides and their flesh has no more to give.
fn excusedOverlap(body: u32, pair: u32, candidate: Candidate) -> f32 {
  let other = pair_other(pair);
  if (!isPosed(body) || pair_modulus(pair) == 0 || (other != 0 && !(pair_isSoft(pair) && isPosed(other)))) {
    return 0;
  }
  let own = measurePose(body, candidate.own);
  let far = measurePose(other, candidate.far);
  let offset = own[0] - far[0];
  let travel = own[1] - select(havokTravel(pair, candidate.point), far[1], pair_isSoft(pair));
  let posedGap = candidate.gap + dot(candidate.normal, travel - offset);
  let give = own[2].x + far[2].x;
  // What has been dragged aside has that much less to give, so friction lets go of it.
  let left = max(give - length(reject(offset, candidate.normal)), 0);
  return max(-posedGap - select(HELD_PRESS * body_spacing(body), left, give > 0), 0);
}
