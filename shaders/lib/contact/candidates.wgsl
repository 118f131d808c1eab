// The three ways of touching: a point against a shape, a shape's feature against a face, and a node against a face.
// The twin of shape-contacts.ts and soft-contacts.ts in cpu/wasm/detect/.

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
  let start = sums[1] - rigidOffset(pair, sums[0]) - pair_position(pair);
  return transpose(pair_rotation(pair)) * mat3x3f(start, sums[0] - sums[1], sums[2] - shapeTravel(pair, sums[0]));
}

// The point of a curved face that will be lowest over the shape, whose barycentric coordinates go to `anchor`. It has no
// nodes if there is none to speak of.
fn lowestSample(body: u32, pair: u32, face: u32, id: u32, anchor: ptr<function, vec3f>) -> Sample {
  let corners = vec3u(curvedFace_corners(face));
  let middles = vec3u(curvedFace_middles(face));
  let nodes = array(corners.x, corners.y, corners.z, middles.x, middles.y, middles.z);
  var sample = Sample(6, nodes, array(0, 0, 0, 1.0 / 3, 1.0 / 3, 1.0 / 3));
  let sums = measureSample(body, sample);
  let path = pathInShape(pair, sums);
  let reach = length(path[2]) + marginOf(body) + distance(sums[0], node_position(nodeAt(body, corners.x)));
  let nearest = shapeDistance(pair_shape(pair), path[0], reach);
  if (nearest.w >= reach) {
    return Sample();
  }
  let past = pastOf(body, pair, id);
  let isHeld = loadOf(past) > 0;
  // A contact dents its face, and if it then moved to the lowest point it would jump about for ever.
  let mu = body_mu(body) - body_viscousMu(body);
  let dent = DENT * curvedFace_bulge(face) + loadOf(past) / (mu * body_spacing(body));
  // Held back like that, it would trail a rolling ball and drive it on. So the ball is first rolled on by as much, and
  // by its material's retardation time.
  let lead = dent / curvedFace_bulge(face) + body_viscousMu(body) / mu;
  let roll = f32(isHeld) * lead * (header_h(HEADER) * state_spin(body_state(body)) - pair_turn(pair));
  let normal = pair_rotation(pair) * nearest.xyz;
  var heights = mat2x3f();
  for (var place = 0; place < 6; place++) {
    let node = nodeAt(body, sample.nodes[place]);
    heights[place / 3][place % 3] = dot(normal + cross(normal, roll), node_position(node) - sums[0] + node_step(node));
  }
  heights = addBowl(heights, dent, select(vec3f(1.0 / 3), history_anchor(past), isHeld));
  let at = lowestOnPatch(heights[0], heights[1]);
  *anchor = at;
  let cornerWeights = at * (2 * at - 1);
  let middleWeights = 4 * at * at.yzx;
  sample.weights = array(cornerWeights.x, cornerWeights.y, cornerWeights.z, middleWeights.x, middleWeights.y, middleWeights.z);
  // A corner has its own contact.
  sample.count = select(0u, 6u, isHeld || all(at < vec3f(1)));
  return sample;
}

// Whether a mesh lies between a sheet's node and most of its neighbours. `plane` is the mesh's, from the node.
fn isCutOff(body: u32, pair: u32, index: u32, plane: vec4f) -> bool {
  let restNode = restNodeAt(body, index);
  let point = surfacePoint_position(pointAt(body, index));
  let start = pathInShape(pair, mat3x3f(point, point, vec3f()))[0];
  // Each triangle at the node has two of them.
  let first = 2 * restNode_firstUse(restNode);
  let end = 2 * restNode_endUse(restNode);
  var parted = 0u;
  for (var place = first; place < end; place++) {
    let used = restIndex(body_uses(body) + place / 2);
    let neighbour = memberOf(body, used / 3, (used + 1 + place % 2) % 3);
    let arm = surfacePoint_position(pointAt(body, neighbour)) - point;
    if (dot(plane, vec4f(arm, 1)) < 0 && shapeFirstCrossing(pair_shape(pair), start, arm * pair_rotation(pair)).w > 0) {
      let past = pastOf(body, pair, neighbour * PLANES_PER_NODE);
      parted += u32(past == 0 || dot(history_normal(past), plane.xyz) < 0);
    }
  }
  return 2 * parted > end - first;
}

fn sampleAgainstShape(body: u32, pair: u32, sample: Sample, id: u32, round: u32, anchor: vec3f) -> Candidate {
  let sums = measureSample(body, sample);
  let local = findPlane(pair_shape(pair), pathInShape(pair, sums), marginOf(body) + INSET * body_spacing(body), round);
  var normal = pair_rotation(pair) * local.xyz;
  var gap = local.w + dot(normal, sums[0] - sums[1]);
  if (local.w < HUGE && round == 0) {
    let past = pastOf(body, pair, id);
    if (past != 0 && (history_trueDepth(past) > 0 || gap < 0) && dot(normal, history_normal(past)) < -SAME_PLANE) {
      normal = history_normal(past);
      gap = body_skin(body) - history_trueDepth(past);
    } else if (isSheetBody(body) && isSheet(pair_shape(pair)) && isCutOff(body, pair, sample.nodes[0], vec4f(normal, gap))) {
      normal = -normal;
      gap = -gap;
    }
  }
  let area = restPoint_area(restPointAt(body, sample.nodes[sample.count - 1]));
  let middle = (state_min(body_state(body)) + state_max(body_state(body))) / 2;
  let isBodyBehind = gap + dot(normal, middle - sums[0]) < -marginOf(body);
  let canHook = !isSheetBody(body) && (isSheet(pair_shape(pair)) || !isThin(body));
  let isHooked = canHook && dot(normal, sums[0] - sums[1]) >= 0 && isBodyBehind;
  return Candidate(local.w < HUGE && !isHooked, id, sample, Sample(), sums[0], normal, gap, area, 0, anchor);
}

// Of a sphere's contacts, which begin at `first`: the one that had a face in the last step, or else the least loaded.
fn placeFor(body: u32, pair: u32, first: u32, face: u32) -> u32 {
  var spare = 0u;
  var least = HUGE;
  for (var place = 0u; place < FACES_PER_FEATURE; place++) {
    let past = pastOf(body, pair, first + place);
    let rank = select(loadOf(past), -1, past != 0 && u32(history_anchor(past).x) == face);
    spare = select(spare, place, rank < least);
    least = min(least, rank);
  }
  return spare;
}

// Whether a corner that pushes along `normal` has gone through the face that it hit at `point`. See `hasPierced` and
// `pointsOut` in cpu/wasm/detect/shape-contacts.ts.
fn hasPierced(body: u32, pair: u32, past: u32, corner: vec3f, point: vec3f, normal: vec3f) -> bool {
  if (isSheet(pair_shape(pair))) {
    return isSheetBody(body) && loadOf(past) > 0 && dot(normal, history_normal(past)) < FACING;
  }
  let spacing = body_spacing(body);
  let probe = select(corner + spacing * normal, point, isSheetBody(body));
  let nearest = shapeDistance(pair_shape(pair), pathInShape(pair, mat3x3f(probe, probe, vec3f()))[0], spacing);
  return select(nearest.w <= spacing / 2, nearest.w < 0 && dot(normal, pair_rotation(pair) * nearest.xyz) < 0, isSheetBody(body));
}

// Each face that bears a sphere's load keeps its `place`, and the nearest takes a spare one.
fn featureAgainstFaces(body: u32, pair: u32, feature: u32, place: u32) -> Candidate {
  let spacing = body_spacing(body);
  let centre = feature_centre(feature);
  let radius = feature_radius(feature);
  let start = centre + rigidOffset(pair, centre);
  let travel = shapeTravel(pair, centre);
  let reach = radius + reachTo(travel, body) + marginOf(body);
  var query = start;
  // See `isBlunt` in cpu/wasm/detect/shape-contacts.ts.
  let isBlunt = 4 * radius * body_skin(body) > spacing * spacing;
  let isRound = radius + body_skin(body) > 0;
  if (!isWithin(query, body, reach) || (!isRound && place > 0) || isBlunt) {
    return Candidate();
  }
  let isFast = isFastFor(body, travel, marginOf(body));
  let search = FaceSearch(isFast, radius, CLEARANCE * marginOf(body), reach + spacing, vec3f(), NO_NODE, NO_FACE);
  var hit = findFaceAhead(body, &query, travel, search);
  let first = shapeSamplesOf(body) * PLANES_PER_NODE + feature_index(feature) * FACES_PER_FEATURE;
  if (isRound && hit.isFound && place != placeFor(body, pair, first, hit.face)) {
    let past = pastOf(body, pair, first + place);
    if (loadOf(past) <= 0) {
      return Candidate();
    }
    hit = hitOn(body, u32(history_anchor(past).x), query);
  }
  hit.weights = liftedWeights(body, hit, query);
  let slant = select(0, dot(hit.offset, hit.normal) / 2, hasNoInside(body));
  let isOver = hit.isInside || length(reject(hit.offset, hit.normal)) <= radius + body_skin(body) + slant + FEATURE_OVERHANG * spacing;
  var normal = -select(hit.normal, unitOrZero(hit.offset), isRound && dot(hit.offset, hit.normal) > 0);
  if (radius == 0 && hit.isFound && hasPierced(body, pair, pastOf(body, pair, first + place), start, query - hit.offset, normal)) {
    if (!isSheetBody(body)) {
      return Candidate();
    }
    normal = -normal;
  }
  let point = measureSample(body, faceSample(hit))[0];
  let gap = dot(normal, point - start) - radius;
  let area = select(spacing * spacing, pair_area(pair), hasNoInside(body) && radius == 0);
  let anchor = vec3f(f32(hit.face), 0, 0);
  return Candidate(hit.isFound && isOver, first + place, faceSample(hit), Sample(), point, normal, gap, area, radius, anchor);
}

fn nodeAgainstFaces(body: u32, pair: u32, index: u32) -> Candidate {
  let other = pair_other(pair);
  let isSelf = other == body;
  let spacing = body_spacing(other);
  let own = measureSample(body, nodeSample(index));
  let point = own[0];
  var query = own[1] + pair_position(pair);
  var reach = reachTo(own[2], other) + marginOf(body) + INSET * (spacing + body_spacing(body));
  if (!isWithin(query, other, reach)) {
    return Candidate();
  }
  if (!isSelf && isWithin(query, other, 0)) {
    reach += body_radius(other);
  }
  let past = pastOf(body, pair, index);
  let heldFace = select(NO_FACE, u32(history_anchor(past).x), loadOf(past) > 0 && !isThin(other));
  let isFast = isFastFor(other, own[2], marginOf(body));
  let facing = unitOrZero(point - own[1]);
  let search = FaceSearch(isFast, 0, CLEARANCE * marginOf(body), reach, facing, select(NO_NODE, index, isSelf), heldFace);
  let hit = findFaceAhead(other, &query, own[2], search);
  let height = dot(hit.offset, hit.normal);
  let isOver = length(reject(hit.offset, hit.normal)) <= NODE_OVERHANG * spacing + abs(height) / 2;
  let deepest = select(marginOf(body), 0, isThin(body));
  let touches = select(hit.isInside || (isOver && (height >= 0 || hit.face == heldFace)), isOver && height >= -deepest, isSelf);
  var gap = dot(hit.normal, point + pair_position(pair) - measureSample(other, faceSample(hit))[0]);
  if (hit.isFound && touches && gap < 0 && !isSelf && !hit.isInside && !isThin(other)) {
    let depth = depthInside(other, point + pair_position(pair), MARGIN * spacing - gap);
    gap = max(gap, -max(depth, select(0, history_depth(past), past != 0)));
  }
  let area = restPoint_area(restPointAt(body, index)) / 2;
  let anchor = vec3f(f32(hit.face), 0, 0);
  return Candidate(hit.isFound && touches, index, nodeSample(index), faceSample(hit), point, hit.normal, gap, area, 0, anchor);
}
