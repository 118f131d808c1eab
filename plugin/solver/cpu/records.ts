/**
 * The records of a message to the WebAssembly solver, which writes its answers into the same records. They are the
 * types of `solver/step.ts` and `solver/body-model.ts`, flat, with a handle in place of each key. Handle 0 is nothing.
 */
import { record } from "./record";
import { BENDING, SHEET, SHEET_MODULI } from "./sheet-records";

export const Command = {
  model: 0,
  pinning: 1,
  loadTable: 2,
  geometry: 3,
  write: 4,
  edit: 5,
  read: 6,
  step: 7,
  energy: 8,
  release: 9,
  memory: 10,
  multiplier: 11,
  /** Gives a body another model with the same nodes. */
  remodel: 12,
  elementTable: 13,
} as const;

/** How a material's energy is found. From `custom` up, by the host's law of that number. */
export const Law = { polynomial: 0, mooneyRivlin: 1, custom: 2 } as const;

/** A command's record follows this. `length` counts the bytes of both, with all that the record refers to. */
export const HEADER = record("Header", { command: "i32", handle: "i32", length: "i32", unused: "i32" });

export const SPARSE = record("Sparse", { starts: "ints", items: "ints", values: "doubles" });

export const SURFACE = record("SurfaceModel", {
  pointCount: "i32",
  creaseDepth: "f64",
  restPositions: "doubles",
  nodes: "ints",
  areas: "doubles",
  normals: "doubles",
  triangles: "ints",
  triangleFaces: "ints",
  creaseCorners: "ints",
  creases: "ints",
  borders: "ints",
  patchNodes: "ints",
  patchBulges: "doubles",
  midpointNodes: "ints",
  midpointWeights: "doubles",
  stencils: { optional: SPARSE },
  insetStencils: { optional: SPARSE },
});

export const THIN = record("ThinModel", {
  isBeam: "bool",
  anchorCount: "i32",
  ownStrains: 9,
  yieldWeights: 9,
  bendingAxes: "ints",
  shares: "doubles",
  frames: "doubles",
  gradients: "doubles",
  crossWeights: "doubles",
  /** See `Envelope`. */
  places: "ints",
  nodes: "ints",
  firsts: "ints",
  starts: "ints",
});

export const MODEL = record("Model", {
  nodeCount: "i32",
  elementCount: "i32",
  nodesPerElement: "i32",
  nodesPerSite: "i32",
  pointCount: "i32",
  volume: "f64",
  spacing: "f64",
  radius: "f64",
  padding: "f64",
  skin: "f64",
  margin: "f64",
  isThin: "bool",
  contactArea: "f64",
  pokeRadius: "f64",
  positions: "doubles",
  connectivity: "ints",
  gradients: "doubles",
  weights: "doubles",
  volumeWeights: "doubles",
  nodeVolumes: "doubles",
  massDiagonal: "doubles",
  gradientMoments: "doubles",
  fitWeights: "doubles",
  /** Both are empty for a body of one material. */
  shearShares: "doubles",
  bulkShares: "doubles",
  /** See `ThinLayers`. Both are empty for a solid. */
  layerDistances: "doubles",
  layerShares: "doubles",
  mass: SPARSE,
  surface: SURFACE,
  thin: { optional: THIN },
  sheet: { optional: SHEET },
});

/** `HatLevels`, with its rows of weights flat. */
export const HATS = record("HatsRecord", {
  starts: "ints",
  hats: "ints",
  weights: "floats",
  moments: "doubles",
  masses: "doubles",
});

export const PINNING = record("PinningRecord", {
  groups: "ints",
  coarseSize: "i32",
  coarseBasis: "floats",
  coarseMoments: "doubles",
  hats: { optional: HATS },
  bending: { optional: BENDING },
});

export const LOAD_POINT = record("LoadPoint", {
  load: "i32",
  area: 3,
  nodes: "ints",
  values: "doubles",
  gradients: "doubles",
});
export const LOAD_TABLE = record("LoadTable", { points: [LOAD_POINT] });

export const ELEMENT_TABLE = record("ElementTable", {
  elementMaterials: "ints",
  nodeMaterials: "ints",
  fibreStarts: "ints",
  fibreMuscles: "ints",
  fibreDirections: "doubles",
});

export const GEOMETRY = record("Geometry", { data: "floats" });

export const STATE = record("State", {
  model: "i32",
  hasHistory: "bool",
  displacements: "doubles",
  velocities: "doubles",
  velocityChanges: "doubles",
  lags: "doubles",
  plastic: "doubles",
});

/** `words` holds the bytes of `SoftBody.carry`. */
export const MEMORY = record("BodyMemory", { words: "ints" });
export const MULTIPLIER = record("Multiplier", { force: "f64" });

export const MATERIAL = record("Material", {
  law: "i32",
  /** Those of the model, or of its `Polynomial` in the order shear, bulk, μ, λ. */
  constants: 4,
  mu: "f64",
  lambda: "f64",
  viscousMu: "f64",
  viscousLambda: "f64",
  guardStiffness: "f64",
  yieldStress: "f64",
  hardening: "f64",
});

/** `elastic` and `viscous` are for the bending forces, and the rest is for the two together. */
export const THIN_MODULI = record("ThinModuli", {
  elastic: 9,
  viscous: 9,
  bending: 9,
  plane: "f64",
  planeCoupling: "f64",
  axis: "f64",
  axisCoupling: "f64",
});

export const PIN_MOVE = record("PinMove", { linear: 9, offset: 3 });
export const NODE_TARGETS = record("NodeTargets", {
  group: "i32",
  positions: "doubles",
  moves: "doubles",
  surges: "doubles",
  jumps: "doubles",
  depths: "doubles",
  gradients: "doubles",
});
export const EDIT = record("Edit", { kind: "i32", hasPoint: "bool", value: 3, point: 3 });

export const FORCE_FIELD = record("ForceField", {
  uniform: 3,
  centre: 3,
  axis: 3,
  swirl: 3,
  radial: "f64",
  radius: "f64",
});

export const SURFACE_LOAD = record("SurfaceLoad", {
  perRestArea: 3,
  perPresentArea: 3,
  wind: 3,
  pressure: "f64",
  gasVolume: "f64",
  drag: "f64",
  level: "f64",
  waterDensity: "f64",
  filmThickness: "f64",
});

export const FEATURE = record("Feature", { index: "i32", centre: 3, radius: "f64" });

export const COLLIDER = record("Collider", {
  geometry: "i32",
  rigid: "i32",
  rotation: 9,
  position: 3,
  centre: 3,
  travel: 3,
  turn: 3,
  features: [FEATURE],
});

export const PAIR_RESULT = record("PairResult", { count: "i32", force: "f64", speed: "f64", point: 3, normal: 3 });

export const PAIR = record("Pair", {
  id: "i32",
  soft: "i32",
  collider: { optional: COLLIDER },
  modulus: "f64",
  shearModulus: "f64",
  releasePressure: "f64",
  mass: "f64",
  area: "f64",
  damping: "f64",
  absorption: "f64",
  rebound: "f64",
  give: "f64",
  friction: "f64",
  staticFriction: "f64",
  /** Where its variants begin among its body's. */
  hasVariants: "bool",
  firstVariant: "i32",
  // The answer.
  results: [PAIR_RESULT],
});

export const MOTION = record("Motion", {
  centre: 3,
  velocity: 3,
  angularVelocity: 3,
  fit: 9,
  min: 3,
  max: 3,
  minVelocity: 3,
  maxVelocity: 3,
});

export const SOFT = record("SoftStep", {
  handle: "i32",
  /** Counts the times that the body was written, so that a late answer cannot undo one. */
  generation: "i32",
  pinning: "i32",
  loadTable: "i32",
  density: "f64",
  gravity: 3,
  origin: 3,
  originShift: 3,
  historyScale: "f64",
  bounceStep: "f64",
  material: MATERIAL,
  elementTable: "i32",
  materials: [MATERIAL],
  tensions: "doubles",
  thinModuli: { optional: THIN_MODULI },
  sheetModuli: { optional: SHEET_MODULI },
  pinMoves: [PIN_MOVE],
  targets: { optional: NODE_TARGETS },
  edits: [EDIT],
  fields: [FORCE_FIELD],
  accelerations: "doubles",
  surfaces: [SURFACE_LOAD],
  pairs: [PAIR],
  /** Each holds only the properties. */
  pairVariants: [PAIR],
  // The answer.
  motion: MOTION,
  contactCount: "i32",
  absorbed: 3,
  energy: "f64",
  positions: "doubles",
});

export const RIGID = record("RigidStep", {
  handle: "i32",
  mass: "f64",
  inertia: 9,
  travel: 3,
  turn: 3,
  endVelocity: 6,
  deliveredDisplacement: 6,
  deliveredVelocity: 6,
  historyScale: "f64",
  // The answer.
  displacement: 6,
  velocity: 6,
  velocityChange: 6,
});

export const TERM = record("Term", {
  body: "i32",
  node: "i32",
  turning: "i32",
  hasArm: "bool",
  weight: "f64",
  arm: 3,
});
export const PROBE = record("Probe", { constant: 3, travel: 3, terms: [TERM] });

export const ROW = record("RowStep", {
  handle: "i32",
  gripRow: "i32",
  isWide: "bool",
  a: PROBE,
  b: PROBE,
  target: "f64",
  relaxation: "f64",
  penalty: "f64",
  memory: "f64",
  lower: "f64",
  upper: "f64",
  impact: "f64",
  gripFriction: "f64",
  // The answer.
  values: 6,
  force: "f64",
});

export const ISLAND = record("IslandStep", {
  limit: "f64",
  aim: "f64",
  unsafeError: "f64",
  usesModes: "bool",
  softs: [SOFT],
  rigids: [RIGID],
  rows: [ROW],
  // The answer.
  iterations: "i32",
  linearIterations: "i32",
  error: "f64",
  failed: "bool",
});

export const STEP = record("Step", {
  h: "f64",
  carry: "f64",
  implicitStep: "f64",
  rigidStep: "f64",
  previous: "f64",
  tolerance: "f64",
  newtonIterations: "i32",
  linearIterations: "i32",
  islands: [ISLAND],
});
