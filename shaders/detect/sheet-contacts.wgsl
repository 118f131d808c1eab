// Contacts with a sheet. The twin of approach.ts and sheet-contacts.ts in cpu/wasm/detect/, which explain them.

struct Approach {
  rank: f32,
  normal: vec3f,
  height: f32,
  // Of p over the plane when it is about to touch, and b and c at that time.
  weights: vec3f,
  span: mat2x3f,
}

// The columns are b, c and p.
fn approachOf(start: mat3x3f, change: mat3x3f, thickness: f32) -> Approach {
  let end = start + change;
  let normal = unitOrZero(cross(start[0], start[1]));
  let height = dot(start[2], normal);
  let closing = max(select(1.0, -1.0, height < 0) * (height - dot(end[2], unitOrZero(cross(end[0], end[1])))), 0);
  let then = start + select(0, saturate((abs(height) - thickness) / max(closing, 1e-20)), closing > 0) * change;
  return Approach(abs(height) - closing, normal, height, planeWeights(then[0], then[1], then[2]), mat2x3f(then[0], then[1]));
}

fn thicknessBetween(body: u32, sheet: u32) -> f32 {
  return (body_skin(body) + body_skin(sheet)) * select(1, LAYER_GAP, isSheetBody(body));
}

fn sheetFace(sheet: u32, face: u32) -> vec3u {
  return vec3u(rest[body_triangles(sheet) + face].xyz);
}

fn cornerSteps(sheet: u32, nodes: vec3u) -> mat3x3f {
  let at = vec3u(pointAt(sheet, nodes.x), pointAt(sheet, nodes.y), pointAt(sheet, nodes.z));
  return mat3x3f(surfacePoint_step(at.x), surfacePoint_step(at.y), surfacePoint_step(at.z));
}

fn spanFace(corners: mat3x3f, point: vec3f) -> mat3x3f {
  return mat3x3f(corners[1] - corners[0], corners[2] - corners[0], point - corners[0]);
}

fn spanEdges(start: vec3f, end: vec3f, own: mat2x3f) -> mat3x3f {
  return mat3x3f(end - start, own[0] - own[1], own[0] - start);
}

fn wasPushedThrough(body: u32, pair: u32, first: u32, face: u32, hit: Approach, thickness: f32) -> bool {
  let sheet = pair_other(pair);
  let nodes = sheetFace(sheet, face);
  var isThrough = false;
  for (var slot = 0u; slot < SHEET_SLOTS && abs(hit.height) <= thickness; slot++) {
    let past = pastOf(body, pair, first + slot);
    if (loadOf(past) > 0 && dot(history_normal(past), sideOf(hit, false) * hit.normal) <= FACING) {
      let held = sheetFace(sheet, u32(history_anchor(past).x));
      isThrough |= any((held == nodes) | (held == nodes.yzx) | (held == nodes.zxy));
    }
  }
  return isThrough;
}

// The first face from `start` on that is dealt to a slot.
fn firstInSlot(start: u32, slot: u32) -> u32 {
  return start + (slot + SHEET_SLOTS - start % SHEET_SLOTS) % SHEET_SLOTS;
}

fn sideOf(hit: Approach, isThrough: bool) -> f32 {
  return select(-1.0, 1.0, (hit.height < 0) == isThrough);
}

fn bordersAt(body: u32, points: vec3u) -> vec3f {
  let at = vec3u(restPointAt(body, points.x), restPointAt(body, points.y), restPointAt(body, points.z));
  return vec3f(restPoint_border(at.x), restPoint_border(at.y), restPoint_border(at.z));
}

fn abuts(hit: Approach, borders: f32, thickness: f32) -> bool {
  return borders > 1 && abs(hit.height) < thickness / 2;
}

fn nodeAgainstSheet(body: u32, pair: u32, index: u32, slot: u32) -> Candidate {
  let sheet = pair_other(pair);
  let own = measureSample(body, nodeSample(index));
  let outward = own[0] - own[1];
  let isOwnTangled = sheet == body && isTangled(body, index);
  let query = own[1] + pair_position(pair);
  let thickness = thicknessBetween(body, sheet) + length(outward);
  let reach = reachTo(own[2], sheet) + marginOf(body) + thickness;
  var hit: Approach;
  hit.rank = marginOf(body) + thickness;
  var found = -1;
  for (var cluster = 0u; findCluster(sheet, &cluster, query, reach); cluster++) {
    let range = trianglesOf(sheet, cluster);
    for (var face = firstInSlot(range.x, slot); face < range.y; face += SHEET_SLOTS) {
      let nodes = sheetFace(sheet, face);
      var trial = approachOf(spanFace(trueCorners(sheet, nodes), query), spanFace(cornerSteps(sheet, nodes), own[2]), thickness);
      let free = trial.weights;
      trial.weights = max(free, vec3f()) / dot(max(free, vec3f()), vec3f(1));
      let aside = length(trial.span * (free - trial.weights).yz);
      trial.rank += aside;
      let isOver = aside <= min(abs(trial.height), thickness) / 2 && !(sheet == body && any(nodes == vec3u(index)));
      let isLetGo = isOwnTangled && (isTangled(body, nodes.x) || isTangled(body, nodes.y) || isTangled(body, nodes.z));
      if (isOver && !isLetGo && trial.rank < hit.rank) {
        hit = trial;
        found = i32(face);
      }
    }
  }
  if (found < 0) {
    return Candidate();
  }
  let isThrough = wasPushedThrough(body, pair, SHEET_SLOTS * index, u32(found), hit, thickness);
  let normal = sideOf(hit, isThrough) * hit.normal;
  let far = faceSample(FaceHit(true, false, u32(found), sheetFace(sheet, u32(found)), hit.weights, normal, vec3f()));
  let gap = sideOf(hit, isThrough) * hit.height + dot(normal, outward) - thicknessBetween(body, sheet) + body_skin(body);
  let area = restPoint_area(restPointAt(body, index)) / 2;
  let id = SHEET_SLOTS * index + slot;
  let borders = restPoint_border(restPointAt(body, index)) + dot(bordersAt(sheet, sheetFace(sheet, u32(found))), hit.weights);
  let touches = dot(normal, outward) <= 0 && !abuts(hit, borders, thickness);
  return Candidate(touches, id, nodeSample(index), far, own[0], normal, gap, area, 0, vec3f(f32(found), 0, 0));
}

fn edgeAgainstSheet(body: u32, pair: u32, index: u32, slot: u32) -> Candidate {
  let sheet = pair_other(pair);
  let edge = creaseAt(body, index);
  let lowest = select(0, min(edge.x, edge.y), sheet == body);
  let isOwnTangled = sheet == body && (isTangled(body, edge.x) || isTangled(body, edge.y));
  let first = SHEET_SLOTS * (body_pointCount(body) + index);
  let ends = trueEnds(body, edge);
  let places = ends + mat2x3f(pair_position(pair), pair_position(pair));
  let moves = mat2x3f(surfacePoint_step(pointAt(body, edge.x)), surfacePoint_step(pointAt(body, edge.y)));
  let thickness = thicknessBetween(body, sheet);
  var hit: Approach;
  hit.rank = thickness + marginOf(body) / 2;
  let reach = hit.rank + distance(ends[0], ends[1]) / 2 + max(reachTo(moves[0], sheet), reachTo(moves[1], sheet));
  var found = -1;
  var crossed = vec4u();
  for (var cluster = 0u; findCluster(sheet, &cluster, places * vec2f(0.5), reach); cluster++) {
    let range = trianglesOf(sheet, cluster);
    for (var face = firstInSlot(range.x, slot); face < range.y && sheet == body; face += SHEET_SLOTS) {
      let drawn = drawOut(body, index, face, first + slot);
      if (drawn.exists) {
        return drawn;
      }
    }
    for (var place = 3 * firstInSlot(range.x, slot); place < 3 * range.y; place += select(1u, 3 * SHEET_SLOTS - 2, place % 3 == 2)) {
      let face = sheetFace(sheet, place / 3);
      let nodes = vec3u(face[place % 3], face[(place + 1) % 3], 0);
      let corners = trueCorners(sheet, nodes);
      let start = spanEdges(corners[0], corners[1], places);
      let isSteep = length(cross(start[0], start[1])) > CROSSING * length(start[0]) * length(start[1]);
      let isMetElsewhere = edge.z != edge.w && (nodes.x > nodes.y || nodes.x < lowest);
      let isLetGo = isOwnTangled && (isTangled(body, nodes.x) || isTangled(body, nodes.y));
      if (!isSteep || isMetElsewhere || isLetGo || (sheet == body && any((nodes.xy == edge.xy) | (nodes.xy == edge.yx)))) {
        continue;
      }
      let steps = cornerSteps(sheet, nodes);
      let trial = approachOf(start, spanEdges(steps[0], steps[1], moves), thickness);
      if (trial.rank < hit.rank && all(trial.weights.yz == saturate(trial.weights.yz))) {
        hit = trial;
        found = i32(place / 3);
        crossed = nodes.xyzz;
      }
    }
  }
  if (found < 0) {
    return Candidate();
  }
  let sign = sideOf(hit, wasPushedThrough(body, pair, first, u32(found), hit, thickness));
  let point = mix(ends[0], ends[1], hit.weights.z);
  let gap = sign * hit.height - thickness + body_skin(body);
  let area = restPoint_area(restPointAt(body, edge.x)) / 2;
  let own = creaseSample(edge, hit.weights.z);
  let ownBorders = bordersAt(body, edge.xyy);
  let farBorders = bordersAt(sheet, crossed.xyy);
  let borders = mix(ownBorders.x, ownBorders.y, hit.weights.z) + mix(farBorders.x, farBorders.y, hit.weights.y);
  let touched = creaseSample(crossed, hit.weights.y);
  let anchor = vec3f(f32(found), 0, 0);
  return Candidate(!abuts(hit, borders, thickness), first + slot, own, touched, point, sign * hit.normal, gap, area, 0, anchor);
}
