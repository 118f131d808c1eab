// Shares one kind of item, counted through all of a workgroup's bodies, among the threads.

const NODES = 0;
const ELEMENTS = 1;
const LINKS = 2;
// A body's coarse functions, and then its translation and its turn if it leads a group in the rigid-mode level.
const COARSE_ROWS = 3;
// Slices of the nodes, for each four of those functions and for the rigid modes.
const COARSE_SLICES = 4;
const LOAD_POINTS = 5;
// Of beams and shells only.
const LINES = 6;
const THIN_NODES = 7;
const THIN_ELEMENTS = 8;
// Slices of the nodes of each soft body, and the blocks of the matrices that are stale.
const TOUCHED_SLICES = 9;
const STALE_BLOCKS = 10;

var<private> firstBody: u32;
var<private> endBody: u32;
// Whether the rigid-mode level is in use.
var<private> usesModes: bool;

struct Cursor {
  body: u32,
  index: u32,
}

fn hasModes(body: u32) -> bool {
  return usesModes && body_modeIndex(body) > 0;
}

// The size of the body's coarse matrix, if that is to be factored again.
fn staleSizeOf(body: u32) -> u32 {
  return select(0, body_coarseSize(body), state_isStale(body_state(body)));
}

fn countOf(body: u32, kind: i32) -> u32 {
  switch (kind) {
    case NODES: { return body_nodeCount(body); }
    case ELEMENTS: { return body_elementCount(body); }
    case LINKS: { return body_rowCount(body) + state_contactCount(body_state(body)); }
    case COARSE_ROWS: { return body_coarseSize(body) + 2 * u32(usesModes && body_leadsModes(body)); }
    case LOAD_POINTS: { return body_loadPointCount(body); }
    case LINES: { return body_lineCount(body); }
    case THIN_NODES: { return select(0, body_nodeCount(body), isThin(body)); }
    case THIN_ELEMENTS: { return select(0, body_elementCount(body), isThin(body)); }
    case TOUCHED_SLICES: { return select(SLICES, 0u, body_isRigid(body)); }
    case STALE_BLOCKS: { return triangleIndex(staleSizeOf(body), 0); }
    default: { return SLICES * (body_coarseSize(body) / 4 + u32(hasModes(body))); }
  }
}

// Each part of a body has all of these, and only its own range of the other kinds.
fn isCoarse(kind: i32) -> bool {
  return kind == COARSE_ROWS || kind == COARSE_SLICES || kind == TOUCHED_SLICES || kind == STALE_BLOCKS;
}

fn partialsOf(body: u32) -> u32 {
  return body_partials(body) + part * body_partSize(body);
}

fn coarseVectorsOf(body: u32) -> u32 {
  return body_coarseVectors(body) + part * body_partSize(body);
}

fn firstItem() -> Cursor {
  return Cursor(firstBody, thread);
}

// Moves on to the body that has the item, if there is one.
fn find(at: ptr<function, Cursor>, kind: i32) -> bool {
  for (; (*at).body < endBody; (*at).body += BODY_SIZE) {
    var count = countOf((*at).body, kind);
    if (IS_SPREAD && parts > 1 && !isCoarse(kind)) {
      let own = ownRange(count);
      (*at).index = max((*at).index, own.x + thread);
      count = own.y;
    }
    if ((*at).index < count) {
      break;
    }
    (*at).index -= count;
  }
  return (*at).body < endBody;
}

fn linkAt(body: u32, index: u32) -> u32 {
  let rows = body_rowCount(body);
  return select(body_contacts(body) + (index - rows) * LINK_SIZE, body_rowLinks(body) + index * LINK_SIZE, index < rows);
}

// Goes through the links that read one body, whichever body they belong to.
struct LinkWalk {
  link: u32,
  end: u32,
  span: u32,
  // Of each span, it takes the link of this number and then every so many.
  offset: u32,
  stride: u32,
}

fn linksOf(body: u32) -> LinkWalk {
  return LinkWalk(0, 0, body_firstSpan(body), 0, 1);
}

fn nextLink(walk: ptr<function, LinkWalk>) -> bool {
  (*walk).link += (*walk).stride * LINK_SIZE;
  while ((*walk).link >= (*walk).end && (*walk).span != 0) {
    let span = (*walk).span;
    let pair = span_pairState(span);
    var links = vec2u(span_rowLink(span), span_rowLink(span) + LINK_SIZE);
    if (pair != 0) {
      links = vec2u(pairState_firstLink(pair), pairState_endLink(pair));
    }
    *walk = LinkWalk(links.x + (*walk).offset * LINK_SIZE, links.y, span_next(span), (*walk).offset, (*walk).stride);
  }
  return (*walk).link < (*walk).end;
}

// The sum of what a node's elements have left for it. A rigid body has none, and uses its block on `value` instead.
fn ownLoad(at: Cursor, value: vec3f) -> vec3f {
  if (body_isRigid(at.body)) {
    return node_diagonal(nodeAt(at.body, at.index)) * value;
  }
  let restNode = restNodeAt(at.body, at.index);
  let uses = body_uses(at.body);
  let forces = body_elementForces(at.body);
  let end = restNode_endUse(restNode);
  var sum = vec3f();
  for (var place = restNode_firstUse(restNode); place < end; place++) {
    sum += vector_value(forces + restIndex(uses + place));
  }
  if (isSheetBody(at.body)) {
    sum += bendingLoad(at.body, at.index);
  }
  return sum;
}

// At the end of the step, because that is where the internal forces have no torque.
fn armOf(body: u32, index: u32) -> vec3f {
  return node_position(nodeAt(body, index)) + node_step(nodeAt(body, index)) - state_endCentre(body_state(body));
}

// A node's motion under a translation and a turn of its whole body.
fn modeAt(body: u32, index: u32, mode: mat2x3f) -> vec3f {
  if (body_isRigid(body)) {
    return select(mode[0], mode[1], index == 1);
  }
  return mode[0] + cross(mode[1], armOf(body, index));
}

// The force and the torque on a body of a load on one node.
fn wrenchOf(body: u32, index: u32, load: vec3f) -> mat2x3f {
  if (body_isRigid(body)) {
    return mat2x3f(f32(1 - index) * load, f32(index) * load);
  }
  return mat2x3f(load, cross(armOf(body, index), load));
}

// From the point that the body's group turns about to the body's centre. See gpu/mode-groups.ts.
fn leverOf(body: u32) -> vec3f {
  if (!body_sharesModes(body)) {
    return vec3f();
  }
  let node = nodeAt(body, 0);
  let centre = select(state_endCentre(body_state(body)), node_position(node) + node_predicted(node), body_isRigid(body));
  return body_modeOffset(body) + centre;
}

// A body's own translation and turn under those of its group.
fn memberMode(body: u32, mode: mat2x3f) -> mat2x3f {
  return mat2x3f(mode[0] + cross(mode[1], leverOf(body)), mode[1]);
}

// The force and the torque on a group of those on one of its bodies.
fn groupWrench(body: u32, wrench: mat2x3f) -> mat2x3f {
  return mat2x3f(wrench[0], wrench[1] + cross(leverOf(body), wrench[0]));
}
