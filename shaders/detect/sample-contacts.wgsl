// A body's nodes and curved faces against a rigid shape. The twin of cpu/wasm/detect/sample-contacts.ts.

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
  let normal = fromShape(pair, nearest.xyz);
  var heights = mat2x3f();
  for (var place = 0; place < 6; place++) {
    let at = pointAt(body, sample.nodes[place]);
    heights[place / 3][place % 3] = dot(normal + cross(normal, roll), surfacePoint_position(at) - sums[0] + surfacePoint_step(at));
  }
  heights = addBowl(heights, dent, select(vec3f(1.0 / 3), history_anchor(past), isHeld));
  let at = lowestOnPatch(heights[0], heights[1]);
  *anchor = at;
  sample = patchSample(corners, middles, at);
  // A corner has its own contact.
  sample.count = select(0u, 6u, isHeld || all(at < vec3f(1)));
  return sample;
}

fn sampleAgainstShape(body: u32, pair: u32, sample: Sample, id: u32, round: u32, anchor: vec3f) -> Candidate {
  let sums = measureSample(body, sample);
  let local = findPlane(pair_shape(pair), pathInShape(pair, sums), marginOf(body) + INSET * body_spacing(body), round);
  var plane = vec4f(fromShape(pair, local.xyz), local.w);
  plane.w += dot(plane.xyz, sums[0] - sums[1]);
  if (local.w < HUGE && round == 0) {
    plane = takeTrueSide(body, pair, id, sample.nodes[0], sums, plane);
  }
  let area = restPoint_area(restPointAt(body, sample.nodes[sample.count - 1]));
  let canHook = !isSheetBody(body) && (isSheet(pair_shape(pair)) || !isThin(body));
  let exists = local.w < HUGE && !(canHook && isHooked(body, sums, plane));
  return Candidate(exists, id, sample, Sample(), sums[0], plane.xyz, plane.w, area, 0, anchor);
}
