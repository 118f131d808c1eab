// A body's nodes, midpoints and sharp edges against a soft body's faces and sharp edges.
// The twin of soft-contacts.ts and crossing.ts in cpu/wasm/detect/.

fn midpointsOf(body: u32, pair: u32) -> u32 {
  return select(body_midpointCount(body), 0, pair_other(pair) == body || hasNoInside(pair_other(pair)));
}

fn wasNear(body: u32, pair: u32, id: u32) -> bool {
  let past = pastOf(body, pair, id);
  return past != 0 && history_trueDepth(past) > -MIDPOINT_REACH * body_spacing(body);
}

// It has no nodes unless it was nearly touching in the last step, or is beside a node that was.
fn midpointSample(body: u32, pair: u32, index: u32, id: u32) -> Sample {
  let nodes = vec4u(rest[body_midpointNodes(body) + 2 * index]);
  if (!wasNear(body, pair, nodes.x) && !wasNear(body, pair, nodes.y) && !wasNear(body, pair, id)) {
    return Sample();
  }
  let weights = rest[body_midpointWeights(body) + 2 * index];
  return Sample(
    select(5u, 3u, weights.w == 0),
    array(nodes.x, nodes.y, nodes.z, nodes.w, u32(rest[body_midpointNodes(body) + 2 * index + 1].x), 0),
    array(weights.x, weights.y, weights.z, weights.w, rest[body_midpointWeights(body) + 2 * index + 1].x, 0),
  );
}

// The search was among flat triangles, and a solid's true face is curved.
fn hitSample(body: u32, hit: FaceHit, normal: ptr<function, vec3f>) -> Sample {
  *normal = hit.normal;
  if (isThin(body)) {
    return faceSample(hit);
  }
  let corners = vec3u(rest[body_triangleFaces(body) + 2 * hit.face].xyz);
  let middles = vec3u(rest[body_triangleFaces(body) + 2 * hit.face + 1].xyz);
  let at = placeOnPatch(hit.weights, corners.x == hit.nodes.x);
  let curved = patchNormal(trueCorners(body, corners), trueCorners(body, middles), at);
  *normal = select(hit.normal, curved, dot(curved, hit.normal) > CREASE);
  return patchSample(corners, middles, at);
}

fn sampleAgainstFaces(body: u32, pair: u32, sample: Sample, id: u32) -> Candidate {
  let other = pair_other(pair);
  let isSelf = other == body;
  let spacing = body_spacing(other);
  let own = measureSample(body, sample);
  let point = own[0];
  var query = own[1] + pair_position(pair);
  var reach = reachTo(own[2], other) + marginOf(body) + INSET * (spacing + body_spacing(body));
  if (!isWithin(query, other, reach)) {
    return Candidate();
  }
  if (!isSelf && isWithin(query, other, 0)) {
    reach += body_radius(other);
  }
  let past = pastOf(body, pair, id);
  let heldFace = select(NO_FACE, u32(history_anchor(past).x), loadOf(past) > 0 && !isThin(other));
  let isFast = isFastFor(other, own[2], marginOf(body));
  let facing = unitOrZero(point - own[1]);
  let search = FaceSearch(isFast, 0, CLEARANCE * marginOf(body), reach, facing, select(NO_NODE, id, isSelf), heldFace);
  let hit = findFaceAhead(other, &query, own[2], search);
  let height = dot(hit.offset, hit.normal);
  let overhang = length(reject(hit.offset, hit.normal));
  let isOver = overhang <= NODE_OVERHANG * spacing + abs(height) / 2;
  let deepest = select(marginOf(body), 0, isThin(body));
  let touches = select(hit.isInside || (isOver && (height >= 0 || hit.face == heldFace)), isOver && height >= -deepest, isSelf);
  var normal: vec3f;
  let face = hitSample(other, hit, &normal);
  let far = measureSample(other, face);
  var gap = dot(normal, point + pair_position(pair) - far[0]) + f32(sample.count > 1) * MIDPOINT_SLACK * body_spacing(body);
  let isClear = sample.count > 1 && gap - max(dot(normal, far[2] - own[2]), 0) > MIDPOINT_REACH * body_spacing(body);
  let exists = hit.isFound && touches && !isClear;
  if (exists && gap < 0 && !isSelf && !hit.isInside && !isThin(other) && overhang > INSET * spacing) {
    let depth = depthInside(other, point + pair_position(pair), MARGIN * spacing - gap);
    gap = max(gap, -max(depth, select(0, history_depth(past), past != 0)));
  }
  let area = restPoint_area(restPointAt(body, sample.nodes[0])) / 2;
  let anchor = vec3f(f32(hit.face), 0, 0);
  return Candidate(exists, id, sample, face, point, normal, gap, area, 0, anchor);
}

fn creaseAt(body: u32, index: u32) -> vec4u {
  return vec4u(rest[body_creases(body) + index]);
}

fn creaseSample(crease: vec4u, share: f32) -> Sample {
  return Sample(2, array(crease.x, crease.y, 0, 0, 0, 0), array(1 - share, share, 0, 0, 0, 0));
}

// The search was among straight creases, and a solid's true edge is curved.
fn curvedCreaseSample(body: u32, index: u32, share: f32) -> Sample {
  let crease = creaseAt(body, index);
  if (hasNoInside(body)) {
    return creaseSample(crease, share);
  }
  let corner = restIndex(body_creaseCorners(body) + index);
  let bend = select(share * (1 - share), 0, corner == crease.y);
  let weights = array(1 - share - bend / 2, share + bend, -bend / 2, 0, 0, 0);
  return Sample(select(2u, 3u, bend > 0), array(crease.x, crease.y, corner, 0, 0, 0), weights);
}

fn areWingsBehind(body: u32, crease: vec4u, normal: vec3f) -> bool {
  let start = surfacePoint_position(pointAt(body, crease.x));
  let along = unitOrZero(surfacePoint_position(pointAt(body, crease.y)) - start);
  let first = unitOrZero(reject(surfacePoint_position(pointAt(body, crease.z)) - start, along));
  let second = unitOrZero(reject(surfacePoint_position(pointAt(body, crease.w)) - start, along));
  return max(dot(first, normal), dot(second, normal)) <= CREASE_SLACK;
}

struct Crossing {
  exists: bool,
  shares: vec2f,
  line: vec3f,
}

// Each crease is given as its two ends.
fn crossingOf(own: mat2x3f, far: mat2x3f) -> Crossing {
  let along = own[1] - own[0];
  let across = far[1] - far[0];
  let product = cross(along, across);
  let square = dot(product, product);
  let shares = product * mat2x3f(cross(far[0] - own[0], across), cross(far[0] - own[0], along)) / max(square, 1e-30);
  let isSteep = square > CROSSING * CROSSING * dot(along, along) * dot(across, across);
  return Crossing(isSteep && all(shares == saturate(shares)), shares, product);
}

fn insetEnds(body: u32, crease: vec4u) -> mat2x3f {
  return mat2x3f(surfacePoint_inset(pointAt(body, crease.x)), surfacePoint_inset(pointAt(body, crease.y)));
}

fn trueEnds(body: u32, crease: vec4u) -> mat2x3f {
  return mat2x3f(surfacePoint_position(pointAt(body, crease.x)), surfacePoint_position(pointAt(body, crease.y)));
}

fn creaseAgainstCreases(body: u32, pair: u32, index: u32) -> Candidate {
  let other = pair_other(pair);
  let own = creaseAt(body, index);
  let id = body_pointCount(body) + index;
  let shift = mat2x3f(pair_position(pair), pair_position(pair));
  let ends = insetEnds(body, own) + shift;
  let restStart = restPoint_position(restPointAt(body, own.x));
  var nearest = reachTo(surfacePoint_step(pointAt(body, own.x)), other) + marginOf(body);
  let count = select(0, body_creaseCount(other), isWithin(ends[0], other, nearest + distance(ends[0], ends[1])));
  var past = 0u;
  if (count > 0 && !isThin(body) && !isThin(other)) {
    past = pastOf(body, pair, id);
  }
  var found = Candidate();
  var foundShares = vec2f();
  // A contact under load lasts until the creases slide off each other, or it would come and go as it moved them.
  for (var turn = -i32(loadOf(past) > 0); turn < i32(count); turn++) {
    let isHeld = turn < 0;
    let place = select(u32(turn), u32(history_anchor(past).x), isHeld);
    let far = creaseAt(other, place);
    let farEnds = insetEnds(other, far);
    var crossing = crossingOf(ends, farEnds);
    if (!crossing.exists && past != 0) {
      crossing = crossingOf(trueEnds(body, own) + shift, trueEnds(other, far));
    }
    if (!crossing.exists) {
      continue;
    }
    let shares = crossing.shares;
    let outward = dot(crossing.line, surfacePoint_position(pointAt(other, far.x)) - farEnds[0]);
    let normal = select(1.0, -1.0, outward < 0) * normalize(crossing.line);
    let point = measureSample(body, creaseSample(own, shares.x))[0];
    let gap = dot(normal, point + pair_position(pair) - measureSample(other, creaseSample(far, shares.y))[0]);
    let isNeighbour = other == body && distance(restStart, restPoint_position(restPointAt(body, far.x))) < 2 * body_spacing(body);
    let isNearer = abs(gap) < nearest && gap > -min(body_creaseDepth(body), body_creaseDepth(other));
    if (isHeld || (isNearer && !isNeighbour && areWingsBehind(body, own, -normal) && areWingsBehind(other, far, normal))) {
      nearest = abs(gap);
      foundShares = shares;
      found.exists = true;
      found.normal = normal;
      found.anchor.x = f32(place);
    }
    if (isHeld) {
      break;
    }
  }
  if (found.exists) {
    found.id = id;
    found.own = curvedCreaseSample(body, index, foundShares.x);
    found.far = curvedCreaseSample(other, u32(found.anchor.x), foundShares.y);
    found.point = measureSample(body, found.own)[0];
    found.gap = dot(found.normal, found.point + pair_position(pair) - measureSample(other, found.far)[0]);
    found.area = select(restPoint_area(restPointAt(body, own.x)), pair_area(pair), isThin(body)) / 2;
  }
  return found;
}
