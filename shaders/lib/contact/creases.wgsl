// A sharp edge of one soft body against those of another. The twin of contact/creases.ts.

fn creaseAt(body: u32, index: u32) -> vec4u {
  return vec4u(rest[body_creases(body) + index]);
}

fn creaseSample(crease: vec4u, share: f32) -> Sample {
  return Sample(2, array(crease.x, crease.y, 0, 0, 0, 0), array(1 - share, share, 0, 0, 0, 0));
}

fn areWingsBehind(body: u32, crease: vec4u, normal: vec3f) -> bool {
  let start = surfacePoint_position(pointAt(body, crease.x));
  let along = unitOrZero(surfacePoint_position(pointAt(body, crease.y)) - start);
  let first = unitOrZero(reject(surfacePoint_position(pointAt(body, crease.z)) - start, along));
  let second = unitOrZero(reject(surfacePoint_position(pointAt(body, crease.w)) - start, along));
  return max(dot(first, normal), dot(second, normal)) <= CREASE_SLACK;
}

fn creaseAgainstCreases(body: u32, pair: u32, index: u32) -> Candidate {
  let other = pair_other(pair);
  let own = creaseAt(body, index);
  let start = surfacePoint_inset(pointAt(body, own.x)) + pair_position(pair);
  let along = surfacePoint_inset(pointAt(body, own.y)) + pair_position(pair) - start;
  let restStart = restPoint_position(restPointAt(body, own.x));
  var nearest = reachTo(surfacePoint_step(pointAt(body, own.x)), other) + marginOf(body);
  let count = select(0, body_creaseCount(other), isWithin(start, other, nearest + length(along)));
  var found = Candidate();
  for (var place = 0u; place < count; place++) {
    let far = creaseAt(other, place);
    let farStart = surfacePoint_inset(pointAt(other, far.x));
    let across = surfacePoint_inset(pointAt(other, far.y)) - farStart;
    let product = cross(along, across);
    let square = dot(product, product);
    let shares = product * mat2x3f(cross(farStart - start, across), cross(farStart - start, along)) / max(square, 1e-30);
    if (square <= CROSSING * CROSSING * dot(along, along) * dot(across, across) || any(shares != saturate(shares))) {
      continue;
    }
    let outward = dot(product, surfacePoint_position(pointAt(other, far.x)) - farStart);
    let normal = select(1.0, -1.0, outward < 0) * inverseSqrt(square) * product;
    let point = measureSample(body, creaseSample(own, shares.x))[0];
    let gap = dot(normal, point + pair_position(pair) - measureSample(other, creaseSample(far, shares.y))[0]);
    let isNeighbour = other == body && distance(restStart, restPoint_position(restPointAt(body, far.x))) < 2 * body_spacing(body);
    let isNearer = abs(gap) < nearest && gap > -min(body_creaseDepth(body), body_creaseDepth(other));
    if (isNearer && !isNeighbour && areWingsBehind(body, own, -normal) && areWingsBehind(other, far, normal)) {
      nearest = abs(gap);
      let area = select(restPoint_area(restPointAt(body, own.x)), pair_area(pair), isThin(body)) / 2;
      let id = body_pointCount(body) + index;
      found = Candidate(true, id, creaseSample(own, shares.x), creaseSample(far, shares.y), point, normal, gap, area, 0);
    }
  }
  return found;
}
