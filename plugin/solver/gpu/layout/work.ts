/** The records of the `work` buffer, which never leaves the device. */
import { RecordType } from "../records";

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
  /** A beam's or a shell's own matrix times `direction`. */
  response: "vec3",
  earlierChange: "vec3",
});
export const SURFACE_POINT = new RecordType("surfacePoint", "work", {
  position: "vec3",
  inset: "vec3",
  step: "vec3",
  isTangled: "bool",
});
/** What the host reads and writes of a node. */
export const NODE_STATE = new RecordType("nodeState", "work", {
  displacement: "vec3",
  velocity: "vec3",
  velocityChange: "vec3",
  lag: "vec3",
});
/** G = F − I at a quadrature point. In a plastic body it is that of Fₑ. */
export const POINT = new RecordType("point", "work", { gradient: "mat3", stressNorm: "f32" });
/** In place of that on a beam or a shell, in the point's frame. `stretch` is U − I. */
export const THIN_POINT = new RecordType("thinPoint", "work", {
  gradient: "mat3",
  curvature: "mat3",
  stretch: "mat3",
  materialStress: "mat3",
  tension: "mat3",
  stressNorm: "f32",
});
/** As in fem/materials/plasticity.ts, and `Flow` in cpu/wasm/assemble/flow.ts. */
export const PLASTIC_STATE = new RecordType("plasticState", "work", { inverse: "mat3", strain: "f32" });
export const FLOW = new RecordType("flow", "work", {
  share: "f32",
  stress: "f32",
  secant: "f32",
  slope: "f32",
  pressure: "f32",
  multiplier: "f32",
  softening: "f32",
  normal: "mat3",
});
/**
 * In place of that on a sheet: see `Tangent` in membrane.ts, and bending.ts, in `cpu/wasm/assemble/sheet/`.
 * `turnStiffness` is that of a shear, of its coupling and of the two tilts. `localAims` is in the triangle's `axes`.
 */
export const SHEET_POINT = new RecordType("sheetPoint", "work", {
  directions: "pair",
  slopes: "vec4",
  stretchStiffness: "vec3",
  turnStiffness: "vec4",
  startStress: "vec3",
  axes: "mat3",
  levers: "vec3",
  localAims: "mat3",
  bendingStiffness: "mat3",
});
export const LOAD_STATE = new RecordType("loadState", "work", {
  drag: "mat3",
  startPosition: "vec3",
  startGradient: "mat3",
  gradient: "mat3",
  area: "vec3",
  /** See `waterTerms`. */
  water: "vec3",
});
export const SCALAR = new RecordType("scalar", "work", { value: "f32" });
export const VECTOR = new RecordType("vector", "work", { value: "vec3" });
/** A centre and a radius. */
export const SPHERE = new RecordType("sphere", "work", { value: "vec4" });
/** Item i holds the link stiffness of node i. Each slice also lists, in its first items, its nodes that have any. */
export const TOUCHED = new RecordType("touched", "work", { node: "u32", stiffness: "f32" });
/** A slice's share of its body's signature, and the item after the last of its list. */
export const SLICE = new RecordType("slice", "work", { signature: "vec4", end: "u32" });
export const BLOCK = new RecordType("block", "work", { value: "mat3" });
export const STATE = new RecordType("state", "work", {
  hasHistory: "bool",
  isUntangling: "bool",
  falling: "f32",
  contactCount: "u32",
  wantedContacts: "u32",
  historyCount: "u32",
  coarseAge: "u32",
  capScale: "f32",
  /** `capFactor` less 1, `crushLeft` and `heaviestLoad`, of the CPU's body. */
  capExcess: "f32",
  crushLeft: "f32",
  heaviestLoad: "f32",
  /** Elastic, as the step begins. */
  energy: "f32",
  absorption: "f32",
  /** Since the host last wrote its nodes. */
  hasStepped: "bool",
  /** Its coarse matrix is factored again in this iteration. */
  isStale: "bool",
  /** About where the centre of mass will be when the step ends. */
  endCentre: "vec3",
  /** How far the first guess is moved back out of something fixed. */
  retreat: "vec3",
  /** In x. It has a vector to itself, because other threads read `absorption` while it is written. */
  nextAbsorption: "vec3",
  velocity: "vec3",
  spin: "vec3",
  /** Per unit mass: the inertia when the step ends, the angular momentum when it begins, and its last change. */
  inertia: "mat3",
  momentum: "vec3",
  spinChange: "vec3",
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
/** A row or a contact, as in `link.ts`, `row.ts` and `contact-law.ts` of `cpu/wasm/assemble/`. */
export const LINK = new RecordType("link", "work", {
  isRow: "bool",
  isActive: "bool",
  entries: "u32",
  endEntry: "u32",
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
  approach: "f32",
  pastApproach: "f32",
  wasTouching: "bool",
  wasRebounding: "bool",
  withheld: "f32",
  base: "pair",
  values: "pair",
  changes: "pair",
  loads: "pair",
  matrix: "mat3",
  normal: "vec3",
  shear: "vec3",
  slip: "vec3",
  point: "vec3",
  /** Where it lies on a curved face, or else in x the far face or crease that it leans on, for the next step. */
  anchor: "vec3",
});
export const HISTORY = new RecordType("history", "work", {
  pair: "f32",
  candidate: "u32",
  depth: "f32",
  trueDepth: "f32",
  pressure: "f32",
  approach: "f32",
  isTouching: "bool",
  isRebounding: "bool",
  normal: "vec3",
  shear: "vec3",
  slip: "vec3",
  anchor: "vec3",
});
/** A pair's contacts lie together in its body's list. `wasPressed` is whether any bore a load in the last step. */
export const PAIR_STATE = new RecordType("pairState", "work", {
  firstLink: "u32",
  endLink: "u32",
  wasPressed: "bool",
  absorption: "f32",
});
/** An island's results that its bodies need. */
export const OUTCOME = new RecordType("outcome", "work", { failed: "bool" });
/** The room of one `Newton` in solve.wgsl. */
export const PAUSE_BYTES = 48;
