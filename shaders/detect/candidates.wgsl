// What each test for a contact takes and gives.

// A weighted sum of up to six surface points of one body.
struct Sample {
  count: u32,
  nodes: array<u32, 6>,
  weights: array<f32, 6>,
}

// `own` is on the body, and `far` on the other soft body, if there is one.
struct Candidate {
  exists: bool,
  id: u32,
  own: Sample,
  far: Sample,
  point: vec3f,
  normal: vec3f,
  gap: f32,
  area: f32,
  curvatureRadius: f32,
  anchor: vec3f,
}

fn nodeSample(index: u32) -> Sample {
  return Sample(1, array(index, 0, 0, 0, 0, 0), array(1, 0, 0, 0, 0, 0));
}

fn faceSample(hit: FaceHit) -> Sample {
  let nodes = array(hit.nodes.x, hit.nodes.y, hit.nodes.z, 0, 0, 0);
  return Sample(3, nodes, array(hit.weights.x, hit.weights.y, hit.weights.z, 0, 0, 0));
}

// The sample's position, its inset position and its guessed step.
fn measureSample(body: u32, sample: Sample) -> mat3x3f {
  var sums = mat3x3f();
  for (var place = 0u; place < sample.count; place++) {
    let at = pointAt(body, sample.nodes[place]);
    sums += sample.weights[place] * mat3x3f(surfacePoint_position(at), surfacePoint_inset(at), surfacePoint_step(at));
  }
  return sums;
}

// What a body tests against a rigid shape: its points, and then a sheet's edges or a solid's curved faces.
fn shapeSamplesOf(body: u32) -> u32 {
  return body_pointCount(body) + select(body_patchCount(body), body_creaseCount(body), isSheetBody(body));
}

// The first place of a sheet's node for `neighbourAt`, and the one after its last. Each of its triangles has two.
fn neighbourPlaces(body: u32, index: u32) -> vec2u {
  return 2 * vec2u(restNode_firstUse(restNodeAt(body, index)), restNode_endUse(restNodeAt(body, index)));
}

fn neighbourAt(body: u32, place: u32) -> u32 {
  let used = restIndex(body_uses(body) + place / 2);
  return memberOf(body, used / 3, (used + 1 + place % 2) % 3);
}

fn marginOf(body: u32) -> f32 {
  return body_margin(body);
}

// The contact's record from the last step, or 0. The history is in the order of pairs' ids, and then of candidates.
fn pastOf(body: u32, pair: u32, candidate: u32) -> u32 {
  var low = 0u;
  var high = state_historyCount(body_state(body));
  while (low < high) {
    let middle = (low + high) / 2;
    let past = body_history(body) + middle * HISTORY_SIZE;
    let isSamePair = history_pair(past) == pair_id(pair);
    if (isSamePair && history_candidate(past) == candidate) {
      return past;
    }
    if (select(history_pair(past) < pair_id(pair), history_candidate(past) < candidate, isSamePair)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return 0;
}

// The normal force that a contact bore when the last step ended.
fn loadOf(past: u32) -> f32 {
  return select(0, history_pressure(past), past != 0);
}

// The translation and the turn from Havok's copy of a dynamic body to the solver's. See `moveByOffset` in
// cpu/wasm/detect/shape-search.ts.
fn rigidOffset(pair: u32) -> mat2x3f {
  let rigid = pair_other(pair);
  if (rigid == 0) {
    return mat2x3f();
  }
  return mat2x3f(node_position(nodeAt(rigid, 0)), node_position(nodeAt(rigid, 1)));
}

// Where the solver has a point of the shape that Havok has at `place`.
fn shapePlace(pair: u32, place: vec3f) -> vec3f {
  let offset = rigidOffset(pair);
  return place + offset[0] + turnChange(offset[1], place - pair_centre(pair));
}

fn shapeCentre(pair: u32) -> vec3f {
  return pair_centre(pair) + rigidOffset(pair)[0];
}

// Takes a direction out of the shape's frame.
fn fromShape(pair: u32, direction: vec3f) -> vec3f {
  return turned(rigidOffset(pair)[1], pair_rotation(pair) * direction);
}

fn shapeRotation(pair: u32) -> mat3x3f {
  return rotationOf(rigidOffset(pair)[1]) * pair_rotation(pair);
}

fn havokTravel(pair: u32, point: vec3f) -> vec3f {
  return pair_travel(pair) + cross(pair_turn(pair), point - shapeCentre(pair));
}

fn shapeTravel(pair: u32, point: vec3f) -> vec3f {
  let rigid = pair_other(pair);
  if (rigid == 0) {
    return havokTravel(pair, point);
  }
  return havokTravel(pair, point) + node_step(nodeAt(rigid, 0)) + cross(node_step(nodeAt(rigid, 1)), point - shapeCentre(pair));
}

fn reachTo(motion: vec3f, body: u32) -> f32 {
  let h = header_h(HEADER);
  let state = body_state(body);
  return length(max(motion - h * state_minVelocity(state), h * state_maxVelocity(state) - motion));
}

// Whether a point's travel differs from that of a body's centre by more than the margin.
fn isFastFor(body: u32, travel: vec3f, margin: f32) -> bool {
  let state = body_state(body);
  return distance(travel, header_h(HEADER) * (state_minVelocity(state) + state_maxVelocity(state)) / 2) > margin;
}

fn isWithin(point: vec3f, body: u32, reach: f32) -> bool {
  return all(point >= state_min(body_state(body)) - reach) && all(point <= state_max(body_state(body)) + reach);
}

// Where a measured sample's inset starts, the way out to its surface, and its travel, all in the shape's frame.
fn pathInShape(pair: u32, sums: mat3x3f) -> mat3x3f {
  let start = sums[1] - shapePlace(pair, pair_position(pair));
  return transpose(shapeRotation(pair)) * mat3x3f(start, sums[0] - sums[1], sums[2] - shapeTravel(pair, sums[0]));
}
