/**
 * What a backend is told and what it reports. The host builds one `Step` at a time, and the backend fills in each
 * `result`. A soft body's vectors are measured from its own origin, along the world's axes. The host fills a step's
 * objects anew once it has their report, so a backend must copy what it wants to remember.
 */
import { Turning, type ProbeOf, type TermOf } from "../constraints/probe";
import type { ContactProperties } from "../contact/law";
import type { ColliderGeometry } from "../contact/shapes/geometry";
import type { Material } from "../fem/materials/material";
import type { Mat3 } from "../math/mat3";
import type { Vec3 } from "../math/vec3";
import type { BodyModel, Pinning } from "./body-model";
import type { Timing } from "./integrator";
import type { Loading } from "./loading";
import type { Makeup } from "./makeup";
import type { Effort } from "./settings";

export { Turning, type Pinning };

/** The identity under which a backend keeps a body's or a row's state from step to step. */
export type Key = object;

export interface Step {
  readonly timing: Timing;
  readonly effort: Effort;
  readonly islands: readonly Island[];
  /** The backend sets it once the results hold. They never do if the device is lost. */
  isReported: boolean;
  /** What the backend spent on the report after `step` had returned. */
  reportMs: number;
}

/** Bodies that may act on each other during the step, and so share one solve. */
export interface Island {
  readonly softs: SoftStep[];
  readonly rigids: RigidStep[];
  readonly rows: RowStep[];
  readonly result: Convergence;
}

export interface Convergence {
  newtonIterations: number;
  linearIterations: number;
  /** The remaining error, as an acceleration in m/s². */
  residual: number;
  converged: boolean;
  /** The solve left the finite numbers, and the island was put back where it began. */
  failed: boolean;
}

export interface SoftStep {
  readonly key: Key;
  readonly model: BodyModel;
  /** With a `makeup`, these two are means through the volume, and the yield stress is the least. */
  readonly material: Material;
  readonly density: number;
  readonly makeup?: Makeup;
  readonly gravity: Vec3;
  readonly pins: Pinning;
  /** The motion of each group of pins. */
  readonly pinMoves: readonly PinMove[];
  readonly targets?: NodeTargets;
  readonly origin: Vec3;
  /** How far the origin has moved since the last step. The places of `edits` are measured from where it was. */
  readonly originShift: Vec3;
  readonly edits: readonly Edit[];
  readonly loading: Loading;
  /** How far the fastest and the slowest node's velocities were apart at the last report, in m/s. */
  readonly agitation: number;
  /** That of the fastest node, as far as the host knows. */
  readonly speed: number;
  /** The step's `previous` over the length of the body's own last step, which differ around an impact's substeps. */
  readonly historyScale: number;
  /** The length of the substeps that it would take if it hit something, or 0. A backend may get ready for them. */
  readonly bounceStep: number;
  /** In the order of their ids. */
  readonly pairs: Pair[];
  readonly result: SoftResult;
}

export interface SoftResult extends Motion {
  contactCount: number;
  droppedContacts: number;
  /** The velocity that absorbing an impact gave the body, beyond what its contacts' forces account for. */
  readonly absorbed: Vec3;
}

/** A pinned node at x moves by `linear`·x + `offset`. */
export interface PinMove {
  readonly linear: Mat3;
  readonly offset: Vec3;
}

/**
 * Where an animation puts each node. A solid with targets is at rest in that pose, however crushed or stretched it is:
 * a node's offset from its target, turned back by the rotation of its gradient, takes the place of its displacement.
 * So its matrix is the one at rest, turned node by node.
 */
export interface NodeTargets {
  /** The group of pins that goes to its targets, counted as in `Pinning`, or 0. */
  readonly group: number;
  /** Three values a node: the targets when the step ends, and how far they move during it. */
  readonly positions: Float64Array;
  readonly moves: Float64Array;
  /** How much farther they move than their velocities of the last step would take them. */
  readonly surges: Float64Array;
  /** How far they jumped before the step began, if any did. The nodes jump along, and keep their velocities. */
  readonly jumps: Float64Array | undefined;
  /** How far each node of a solid is from the nearest held one, in radii of the model. Zero for a sheet. */
  readonly depths: Float64Array;
  /** Of a solid, nine values a node: the linear map from the rest shape to the pose. */
  readonly gradients: Float64Array | undefined;
}

export const EditKind = {
  impulse: 0,
  force: 1,
  linearVelocity: 2,
  angularVelocity: 3,
  /** Moves the centre of mass to the origin. */
  centre: 4,
  /** Turns the body about its centre of mass until its best-fit rotation is `value`. */
  orient: 5,
  angularImpulse: 6,
  torque: 7,
  /** Keeps the share `value[0]` of the body's linear velocity, and `value[1]` of its angular one. */
  damp: 8,
  /** Turns the body about the origin by `value`, as axis × angle. */
  turn: 9,
  /** Adds `value`·(`at`·X) to the displacement of the node at rest position X. Three of them suit it to a new model. */
  reshape: 10,
} as const;

export interface Edit {
  readonly kind: (typeof EditKind)[keyof typeof EditKind];
  readonly value: Vec3;
  /** Where an impulse or a force acts. Without it, it acts on the whole body alike. */
  readonly at?: Vec3;
}

/** A body taken as a whole. */
export interface Motion {
  readonly centre: Vec3;
  readonly velocity: Vec3;
  readonly angularVelocity: Vec3;
  /** The linear map that best takes the rest shape to the present one. */
  readonly fit: Mat3;
  readonly min: Vec3;
  readonly max: Vec3;
  readonly minVelocity: Vec3;
  readonly maxVelocity: Vec3;
}

/** Something that a soft body may touch. Its id must stay the same for as long as it is near, and be below 2²⁴. */
export type Pair = ColliderPair | SoftPair;

interface PairBase {
  readonly id: number;
  readonly properties: ContactProperties;
  /**
   * If either body has several materials, the properties of each two, which set a contact's stiffness and friction.
   * The soft body's own material counts faster.
   */
  readonly variants: readonly ContactProperties[];
  /** Its contacts, gathered by their normals into at most so many. Those that are used come first. */
  readonly results: readonly PairResult[];
}

export interface ColliderPair extends PairBase {
  readonly geometry: ColliderGeometry;
  /** The shape's frame when the step begins. */
  readonly rotation: Mat3;
  readonly position: Vec3;
  /** During the step the shape moves by `travel`, and by `turn` (axis × angle) about `centre`. */
  readonly centre: Vec3;
  readonly travel: Vec3;
  readonly turn: Vec3;
  /** The shape's features that are near the body, in the order of their indices. */
  readonly features: readonly Feature[];
  readonly rigid?: RigidStep;
  readonly soft?: undefined;
}

export interface Feature {
  readonly index: number;
  readonly centre: Vec3;
  readonly radius: number;
}

export interface SoftPair extends PairBase {
  /** The body itself, for self-collision. */
  readonly soft: SoftStep;
}

export interface PairResult {
  /** The contacts that touch. With none, the rest means nothing. */
  count: number;
  readonly point: Vec3;
  /** Points into the soft body. */
  readonly normal: Vec3;
  /** The sum of the normal forces, in newtons. */
  force: number;
  /** How fast the contacts were closing, in m/s. */
  speed: number;
}

/**
 * A dynamic Havok body. Havok moves it; the solver's six unknowns are how far it should be from Havok's copy, as two
 * nodes: a translation, and a turn about the centre of mass.
 */
export interface RigidStep {
  readonly key: Key;
  readonly mass: number;
  readonly inertia: Mat3;
  /** How Havok's copy moved in this step, and how it turned, as axis × angle. */
  readonly travel: Vec3;
  readonly turn: Vec3;
  /** That of Havok's copy: linear, then angular. */
  readonly endVelocity: Float64Array;
  /** What Havok's copy has been given since the last step. */
  readonly delivered: RigidOffset;
  /** See `SoftStep.historyScale`. */
  readonly historyScale: number;
  result?: RigidOffset & { readonly velocityChange: Float64Array };
}

/** Six values each: linear, then angular. */
export interface RigidOffset {
  readonly displacement: Float64Array;
  readonly velocity: Float64Array;
}

export type StepBody = SoftStep | RigidStep;
export type Term = TermOf<StepBody>;
export type Probe = ProbeOf<StepBody>;

/**
 * One scalar constraint c = a·b − `target` − `relaxation`·c₀, where c₀ is a·b when the step begins. Its force is
 * `memory`·λ + `penalty`·c, kept within the bounds. It joins two bodies at most.
 */
export interface RowStep {
  readonly key: Key;
  readonly a: Probe;
  readonly b: Probe;
  readonly target: number;
  readonly relaxation: number;
  readonly penalty: number;
  readonly memory: number;
  readonly lower: number;
  readonly upper: number;
  /** For a stop: a change of force above this, and above `IMPACT_CHANGE` of it, is an impact, which must not rebound. */
  readonly impact?: number;
  /** Widens both bounds by `friction` times the push of an earlier row of the island, or narrows them for a pull. */
  readonly grip?: { readonly row: RowStep; readonly friction: number };
  result?: { readonly a: Vec3; readonly b: Vec3; readonly force: number };
}

export interface NodeState {
  /** Three values a node. */
  readonly displacements: Float64Array;
  readonly velocities: Float64Array;
  /** The integrator's Δv and ℓ. Without them the body is taken to have been falling freely. */
  readonly history?: { readonly velocityChanges: Float64Array; readonly lags: Float64Array };
  /** A `PlasticState` for each quadrature point. Without them the body has no dent. */
  readonly plastic?: Float64Array;
}

export function isSoft(body: StepBody): body is SoftStep {
  return "model" in body;
}

/** Whether a row reads several nodes of soft bodies. */
export function isWide({ a, b }: Pick<RowStep, "a" | "b">): boolean {
  let count = 0;
  for (const { body } of a.terms) if (isSoft(body)) count++;
  for (const { body } of b.terms) if (isSoft(body)) count++;
  return count > 1;
}
