/** Turns a constraint primitive into a row of the augmented Lagrangian, with a penalty that suits the bodies it reads. */
import type { JointFrameOf } from "../constraints/joints";
import type { PrimitiveOf } from "../constraints/primitives";
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import type { Timing } from "./integrator";
import { isSoft, isWide, Turning, type Key, type RowStep, type StepBody, type Term } from "./step";

export type Primitive = PrimitiveOf<StepBody>;
export type JointFrame = JointFrameOf<StepBody>;

/** The penalty is this many times the stiffness of the nodes that a row reads. More slows the linear solve. */
const STIFFNESS_RATIO = 10;
/** For a row that reads a region, whose nodes give way together far more easily than each alone. */
const WIDE_STIFFNESS_RATIO = 2;
/** It is never more than this many times m/h² of the bodies, which already ends the outer loop at once. */
const INERTIA_RATIO = 200;
/** A multiplier leaks this share at each update, so that rows in conflict cannot wind it up for ever. */
const LEAK = 1e-4;

const moment = /* @__PURE__ */ m3.mat3();
const lever = /* @__PURE__ */ v3.vec3();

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
  for (let probe = 0; probe < 2; probe++) {
    const { terms } = probe === 0 ? a : b;
    const gain = lengths[1 - probe] ** 2;
    for (const body of bodiesOf(terms)) {
      mobility += gain * mobilityOf(body, terms);
      if (!isSoft(body)) continue;
      const { model, material, density } = body;
      const modulus = material.lambda + 4 * material.mu + (material.viscousLambda + 4 * material.viscousMu) / h;
      for (const { body: other, node, weight } of terms) {
        if (other !== body) continue;
        const stiffness = (modulus * m3.trace(m3.load(moment, model.gradientMoments, node))) / 3;
        compliance += (gain * weight * weight) / (stiffness + (density * model.massDiagonal[node]) / square);
      }
    }
  }
  const penalty = Math.min(
    (isWide({ a, b }) ? WIDE_STIFFNESS_RATIO : STIFFNESS_RATIO) / compliance,
    INERTIA_RATIO / (square * mobility),
  );
  return Number.isFinite(penalty) ? penalty : 0;
}

function bodiesOf(terms: readonly Term[]): StepBody[] {
  const bodies: StepBody[] = [];
  for (const { body } of terms) if (!bodies.includes(body)) bodies.push(body);
  return bodies;
}

/** The acceleration that a unit force on a body's terms would give them, were it rigid. */
function mobilityOf(body: StepBody, terms: readonly Term[]): number {
  v3.set(lever, 0, 0, 0);
  let share = 0;
  for (const { body: other, node, weight, arm, turning } of terms) {
    if (other !== body) continue;
    share += weight;
    if (arm && turning !== Turning.coast) v3.add(lever, lever, arm);
    if (isSoft(body)) v3.gather(lever, body.model.mesh.positions, node, weight);
  }
  const leverSquared = v3.dot(lever, lever);
  if (!isSoft(body)) return share ** 2 / body.mass + (2 * leverSquared) / m3.trace(body.inertia);
  const { model, density, pins } = body;
  return pins.count > 0 ? 0 : (share ** 2 + leverSquared / model.gyrationSquared) / (density * model.volume);
}
