// The face of a deformed body that is nearest to a point. The twin of cpu/wasm/detect/faces.ts.

struct FaceHit {
  isFound: bool,
  isInside: bool,
  face: u32,
  nodes: vec3u,
  weights: vec3f,
  normal: vec3f,
  offset: vec3f,
}

struct FaceSearch {
  isFast: bool,
  radius: f32,
  clearance: f32,
  reach: f32,
  facing: vec3f,
  ownNode: u32,
  heldFace: u32,
}

const NO_NODE = 0xffffffffu;
const NO_FACE = 0xffffffffu;

// Of p's projection on the plane of a triangle with edges b and c.
fn planeWeights(b: vec3f, c: vec3f, p: vec3f) -> vec3f {
  let normal = cross(b, c);
  let along = vec2f(dot(cross(p, c), normal), dot(cross(b, p), normal)) / max(dot(normal, normal), 1e-30);
  return vec3f(1 - along.x - along.y, along);
}

fn nearestWeights(b: vec3f, c: vec3f, p: vec3f) -> vec3f {
  let inside = planeWeights(b, c, p);
  if (all(inside > vec3f())) {
    return inside;
  }
  let far = c - b;
  let squares = max(vec3f(dot(b, b), dot(c, c), dot(far, far)), vec3f(1e-30));
  let along = saturate(vec3f(dot(p, b), dot(p, c), dot(p - b, far)) / squares);
  let via = vec3f(distance(p, along.x * b), distance(p, along.y * c), distance(p, b + along.z * far));
  if (via.z < min(via.x, via.y)) {
    return vec3f(0, 1 - along.z, along.z);
  }
  return select(vec3f(1 - along.y, 0, along.y), vec3f(1 - along.x, along.x, 0), via.x <= via.y);
}

// The point of one face that is nearest to a query. For `rank`, see SQUARENESS in contact/settings.ts.
struct FacePoint {
  weights: vec3f,
  normal: vec3f,
  offset: vec3f,
  rank: f32,
}

fn nearestOnFace(corners: mat3x3f, point: vec3f) -> FacePoint {
  let b = corners[1] - corners[0];
  let c = corners[2] - corners[0];
  let weights = nearestWeights(b, c, point - corners[0]);
  let offset = point - corners[0] - weights.y * b - weights.z * c;
  let normal = unitOrZero(cross(b, c));
  return FacePoint(weights, normal, offset, length(offset) - SQUARENESS * abs(dot(offset, normal)));
}

fn insetCorners(body: u32, nodes: vec3u) -> mat3x3f {
  let at = vec3u(pointAt(body, nodes.x), pointAt(body, nodes.y), pointAt(body, nodes.z));
  return mat3x3f(surfacePoint_inset(at.x), surfacePoint_inset(at.y), surfacePoint_inset(at.z));
}

fn trueCorners(body: u32, nodes: vec3u) -> mat3x3f {
  let at = vec3u(pointAt(body, nodes.x), pointAt(body, nodes.y), pointAt(body, nodes.z));
  return mat3x3f(surfacePoint_position(at.x), surfacePoint_position(at.y), surfacePoint_position(at.z));
}

fn isSphereWithin(at: u32, point: vec3f, reach: f32) -> bool {
  return distance(point, sphere_value(at).xyz) - sphere_value(at).w < reach;
}

// Moves on to the next cluster that is within reach, if there is one.
fn findCluster(body: u32, cluster: ptr<function, u32>, point: vec3f, reach: f32) -> bool {
  let count = clusterCountOf(body);
  while (*cluster < count) {
    if (*cluster % CLUSTERS_PER_BUNDLE == 0 && !isSphereWithin(body_bundles(body) + *cluster / CLUSTERS_PER_BUNDLE, point, reach)) {
      *cluster += CLUSTERS_PER_BUNDLE;
    } else if (isSphereWithin(body_clusters(body) + *cluster, point, reach)) {
      break;
    } else {
      *cluster += 1;
    }
  }
  return *cluster < count;
}

// The first triangle of a cluster and the one after its last.
fn trianglesOf(body: u32, cluster: u32) -> vec2u {
  return min(vec2u(cluster, cluster + 1) * TRIANGLES_PER_CLUSTER, vec2u(body_triangleCount(body)));
}

fn areNeighbours(body: u32, index: u32, nodes: vec3u, weights: vec3f) -> bool {
  var apart = restPoint_position(restPointAt(body, index));
  for (var corner = 0; corner < 3; corner++) {
    apart -= weights[corner] * restPoint_position(restPointAt(body, nodes[corner]));
  }
  return length(apart) < max(body_spacing(body), 2 * dot(apart, restPoint_normal(restPointAt(body, index))));
}

// With a `facing` other than zero, only faces that look against it count. `heldFace` is the face that the query leant on
// in the last step.
fn findFace(body: u32, point: vec3f, reach: f32, facing: vec3f, ownNode: u32, heldFace: u32) -> FaceHit {
  let detour = select(reach, body_spacing(body), ownNode == NO_NODE && heldFace == NO_FACE);
  var limit = reach;
  for (var cluster = 0u; findCluster(body, &cluster, point, limit - detour); cluster++) {
    let sphere = sphere_value(body_clusters(body) + cluster);
    limit = min(limit, distance(point, sphere.xyz) + sphere.w + detour);
  }
  var hit: FaceHit;
  var nearest = HUGE;
  var found = 2 * HUGE;
  // The held face goes first, so that the others must beat it by its head start.
  var range = select(vec2u(heldFace, heldFace + 1), vec2u(), heldFace == NO_FACE);
  for (var cluster = 0u; ; cluster++) {
    for (var triangle = range.x; triangle < range.y; triangle++) {
      let nodes = vec3u(rest[body_triangles(body) + triangle].xyz);
      var face = nearestOnFace(insetCorners(body, nodes), point);
      face.rank -= select(0, HELD_FACE * body_spacing(body), triangle == heldFace);
      if (face.rank >= limit) {
        continue;
      }
      let isFlipped = hasNoInside(body) && all(facing == vec3f()) && dot(face.offset, face.normal) < 0;
      let normal = select(face.normal, -face.normal, isFlipped);
      if (face.rank < nearest) {
        nearest = face.rank;
        hit.isInside = !hasNoInside(body) && dot(face.offset, normal) < 0;
        limit = min(limit, face.rank + detour);
      }
      let looksAway = any(facing != vec3f()) && triangle != heldFace && dot(facing, normal) > FACING;
      if (!looksAway && (ownNode == NO_NODE || !areNeighbours(body, ownNode, nodes, face.weights))) {
        found = face.rank;
        limit = face.rank;
        hit = FaceHit(false, hit.isInside, triangle, nodes, face.weights, normal, face.offset);
      }
    }
    if (!findCluster(body, &cluster, point, limit)) {
      break;
    }
    range = trianglesOf(body, cluster);
  }
  hit.isFound = found < nearest + detour;
  return hit;
}

// Of one face, however far it is.
fn hitOn(body: u32, triangle: u32, point: vec3f) -> FaceHit {
  let nodes = vec3u(rest[body_triangles(body) + triangle].xyz);
  let face = nearestOnFace(insetCorners(body, nodes), point);
  let normal = select(face.normal, -face.normal, hasNoInside(body) && dot(face.offset, face.normal) < 0);
  return FaceHit(true, false, triangle, nodes, face.weights, normal, face.offset);
}

// As `findFace`, from where a sphere that travels from `*point` is about to touch, which is left there. See `advanceTo`
// in cpu/wasm/detect/reach.ts.
fn findFaceAhead(body: u32, point: ptr<function, vec3f>, travel: vec3f, search: FaceSearch) -> FaceHit {
  var hit: FaceHit;
  var left = 1.0;
  // The last round is the search itself, so that its code is compiled once.
  var stride = select(u32(SWEEP_STEPS), 0, search.isFast && search.ownNode == NO_NODE && search.heldFace == NO_FACE);
  for (; stride <= SWEEP_STEPS; stride++) {
    let facing = select(vec3f(), search.facing, stride == SWEEP_STEPS);
    hit = findFace(body, *point, search.reach, facing, search.ownNode, search.heldFace);
    let relative = travel - measureSample(body, faceSample(hit))[2];
    let clear = length(hit.offset) - search.radius - search.clearance;
    let closing = -dot(relative, unitOrZero(hit.offset));
    let share = clear / max(select(length(relative), closing, closing * left > clear), 1e-20);
    if (stride < SWEEP_STEPS && hit.isFound && !hit.isInside && clear >= search.clearance && share < left) {
      *point += share * relative;
      left -= share;
    } else {
      stride = max(stride, SWEEP_STEPS - 1);
    }
  }
  return hit;
}

// How far a point lies inside the true surface. Zero if it is outside, or farther than `reach` from the inset.
fn depthInside(body: u32, point: vec3f, reach: f32) -> f32 {
  var nearest = reach;
  var depth = 0.0;
  for (var cluster = 0u; findCluster(body, &cluster, point, reach); cluster++) {
    let range = trianglesOf(body, cluster);
    for (var triangle = range.x; triangle < range.y; triangle++) {
      let face = nearestOnFace(trueCorners(body, vec3u(rest[body_triangles(body) + triangle].xyz)), point);
      if (face.rank < nearest) {
        nearest = face.rank;
        depth = select(0, length(face.offset), dot(face.offset, face.normal) < 0);
      }
    }
  }
  return depth;
}

// The weights of the point of the true face that lies straight above the one found on the inset.
fn liftedWeights(body: u32, hit: FaceHit, point: vec3f) -> vec3f {
  let corners = trueCorners(body, hit.nodes);
  let lifted = planeWeights(corners[1] - corners[0], corners[2] - corners[0], point - hit.offset - corners[0]);
  return select(hit.weights, lifted, all(lifted > vec3f(-1)));
}
