// A rigid shape's corners, edges and spheres against a body's faces. The twin of cpu/wasm/detect/feature-contacts.ts.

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
// `pointsOut` in cpu/wasm/detect/feature-contacts.ts.
fn hasPierced(body: u32, pair: u32, past: u32, corner: vec3f, point: vec3f, normal: vec3f) -> bool {
  if (isSheet(pair_shape(pair))) {
    return isSheetBody(body) && loadOf(past) > 0 && dot(normal, history_normal(past)) < FACING;
  }
  let spacing = body_spacing(body);
  let probe = select(corner + spacing * normal, point, isSheetBody(body));
  let nearest = shapeDistance(pair_shape(pair), pathInShape(pair, mat3x3f(probe, probe, vec3f()))[0], spacing);
  return select(nearest.w <= spacing / 2, nearest.w < 0 && dot(normal, fromShape(pair, nearest.xyz)) < 0, isSheetBody(body));
}

// Each face that bears a sphere's load keeps its `place`, and the nearest takes a spare one.
fn featureAgainstFaces(body: u32, pair: u32, feature: u32, place: u32) -> Candidate {
  let spacing = body_spacing(body);
  let radius = feature_radius(feature);
  let start = shapePlace(pair, feature_centre(feature));
  let travel = shapeTravel(pair, start);
  let reach = radius + reachTo(travel, body) + marginOf(body);
  var query = start;
  // See `isBlunt` in cpu/wasm/detect/feature-contacts.ts.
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
