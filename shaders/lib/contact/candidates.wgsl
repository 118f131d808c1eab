// The three ways of touching: a node against a shape, a shape's feature against a face, and a node against a face.
// The twin of cpu/detection.ts.

// It has a node of the body, or a face, or both. The face is the body's own if it has no node.
struct Candidate {
  exists: bool,
  id: u32,
  node: u32,
  face: FaceHit,
  point: vec3f,
  normal: vec3f,
  gap: f32,
  area: f32,
  curvatureRadius: f32,
}

fn marginOf(body: u32) -> f32 {
  return MARGIN * body_spacing(body);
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

// How far the solver's copy of a dynamic body stands off Havok's, at a point.
fn rigidOffset(pair: u32, point: vec3f) -> vec3f {
  let rigid = pair_other(pair);
  if (rigid == 0) {
    return vec3f();
  }
  return node_position(nodeAt(rigid, 0)) + cross(node_position(nodeAt(rigid, 1)), point - pair_centre(pair));
}

fn havokTravel(pair: u32, point: vec3f) -> vec3f {
  return pair_travel(pair) + cross(pair_turn(pair), point - pair_centre(pair));
}

fn shapeTravel(pair: u32, point: vec3f) -> vec3f {
  let rigid = pair_other(pair);
  if (rigid == 0) {
    return havokTravel(pair, point);
  }
  return havokTravel(pair, point) + node_step(nodeAt(rigid, 0)) + cross(node_step(nodeAt(rigid, 1)), point - pair_centre(pair));
}

fn reachTo(motion: vec3f, body: u32) -> f32 {
  let h = header_h(HEADER);
  let state = body_state(body);
  return length(max(motion - h * state_minVelocity(state), h * state_maxVelocity(state) - motion));
}

fn isWithin(point: vec3f, body: u32, reach: f32) -> bool {
  return all(point >= state_min(body_state(body)) - reach) && all(point <= state_max(body_state(body)) + reach);
}

fn cornersOf(body: u32, nodes: vec3u) -> mat3x3f {
  return mat3x3f(node_position(nodeAt(body, nodes.x)), node_position(nodeAt(body, nodes.y)), node_position(nodeAt(body, nodes.z)));
}

fn nodeAgainstShape(body: u32, pair: u32, index: u32, round: u32) -> Candidate {
  let node = nodeAt(body, index);
  let point = node_position(node);
  let query = node_inset(node);
  let R = pair_rotation(pair);
  let start = (query - rigidOffset(pair, point) - pair_position(pair)) * R;
  let travel = (node_step(node) - shapeTravel(pair, point)) * R;
  let local = findPlane(pair_shape(pair), start, travel, marginOf(body) + INSET * body_spacing(body), round);
  var plane = vec4f(R * local.xyz, local.w);
  let id = index * PLANES_PER_NODE + round;
  if (local.w < HUGE && round == 0 && isSheet(pair_shape(pair))) {
    let past = pastOf(body, pair, id);
    if (past != 0 && history_depth(past) > 0 && dot(plane.xyz, history_normal(past)) < -SAME_PLANE) {
      plane = -plane;
    }
  }
  let gap = plane.w + dot(plane.xyz, point - query);
  return Candidate(local.w < HUGE, id, index, FaceHit(), point, plane.xyz, gap, restNode_area(restNodeAt(body, index)), 0);
}

fn featureAgainstFaces(body: u32, pair: u32, feature: u32) -> Candidate {
  let spacing = body_spacing(body);
  let centre = feature_centre(feature);
  let radius = feature_radius(feature);
  let query = centre + rigidOffset(pair, centre);
  let reach = radius + reachTo(shapeTravel(pair, centre), body) + marginOf(body);
  if (!isWithin(query, body, reach)) {
    return Candidate();
  }
  let hit = findFace(body, query, reach + spacing, vec3f(), NO_NODE);
  let isOver = hit.isInside || length(reject(hit.offset, hit.normal)) <= radius + FEATURE_OVERHANG * spacing;
  let normal = -select(hit.normal, unitOrZero(hit.offset), radius > 0 && dot(hit.offset, hit.normal) > 0);
  let point = cornersOf(body, hit.nodes) * hit.weights;
  let id = body_nodeCount(body) * PLANES_PER_NODE + feature_index(feature);
  return Candidate(hit.isFound && isOver, id, NO_NODE, hit, point, normal, dot(normal, point - query) - radius, spacing * spacing, radius);
}

fn nodeAgainstFaces(body: u32, pair: u32, index: u32) -> Candidate {
  let other = pair_other(pair);
  let isSelf = other == body;
  let spacing = body_spacing(other);
  let node = nodeAt(body, index);
  let point = node_position(node);
  let query = node_inset(node) + pair_position(pair);
  var reach = reachTo(node_step(node), other) + marginOf(body) + INSET * (spacing + body_spacing(body));
  if (!isWithin(query, other, reach)) {
    return Candidate();
  }
  if (!isSelf && isWithin(query, other, 0)) {
    reach += body_radius(other);
  }
  let hit = findFace(other, query, reach, unitOrZero(point - node_inset(node)), select(NO_NODE, index, isSelf));
  let height = dot(hit.offset, hit.normal);
  let isOver = length(reject(hit.offset, hit.normal)) <= NODE_OVERHANG * spacing + abs(height) / 2;
  let touches = select(hit.isInside || (isOver && height >= 0), isOver && height >= -marginOf(body), isSelf);
  let gap = dot(hit.normal, point + pair_position(pair) - cornersOf(other, hit.nodes) * hit.weights);
  return Candidate(hit.isFound && touches, index, index, hit, point, hit.normal, gap, restNode_area(restNodeAt(body, index)) / 2, 0);
}
