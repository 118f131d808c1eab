// The buffers of gpu/layout/, and the ways into them that every kernel shares.
// To write one component of a vector is to write them all, by WGSL's rules. So between two barriers, a thread that
// sets a record's scalar must be the only one to use any scalar of that record.

@group(0) @binding(0) var<storage, read> rest: array<vec4f>;
@group(0) @binding(1) var<storage, read_write> work: array<vec4u>;
@group(0) @binding(2) var<storage, read> frame: array<vec4u>;
@group(0) @binding(3) var<storage, read_write> report: array<vec4f>;

const HEADER = 0u;
const HUGE = 1e30;

// Babylon lays out a bind group from the buffers that a kernel mentions, and we bind all four.
fn mentionBuffers() {
  _ = &rest;
  _ = &work;
  _ = &frame;
  _ = &report;
}

fn addToVector(at: u32, value: vec3f) {
  set_vector_value(at, vector_value(at) + value);
}

fn nodeAt(body: u32, index: u32) -> u32 {
  return body_nodes(body) + index * NODE_SIZE;
}

fn nodeStateAt(body: u32, index: u32) -> u32 {
  return body_nodeStates(body) + index * NODE_STATE_SIZE;
}

fn restNodeAt(body: u32, index: u32) -> u32 {
  return body_restNodes(body) + index * REST_NODE_SIZE;
}

fn pointAt(body: u32, index: u32) -> u32 {
  return body_surfacePoints(body) + index * SURFACE_POINT_SIZE;
}

fn restPointAt(body: u32, index: u32) -> u32 {
  return body_restPoints(body) + index * REST_POINT_SIZE;
}

fn clusterCountOf(body: u32) -> u32 {
  return (body_triangleCount(body) + TRIANGLES_PER_CLUSTER - 1) / TRIANGLES_PER_CLUSTER;
}

fn contactAt(body: u32, slot: u32) -> u32 {
  return body_contacts(body) + slot * LINK_SIZE;
}

const STEP = 0;
const DIRECTION = 1;
const SEARCH = 2;
const POSITION = 3;
const DISPLACEMENT = 4;
const VELOCITY = 5;

fn nodeValue(body: u32, index: u32, field: i32) -> vec3f {
  switch (field) {
    case STEP: { return node_step(nodeAt(body, index)); }
    case DIRECTION: { return node_direction(nodeAt(body, index)); }
    case SEARCH: { return node_search(nodeAt(body, index)); }
    case POSITION: { return node_position(nodeAt(body, index)); }
    case DISPLACEMENT: { return nodeState_displacement(nodeStateAt(body, index)); }
    default: { return nodeState_velocity(nodeStateAt(body, index)); }
  }
}

// HAS_THIN lets a compiler drop all that beams and shells need, in a scene that has none.
fn isThin(body: u32) -> bool {
  return HAS_THIN && body_lineCount(body) > 0;
}

fn isSheetBody(body: u32) -> bool {
  return HAS_SHEETS && body_skin(body) > 0;
}

// Whether it is a beam, a shell or a sheet.
fn hasNoInside(body: u32) -> bool {
  return isThin(body) || isSheetBody(body);
}

fn siteOf(body: u32, index: u32) -> u32 {
  return select(index, index - index % NODES_PER_SITE, isThin(body));
}

fn restIndex(at: u32) -> u32 {
  return u32(rest[at].x);
}

// Where a row of `body_elementNodes` numbers for each of some items begins.
fn rowAt(body: u32, first: u32, item: u32) -> u32 {
  return first + item * ((body_elementNodes(body) + 3) / 4);
}

fn memberOf(body: u32, element: u32, local: u32) -> u32 {
  return u32(rest[rowAt(body, body_connectivity(body), element) + local / 4][local % 4]);
}

// A node's share of its body's mass. It is negative at the corners of a T10.
fn massShare(body: u32, index: u32) -> f32 {
  return restNode_volume(restNodeAt(body, index)) / body_volume(body);
}

// Over the step. It is switched off while a body is untangled, because it would hold the knot together.
fn viscosityOf(body: u32) -> vec2f {
  return select(vec2f(body_viscousMu(body), body_viscousLambda(body)), vec2f(), state_isUntangling(body_state(body)));
}

// By the bits, because a compiler may assume that no float is ever NaN.
fn isFinite(value: f32) -> bool {
  return (bitcast<u32>(value) & 0x7f800000u) != 0x7f800000u;
}

fn isNan(value: f32) -> bool {
  return (bitcast<u32>(value) & 0x7fffffffu) > 0x7f800000u;
}

// See integrator.ts.
fn fallingShare(change: vec3f, gravity: vec3f) -> f32 {
  return saturate(dot(change, gravity) / max(header_h(HEADER) * dot(gravity, gravity), 1e-20));
}

fn writeEntry(entry: u32, link: u32, body: u32, index: u32, probe: u32, weight: f32, arm: vec3f) {
  set_entry_node(entry, nodeAt(body, index));
  set_entry_link(entry, link);
  set_entry_probe(entry, probe);
  set_entry_weight(entry, weight);
  set_entry_body(entry, body);
  set_entry_index(entry, index);
  set_entry_arm(entry, arm);
}

// How far a rigid body turns away from Havok's copy in this step if nothing acts on it.
fn coastingTurn(body: u32) -> vec3f {
  return header_h(HEADER) * nodeState_velocity(nodeStateAt(body, 1));
}
