/** The paper's four primitives (section 2.2), each as the row a·b − f, and the row's penalty. */
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import type { Timing } from "../solver/integrator";
import { isSoft, Turning, type Key, type Probe, type RowStep, type Term } from "../solver/step";
import { combine, constantProbe } from "./probe";

export interface Primitive {
  readonly a: Probe;
  readonly b: Probe;
  readonly target: number;
  /** About how long a and b are. They play the part of the paper's row weights. */
  readonly lengths: readonly [number, number];
  /** The force that the first body feels is `pull`·λ·a, and the torque −`twist`·λ·a × b. */
  readonly pull: number;
  readonly twist: number;
}

/** DP1: two fibres, one in each body, keep a dot product. */
export function dp1(a: Probe, b: Probe, target: number = 0, lengths: Primitive["lengths"] = [1, 1]): Primitive {
  return { a, b, target, lengths, pull: 0, twist: 1 };
}

/** DP2: a fibre of the first body and a vector from it to the second keep a dot product. */
export function dp2(a: Probe, span: Probe, target: number, lengths: Primitive["lengths"]): Primitive {
  return { a, b: span, target, lengths, pull: 1, twist: 1 };
}

/** DIST, divided by twice the length, so that it is in metres and its multiplier is the tension. */
export function dist(span: Probe, length: number): Primitive {
  return {
    a: combine([1 / (2 * length), span]),
    b: span,
    target: length / 2,
    lengths: [1, 2 * length],
    pull: 2,
    twist: 0,
  };
}

/** CD: the vector from the first body to the second keeps one coordinate. */
export function cd(direction: Vec3, span: Probe, target: number = 0): Primitive {
  return { a: constantProbe(direction), b: span, target, lengths: [1, 0], pull: 1, twist: 0 };
}

/**
 * CD for two points that are to meet. A probe turns a rigid body's `arm` along its tangent, which lengthens it, and a
 * stiff body would feel that as a blow. Cayley's form of the turn θ is exact, and still a product of two probes:
 * (e + θ × e/2)·(L − 2·arm) + 2·e·arm, where L is the span without the turn. The solver moves the target
 * with the arm's coasting.
 */
export function coincide(direction: Vec3, span: Probe): Primitive {
  const reachOf = (term: Term | undefined): number => (term?.arm ? v3.length(term.arm) : 0);
  const turn = span.terms.reduce<Term | undefined>(
    (longest, term) => (reachOf(term) > reachOf(longest) ? term : longest),
    undefined,
  );
  const arm = turn?.arm;
  if (!arm) return cd(direction, span);
  return {
    a: {
      ...constantProbe(direction),
      terms: [{ ...turn, arm: v3.scale(v3.vec3(), direction, 0.5), turning: Turning.change }],
    },
    b: {
      constant: v3.addScaled(span.constant.slice(), arm, -2),
      travel: span.travel,
      terms: span.terms.map((term) =>
        term === turn ? { ...turn, arm: v3.scale(v3.vec3(), arm, -1), turning: Turning.coast } : term,
      ),
    },
    target: -2 * v3.dot(direction, arm),
    lengths: [1, 2 * reachOf(turn)],
    pull: 1,
    twist: 0,
  };
}

export const WORLD_AXES: readonly Vec3[] = [v3.vec3(1, 0, 0), v3.vec3(0, 1, 0), v3.vec3(0, 0, 1)];

/** The penalty is this many times the stiffness of the nodes that a row reads. More slows the linear solve. */
const STIFFNESS_RATIO = 10;
/** For a row that reads a region, whose nodes give way together far more easily than each alone. */
const WIDE_STIFFNESS_RATIO = 2;
/** It is never more than this many times m/h² of the bodies, which already ends the outer loop at once. */
const INERTIA_RATIO = 200;
/** A multiplier leaks this share at each update, so that rows in conflict cannot wind it up for ever. */
const LEAK = 1e-4;

export type RowTraits = Partial<
  Pick<RowStep, "relaxation" | "penalty" | "memory" | "lower" | "upper" | "impact" | "grip">
>;

export function rowOf(key: Key, primitive: Primitive, timing: Timing, traits: RowTraits = {}): RowStep {
  const { a, b, target } = primitive;
  const penalty = traits.penalty ?? penaltyOf(primitive, timing);
  return { key, a, b, target, relaxation: 0, memory: 1 - LEAK, lower: -Infinity, upper: Infinity, ...traits, penalty };
}

/** The traits of a spring with a damper, in place of a constraint. Its target must be scaled by 1 − relaxation. */
export function springTraits(
  stiffness: number,
  damping: number,
  h: number,
): Required<Pick<RowTraits, "relaxation">> & RowTraits {
  const penalty = stiffness + damping / h;
  return { penalty, memory: 0, relaxation: damping / h / penalty };
}

function penaltyOf({ a, b, lengths }: Primitive, { h, implicitStep }: Timing): number {
  const square = implicitStep * implicitStep;
  let compliance = 0;
  let mobility = 0;
  [a, b].forEach(({ terms }, probe) => {
    const gain = lengths[1 - probe] ** 2;
    for (const body of new Set(terms.map((term) => term.body))) {
      const own = terms.filter((term) => term.body === body);
      mobility += gain * mobilityOf(body, own);
      if (!isSoft(body)) continue;
      const { model, material, density } = body;
      const modulus = material.lambda + 4 * material.mu + (material.viscousLambda + 4 * material.viscousMu) / h;
      for (const { node, weight } of own) {
        const stiffness = (modulus * m3.trace(model.gradientMoments.subarray(9 * node))) / 3;
        compliance += (gain * weight * weight) / (stiffness + (density * model.massDiagonal[node]) / square);
      }
    }
  });
  const isWide = [...a.terms, ...b.terms].filter(({ body }) => isSoft(body)).length > 1;
  const penalty = Math.min(
    (isWide ? WIDE_STIFFNESS_RATIO : STIFFNESS_RATIO) / compliance,
    INERTIA_RATIO / (square * mobility),
  );
  return Number.isFinite(penalty) ? penalty : 0;
}

/** The acceleration that a unit force on the terms would give them, were the body rigid. */
function mobilityOf(body: Term["body"], terms: readonly Term[]): number {
  const lever = v3.vec3();
  let share = 0;
  for (const { node, weight, arm, turning } of terms) {
    share += weight;
    if (arm && turning !== Turning.coast) v3.add(lever, lever, arm);
    if (isSoft(body)) v3.gather(lever, body.model.mesh.positions, node, weight);
  }
  const leverSquared = v3.dot(lever, lever);
  if (!isSoft(body)) return share ** 2 / body.mass + (2 * leverSquared) / m3.trace(body.inertia);
  const { model, density, pins } = body;
  return pins.count > 0 ? 0 : (share ** 2 + leverSquared / model.gyrationSquared) / (density * model.volume);
}
