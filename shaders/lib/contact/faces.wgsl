// The face of a deformed body that is nearest to a point. The twin of contact/face-search.ts.

struct FaceHit {
  isFound: bool,
  isInside: bool,
  nodes: vec3u,
  weights: vec3f,
  normal: vec3f,
  offset: vec3f,
}

const NO_NODE = 0xffffffffu;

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

// See SQUARENESS in contact/settings.ts.
fn rankOf(offset: vec3f, normal: vec3f) -> f32 {
  return length(offset) - SQUARENESS * abs(dot(offset, normal));
}

fn areNeighbours(body: u32, index: u32, nodes: vec3u, weights: vec3f) -> bool {
  var apart = restPoint_position(restPointAt(body, index));
  for (var corner = 0; corner < 3; corner++) {
    apart -= weights[corner] * restPoint_position(restPointAt(body, nodes[corner]));
  }
  return length(apart) < max(body_spacing(body), 2 * dot(apart, restPoint_normal(restPointAt(body, index))));
}

// With a `facing` other than zero, only faces that look against it count.
fn findFace(body: u32, point: vec3f, reach: f32, facing: vec3f, ownNode: u32) -> FaceHit {
  let triangleCount = body_triangleCount(body);
  let clusters = body_clusters(body);
  let detour = select(reach, body_spacing(body), ownNode == NO_NODE);
  var limit = reach;
  for (var cluster = 0u; cluster * TRIANGLES_PER_CLUSTER < triangleCount; cluster++) {
    let sphere = work[clusters + cluster];
    limit = min(limit, distance(point, sphere.xyz) + sphere.w + detour);
  }
  var hit: FaceHit;
  var nearest = HUGE;
  var found = 2 * HUGE;
  for (var cluster = 0u; cluster * TRIANGLES_PER_CLUSTER < triangleCount; cluster++) {
    let sphere = work[clusters + cluster];
    let first = cluster * TRIANGLES_PER_CLUSTER;
    let end = select(first, min(first + TRIANGLES_PER_CLUSTER, triangleCount), distance(point, sphere.xyz) - sphere.w < limit);
    for (var triangle = first; triangle < end; triangle++) {
      let nodes = vec3u(rest[body_triangles(body) + triangle].xyz);
      let a = surfacePoint_inset(pointAt(body, nodes.x));
      let b = surfacePoint_inset(pointAt(body, nodes.y)) - a;
      let c = surfacePoint_inset(pointAt(body, nodes.z)) - a;
      let weights = nearestWeights(b, c, point - a);
      let offset = point - a - weights.y * b - weights.z * c;
      var normal = unitOrZero(cross(b, c));
      let span = rankOf(offset, normal);
      if (span >= limit) {
        continue;
      }
      normal *= select(1.0, -1.0, isThin(body) && all(facing == vec3f()) && dot(offset, normal) < 0);
      if (span < nearest) {
        nearest = span;
        hit.isInside = !isThin(body) && dot(offset, normal) < 0;
        limit = min(limit, span + detour);
      }
      let looksAway = any(facing != vec3f()) && dot(facing, normal) > FACING;
      if (!looksAway && (ownNode == NO_NODE || !areNeighbours(body, ownNode, nodes, weights))) {
        found = span;
        limit = span;
        hit = FaceHit(false, hit.isInside, nodes, weights, normal, offset);
      }
    }
  }
  hit.isFound = found < nearest + detour;
  return hit;
}

// How far a point lies inside the true surface. Zero if it is outside, or farther than `reach` from the inset.
fn depthInside(body: u32, point: vec3f, reach: f32) -> f32 {
  let triangleCount = body_triangleCount(body);
  var nearest = reach;
  var depth = 0.0;
  for (var first = 0u; first < triangleCount; first += TRIANGLES_PER_CLUSTER) {
    let sphere = work[body_clusters(body) + first / TRIANGLES_PER_CLUSTER];
    let end = select(first, min(first + TRIANGLES_PER_CLUSTER, triangleCount), distance(point, sphere.xyz) - sphere.w < reach);
    for (var triangle = first; triangle < end; triangle++) {
      let nodes = vec3u(rest[body_triangles(body) + triangle].xyz);
      let a = surfacePoint_position(pointAt(body, nodes.x));
      let b = surfacePoint_position(pointAt(body, nodes.y)) - a;
      let c = surfacePoint_position(pointAt(body, nodes.z)) - a;
      let weights = nearestWeights(b, c, point - a);
      let offset = point - a - weights.y * b - weights.z * c;
      let normal = unitOrZero(cross(b, c));
      if (rankOf(offset, normal) < nearest) {
        nearest = rankOf(offset, normal);
        depth = select(0, length(offset), dot(offset, normal) < 0);
      }
    }
  }
  return depth;
}

// The weights of the point of the true face that lies straight above the one found on the inset.
fn liftedWeights(body: u32, hit: FaceHit, point: vec3f) -> vec3f {
  let a = surfacePoint_position(pointAt(body, hit.nodes.x));
  let b = surfacePoint_position(pointAt(body, hit.nodes.y)) - a;
  let c = surfacePoint_position(pointAt(body, hit.nodes.z)) - a;
  let lifted = planeWeights(b, c, point - hit.offset - a);
  return select(hit.weights, lifted, all(lifted > vec3f(-1)));
}
