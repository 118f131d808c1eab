/**
 * The four buffers. `rest` never changes while it is in use, `work` never leaves the device, `frame` is sent with each
 * step, and `report` comes back. A field that names other records holds their place, in vec4s.
 */
import { RecordType } from "./records";

export const Sizes = {
  /** A sum over a body's nodes is shared by this many threads for every four coarse functions. */
  SLICES: 16,
  /** A curved face against a rigid body has the most: six nodes, a translation and a turn. */
  CONTACT_ENTRIES: 8,
} as const;

/** `uses` lists where the node's share of each of its elements' forces is put. */
export const REST_NODE = new RecordType("restNode", "rest", {
  firstUse: "u32",
  endUse: "u32",
  volume: "f32",
  massDiagonal: "f32",
  area: "f32",
  position: "vec3",
  normal: "vec3",
  fit: "vec3",
  moments: "mat3",
});
export const PATCH = new RecordType("curvedFace", "rest", { corners: "vec3", middles: "vec3", bulge: "f32" });
export const MOMENT = new RecordType("moment", "rest", { value: "mat3" });

export const NODE = new RecordType("node", "work", {
  search: "vec3",
  product: "vec3",
  residual: "vec3",
  unturnedResidual: "vec3",
  preconditioned: "vec3",
  direction: "vec3",
  /** `firstEntry` begins the list of the link entries that read the node, and is 0 if there are none. */
  firstEntry: "u32",
  isFree: "bool",
  inverseDiagonal: "mat3",
  rotation: "mat3",
  step: "vec3",
  predicted: "vec3",
  gradient: "vec3",
  diagonal: "mat3",
  lumped: "mat3",
  position: "vec3",
  inset: "vec3",
  earlierChange: "vec3",
});
/** What the host reads and writes of a node. */
export const NODE_STATE = new RecordType("nodeState", "work", {
  displacement: "vec3",
  velocity: "vec3",
  velocityChange: "vec3",
  lag: "vec3",
});
/** G = F − I at a quadrature point. */
export const POINT = new RecordType("point", "work", { gradient: "mat3", stressNorm: "f32" });
export const BLOCK = new RecordType("block", "work", { value: "mat3" });
export const STATE = new RecordType("state", "work", {
  hasHistory: "bool",
  isUntangling: "bool",
  falling: "f32",
  contactCount: "u32",
  wantedContacts: "u32",
  historyCount: "u32",
  coarseAge: "u32",
  /** About where the centre of mass will be when the step ends. */
  endCentre: "vec3",
  inertia: "mat3",
  min: "vec3",
  max: "vec3",
  minVelocity: "vec3",
  maxVelocity: "vec3",
  /** What the coarse matrix was last factored for: the links, and then the inertia, μ, λ and the basis's serial number. */
  signature: "vec4",
  factoredFor: "vec4",
});
export const ENTRY = new RecordType("entry", "work", {
  node: "u32",
  link: "u32",
  probe: "u32",
  weight: "f32",
  next: "u32",
  body: "u32",
  index: "u32",
  arm: "vec3",
});
/** A row or a contact, as in `cpu/link.ts`, `cpu/row.ts` and `contact/law.ts`. */
export const LINK = new RecordType("link", "work", {
  isRow: "bool",
  isActive: "bool",
  entries: "u32",
  endEntry: "u32",
  firstBody: "u32",
  secondBody: "u32",
  isWide: "bool",
  goal: "f32",
  penalty: "f32",
  memory: "f32",
  multiplier: "f32",
  force: "f32",
  acted: "f32",
  lower: "f32",
  upper: "f32",
  gap: "f32",
  pressure: "f32",
  friction: "f32",
  patchRadius: "f32",
  curvatureRadius: "f32",
  spring: "f32",
  dashpot: "f32",
  shearSpring: "f32",
  shearDashpot: "f32",
  pair: "u32",
  candidate: "u32",
  pastPressure: "f32",
  base: "pair",
  values: "pair",
  changes: "pair",
  loads: "pair",
  matrix: "mat3",
  normal: "vec3",
  shear: "vec3",
  slip: "vec3",
  point: "vec3",
});
export const HISTORY = new RecordType("history", "work", {
  pair: "f32",
  candidate: "u32",
  depth: "f32",
  pressure: "f32",
  normal: "vec3",
  shear: "vec3",
  slip: "vec3",
});
/** An island's results that its bodies need. */
export const OUTCOME = new RecordType("outcome", "work", { failed: "bool", absorption: "f32" });

/** The first record of `frame`. Without `h`, only edits are applied. */
export const HEADER = new RecordType("header", "frame", {
  h: "f32",
  carry: "f32",
  implicitStep: "f32",
  rigidStep: "f32",
  previous: "f32",
  newtonIterations: "u32",
  linearIterations: "u32",
  bodies: "u32",
  islands: "u32",
});
export const ISLAND = new RecordType("island", "frame", {
  firstBody: "u32",
  endBody: "u32",
  rows: "u32",
  rowCount: "u32",
  limit: "f32",
  modeCount: "u32",
  modeMatrix: "u32",
  modeVectors: "u32",
  outcome: "u32",
  report: "u32",
});
export const BODY = new RecordType("body", "frame", {
  nodeCount: "u32",
  nodes: "u32",
  restNodes: "u32",
  uses: "u32",
  elementCount: "u32",
  elementType: "u32",
  elementForces: "u32",
  points: "u32",
  connectivity: "u32",
  gradients: "u32",
  masses: "u32",
  materialModel: "u32",
  /** Rows are counted as links of their island's first body. */
  rowCount: "u32",
  rowLinks: "u32",
  contacts: "u32",
  state: "u32",
  coarseSize: "u32",
  basis: "u32",
  partials: "u32",
  coarseVectors: "u32",
  coarseMatrix: "u32",
  moments: "u32",
  basisSerial: "f32",
  touched: "u32",
  /** `modeIndex` counts from 1, and is 0 for a body that is pinned or finds no room in the rigid-mode level. */
  isRigid: "bool",
  modeIndex: "u32",
  island: "u32",
  report: "u32",
  nodeStates: "u32",
  positions: "u32",
  inertia: "f32",
  mu: "f32",
  lambda: "f32",
  guardStiffness: "f32",
  viscousMu: "f32",
  viscousLambda: "f32",
  mass: "f32",
  massTerm: "f32",
  volume: "f32",
  spacing: "f32",
  radius: "f32",
  pinGroups: "u32",
  pinMoves: "u32",
  hasPins: "bool",
  arePinsMoving: "bool",
  edits: "u32",
  editCount: "u32",
  pairs: "u32",
  pairCount: "u32",
  surfaceNodes: "u32",
  surfaceCount: "u32",
  triangles: "u32",
  triangleCount: "u32",
  patches: "u32",
  patchCount: "u32",
  clusters: "u32",
  /** The history is read from one place and written to another in the step after it has grown. */
  contactCapacity: "u32",
  contactEntries: "u32",
  history: "u32",
  nextHistory: "u32",
  constants: "vec4",
  gravity: "vec3",
  originShift: "vec3",
  rigidInertia: "mat3",
  rigidSpin: "mat3",
  deliveredDisplacement: "pair",
  deliveredVelocity: "pair",
});
export const PIN_MOVE = new RecordType("pinMove", "frame", { linear: "mat3", offset: "vec3" });
export const EDIT = new RecordType("edit", "frame", { kind: "u32", isLocal: "bool", value: "vec3", place: "vec3" });
/** `other` is the soft or the dynamic body on the far side, or 0. For a soft one, `position` is our origin seen from its. */
export const PAIR = new RecordType("pair", "frame", {
  id: "f32",
  isSoft: "bool",
  other: "u32",
  shape: "u32",
  features: "u32",
  featureCount: "u32",
  report: "u32",
  modulus: "f32",
  shearModulus: "f32",
  mass: "f32",
  area: "f32",
  damping: "f32",
  absorption: "f32",
  friction: "f32",
  staticFriction: "f32",
  rotation: "mat3",
  position: "vec3",
  centre: "vec3",
  travel: "vec3",
  turn: "vec3",
});
export const FEATURE = new RecordType("feature", "frame", { index: "u32", radius: "f32", centre: "vec3" });
/** `multiplier` and `gripMultiplier` are where those are kept from step to step. */
export const ROW = new RecordType("row", "frame", {
  terms: "u32",
  termCount: "u32",
  entries: "u32",
  report: "u32",
  firstBody: "u32",
  secondBody: "u32",
  isWide: "bool",
  isNew: "bool",
  multiplier: "u32",
  gripMultiplier: "u32",
  grip: "f32",
  isStop: "bool",
  impact: "f32",
  goal: "f32",
  relaxation: "f32",
  penalty: "f32",
  memory: "f32",
  lower: "f32",
  upper: "f32",
  constants: "pair",
  travels: "pair",
});
export const TERM = new RecordType("term", "frame", {
  body: "u32",
  index: "u32",
  probe: "u32",
  weight: "f32",
  arm: "vec3",
});

export const ISLAND_REPORT = new RecordType("islandReport", "report", {
  newtonIterations: "u32",
  linearIterations: "u32",
  error: "f32",
  failed: "bool",
});
export const BODY_REPORT = new RecordType("bodyReport", "report", {
  wantedContacts: "u32",
  droppedContacts: "u32",
  centre: "vec3",
  velocity: "vec3",
  angularVelocity: "vec3",
  fit: "mat3",
  min: "vec3",
  max: "vec3",
  minVelocity: "vec3",
  maxVelocity: "vec3",
});
export const RIGID_REPORT = new RecordType("rigidReport", "report", {
  displacement: "pair",
  velocity: "pair",
  velocityChange: "pair",
});
export const PAIR_REPORT = new RecordType("pairReport", "report", {
  count: "u32",
  force: "f32",
  point: "vec3",
  normal: "vec3",
});
export const ROW_REPORT = new RecordType("rowReport", "report", { force: "f32", a: "vec3", b: "vec3" });

export const RECORDS = [
  REST_NODE,
  PATCH,
  MOMENT,
  NODE,
  NODE_STATE,
  POINT,
  BLOCK,
  STATE,
  ENTRY,
  LINK,
  HISTORY,
  OUTCOME,
  HEADER,
  ISLAND,
  BODY,
  PIN_MOVE,
  EDIT,
  PAIR,
  FEATURE,
  ROW,
  TERM,
  ISLAND_REPORT,
  BODY_REPORT,
  RIGID_REPORT,
  PAIR_REPORT,
  ROW_REPORT,
];
