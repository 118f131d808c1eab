// Contacts and rows as potentials of two probes. The twin of link.ts, row.ts and contact.ts in cpu/wasm/assemble/.

// Each of a body's listing threads reads all of its entries, so more would only add loads.
const MOST_LISTING_THREADS = 16u;

// What the node's value `x` adds to the link's probes.
fn entryValue(entry: u32, x: vec3f) -> mat2x3f {
  let value = entry_weight(entry) * x + cross(x, entry_arm(entry));
  let probe = f32(entry_probe(entry));
  return mat2x3f((1 - probe) * value, probe * value);
}

// The load on the node when `loads` act on the link's probes.
fn entryLoad(entry: u32, loads: mat2x3f) -> vec3f {
  let load = select(loads[0], loads[1], entry_probe(entry) == 1);
  return entry_weight(entry) * load + cross(entry_arm(entry), load);
}

fn gatherProbes(link: u32, field: i32) -> mat2x3f {
  var sum = mat2x3f();
  let end = link_endEntry(link);
  for (var entry = link_entries(link); entry < end; entry += ENTRY_SIZE) {
    let node = entry_node(entry);
    switch (field) {
      case STEP: { sum += entryValue(entry, node_step(node)); }
      case DIRECTION: { sum += entryValue(entry, node_direction(node)); }
      default: { sum += entryValue(entry, node_search(node)); }
    }
  }
  return sum;
}

// The sum of the loads that a node's links have left for it.
fn linkLoad(node: u32) -> vec3f {
  var sum = vec3f();
  for (var entry = node_firstEntry(node); entry != 0; entry = entry_next(entry)) {
    sum += entryLoad(entry, link_loads(entry_link(entry)));
  }
  return sum;
}

// Chains the entries of each node. One thread has all of a node's, so their order is the same in every run.
fn listEntries() {
  let bodyCount = (endBody - firstBody) / BODY_SIZE;
  let team = clamp(THREADS / bodyCount, 1, MOST_LISTING_THREADS);
  for (var task = thread; task < team * bodyCount; task += THREADS) {
    let body = firstBody + task / team * BODY_SIZE;
    let own = ownRange(body_nodeCount(body));
    for (var walk = linksOf(body); nextLink(&walk); ) {
      for (var entry = link_entries(walk.link); entry < link_endEntry(walk.link); entry += ENTRY_SIZE) {
        // Not by the entry's body and index, which share a vector with the `next` that another thread writes.
        let node = entry_node(entry);
        let index = (node - body_nodes(body)) / NODE_SIZE;
        if (node >= body_nodes(body) && index >= own.x && index < own.y && index % team == task % team) {
          set_entry_next(entry, node_firstEntry(node));
          set_node_firstEntry(node, entry);
        }
      }
    }
  }
  synchronise();
}

fn unboundedForce(link: u32, values: mat2x3f) -> f32 {
  return link_memory(link) * link_multiplier(link) + link_penalty(link) * (dot(values[0], values[1]) - link_goal(link));
}

fn rowForce(link: u32, values: mat2x3f) -> f32 {
  return clamp(unboundedForce(link, values), link_lower(link), link_upper(link));
}

fn linkGradient(link: u32, values: mat2x3f) -> mat2x3f {
  if (link_isRow(link)) {
    return rowForce(link, values) * mat2x3f(values[1], values[0]);
  }
  return mat2x3f(contactGradient(link, values[0]), vec3f());
}

// How far friction's caps follow the normal forces, after a line search that went the length `taken`.
fn capShareAt(newtonIterations: u32, taken: f32) -> f32 {
  return select(0, min(pow(CAP_DECAY, f32(newtonIterations) - FULL_CAP_UPDATES), 1), taken > 0);
}

fn movedCap(link: u32, motion: vec3f, capShare: f32) -> f32 {
  return mix(link_pressure(link), normalForce(link, motion).x, capShare);
}

// A contact's normal force by its last linearisation, if its sides move on by `motion`.
fn expectedForce(link: u32, motion: vec3f) -> f32 {
  return link_force(link) - dot(link_normal(link), link_matrix(link) * motion);
}

// From the sums of a body's expected forces and of its caps.
fn capScaleOf(body: u32, sums: vec2f) -> f32 {
  return select(1, (1 + state_capExcess(body_state(body))) * max(sums.x, 0) / sums.y, sums.y > 0);
}

// Writes the links' values, and moves friction's caps as `updateCaps` in cpu/wasm/solve/newton/links.ts does.
fn measureLinks(capShare: f32) {
  for (var at = firstItem(); find(&at, LINKS); at.index += THREADS) {
    let link = linkAt(at.body, at.index);
    let values = link_base(link) + gatherProbes(link, STEP);
    set_link_values(link, values);
    if (!link_isRow(link)) {
      set_link_pressure(link, movedCap(link, values[0], capShare));
    }
  }
  synchronise();
}

fn scaleCaps(capShare: f32) {
  for (var body = firstBody + thread * BODY_SIZE; body < endBody; body += THREADS * BODY_SIZE) {
    var sums = vec2f();
    for (var slot = 0u; capShare > 0 && slot < state_contactCount(body_state(body)); slot++) {
      let link = contactAt(body, slot);
      sums += vec2f(expectedForce(link, link_changes(link)[0]), link_pressure(link));
    }
    set_state_capScale(body_state(body), capScaleOf(body, sums));
  }
  synchronise();
}

// Leaves the link's gradient in its loads.
fn lineariseLink(link: u32, capScale: f32, wasWholeStep: bool) {
  let values = link_values(link);
  if (link_isRow(link)) {
    set_link_acted(link, rowForce(link, values));
    if (wasWholeStep) {
      set_link_multiplier(link, link_acted(link));
    }
    let force = unboundedForce(link, values);
    set_link_force(link, rowForce(link, values));
    set_link_isActive(link, link_penalty(link) > 0 && force >= link_lower(link) && force <= link_upper(link));
  } else {
    set_link_pressure(link, capScale * link_pressure(link));
    lineariseContact(link, values[0]);
  }
  set_link_loads(link, linkGradient(link, values));
}

// The twin of `settle` in cpu/wasm/solve/newton/links.ts.
fn settleContacts() {
  for (var at = firstItem(); find(&at, LINKS); at.index += THREADS) {
    let link = linkAt(at.body, at.index);
    if (!link_isRow(link)) {
      let motion = (link_base(link) + gatherProbes(link, STEP) - link_values(link))[0];
      set_link_acted(link, expectedForce(link, motion));
    }
  }
  synchronise();
}

// From the sums of the forces that acted and of the caps.
fn correctCap(body: u32, sums: vec2f) {
  let state = body_state(body);
  let excess = select(0, (1 + state_capExcess(state)) * sums.x / sums.y - 1, sums.y > 0);
  set_state_capExcess(state, select(0, clamp(excess, -CAP_CORRECTION, CAP_CORRECTION), isFinite(excess)));
}

fn correctCaps() {
  for (var body = firstBody + thread * BODY_SIZE; body < endBody; body += THREADS * BODY_SIZE) {
    var sums = vec2f();
    for (var slot = 0u; slot < state_contactCount(body_state(body)); slot++) {
      sums += vec2f(link_acted(contactAt(body, slot)), link_pressure(contactAt(body, slot)));
    }
    correctCap(body, sums);
  }
}

// Without `isCurved` the matrix is the Gauss–Newton one, which is never indefinite.
fn linkProduct(link: u32, changes: mat2x3f, isCurved: bool) -> mat2x3f {
  if (!link_isRow(link)) {
    return mat2x3f(link_matrix(link) * changes[0], vec3f());
  }
  let values = link_values(link);
  let change = link_penalty(link) * (dot(values[1], changes[0]) + dot(values[0], changes[1]));
  return change * mat2x3f(values[1], values[0]) + select(0, link_force(link), isCurved) * mat2x3f(changes[1], changes[0]);
}

fn probeStiffness(link: u32, probe: u32, other: u32) -> mat3x3f {
  if (!link_isRow(link)) {
    return f32(1 - probe) * link_matrix(link);
  }
  return link_penalty(link) * outer(link_values(link)[1 - probe], link_values(link)[1 - other]);
}

// Jᵀ·K·J, where J is how the entry's probe follows its node.
fn entryBlock(entry: u32, K: mat3x3f) -> mat3x3f {
  let arm = entry_arm(entry);
  let J = entry_weight(entry) * IDENTITY + mat3x3f(cross(IDENTITY[0], arm), cross(IDENTITY[1], arm), cross(IDENTITY[2], arm));
  return transpose(J) * K * J;
}
