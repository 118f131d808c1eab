// A body's surface points as a step begins, and the spheres that bound its faces.
// The twin of cpu/wasm/detect/moving-surface.ts.

fn placePoint(body: u32, index: u32) {
  let restPoint = restPointAt(body, index);
  var sums = mat3x3f();
  for (var term = restPoint_firstTerm(restPoint); term < restPoint_endTerm(restPoint); term++) {
    let at = body_stencils(body) + term * STENCIL_SIZE;
    let node = nodeAt(body, stencil_node(at));
    let position = node_position(node);
    sums += mat3x3f(stencil_weight(at) * position, stencil_insetWeight(at) * position, stencil_weight(at) * node_product(node));
  }
  if (!isThin(body)) {
    sums[1] -= INSET * body_spacing(body) * (node_rotation(nodeAt(body, index)) * restPoint_normal(restPoint));
  }
  set_surfacePoint_position(pointAt(body, index), sums[0]);
  set_surfacePoint_inset(pointAt(body, index), sums[1]);
  set_surfacePoint_step(pointAt(body, index), sums[2]);
}

// The twin of `findTangledNodes` in cpu/wasm/detect/tangles.ts. No other contact of a sheet has a y in its anchor.
fn markTangles(body: u32) {
  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    set_surfacePoint_isTangled(pointAt(body, index), false);
  }
  synchronise();
  for (var slot = thread; slot < state_historyCount(body_state(body)); slot += THREADS) {
    let anchor = vec2u(history_anchor(body_history(body) + slot * HISTORY_SIZE).xy);
    for (var corner = 0u; corner < 3 && anchor.y > 0; corner++) {
      set_surfacePoint_isTangled(pointAt(body, u32(rest[body_triangles(body) + anchor.x][corner])), true);
      set_surfacePoint_isTangled(pointAt(body, u32(rest[body_creases(body) + anchor.y - 1][corner % 2])), true);
    }
  }
}

fn cornerInset(body: u32, corner: u32) -> vec3f {
  return surfacePoint_inset(pointAt(body, u32(rest[body_triangles(body) + corner / 3][corner % 3])));
}

fn fitCluster(body: u32, cluster: u32) {
  let first = cluster * TRIANGLES_PER_CLUSTER;
  let end = min(first + TRIANGLES_PER_CLUSTER, body_triangleCount(body));
  var centre = vec3f();
  for (var corner = 3 * first; corner < 3 * end; corner++) {
    centre += cornerInset(body, corner) / f32(3 * (end - first));
  }
  var radius = 0.0;
  for (var corner = 3 * first; corner < 3 * end; corner++) {
    radius = max(radius, distance(centre, cornerInset(body, corner)));
  }
  set_sphere_value(body_clusters(body) + cluster, vec4f(centre, radius));
}

fn fitBundle(body: u32, bundle: u32) {
  let first = body_clusters(body) + bundle * CLUSTERS_PER_BUNDLE;
  let end = min(first + CLUSTERS_PER_BUNDLE, body_clusters(body) + clusterCountOf(body));
  var centre = vec3f();
  for (var cluster = first; cluster < end; cluster++) {
    centre += sphere_value(cluster).xyz / f32(end - first);
  }
  var radius = 0.0;
  for (var cluster = first; cluster < end; cluster++) {
    radius = max(radius, distance(centre, sphere_value(cluster).xyz) + sphere_value(cluster).w);
  }
  set_sphere_value(body_bundles(body) + bundle, vec4f(centre, radius));
}

fn fitBounds(body: u32) {
  let bundles = ownRange((clusterCountOf(body) + CLUSTERS_PER_BUNDLE - 1) / CLUSTERS_PER_BUNDLE);
  let clusters = min(bundles * CLUSTERS_PER_BUNDLE, vec2u(clusterCountOf(body)));
  for (var cluster = clusters.x + thread; cluster < clusters.y; cluster += THREADS) {
    fitCluster(body, cluster);
  }
  synchronise();
  for (var bundle = bundles.x + thread; bundle < bundles.y; bundle += THREADS) {
    fitBundle(body, bundle);
  }
}
