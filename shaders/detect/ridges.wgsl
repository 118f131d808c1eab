// A sheet's edge that lies across a ridge of a rigid shape, with neither of its ends touching.
// The twin of cpu/wasm/detect/ridges.ts.

// The planes that are nearest to the edge's two ends meet in the ridge.
fn edgeAgainstShape(body: u32, pair: u32, index: u32, id: u32) -> Candidate {
  let edge = creaseAt(body, index);
  let shape = pair_shape(pair);
  var share = 0.0;
  var points = mat3x3f();
  var planes = mat3x4f();
  // One call serves both ends and then the point between them, because a compiler copies it in wherever it is made.
  for (var turn = 0; turn < 3; turn++) {
    let path = pathInShape(pair, measureSample(body, creaseSample(edge, share)));
    let reach = length(path[2]) + marginOf(body) + RIDGE_REACH * body_spacing(body);
    points[turn] = path[0];
    planes[turn] = shapeDistance(shape, path[0], reach);
    if (planes[turn].w >= reach) {
      return Candidate();
    }
    if (turn == 0) {
      share = 1;
    } else if (turn == 1) {
      share = ridgeShare(planes[0], planes[1], points[1] - points[0]);
      if (share <= 0 || share >= 1) {
        return Candidate();
      }
    }
  }
  // A triangle mesh has no inside, so the ends must say which side of it the edge belongs on.
  let isBehind = isSheet(shape) && dot(planes[2].xyz, planes[0].xyz + planes[1].xyz) < 0;
  let plane = select(planes[2], -planes[2], isBehind);
  let sample = creaseSample(edge, share);
  let area = restPoint_area(restPointAt(body, edge.y));
  let point = measureSample(body, sample)[0];
  return Candidate(true, id, sample, Sample(), point, fromShape(pair, plane.xyz), plane.w, area, 0, vec3f());
}

// The share of the way along an edge at which it passes the line where its ends' planes meet, or −1 if that is no ridge.
fn ridgeShare(start: vec4f, end: vec4f, span: vec3f) -> f32 {
  let cosine = dot(start.xyz, end.xyz);
  let slopes = span * mat2x3f(start.xyz, end.xyz);
  // These blend the two planes into the one through the ridge that is square to the edge.
  let weights = slopes - cosine * slopes.yx;
  let share = dot(weights, vec2f(-start.w, slopes.y - end.w)) / max(dot(weights, slopes), 1e-30);
  return select(-1, share, cosine <= CREASE && cosine >= -SAME_PLANE && slopes.y > slopes.x);
}
