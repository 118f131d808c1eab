/**
 * Probes and their sums, which are in world space here. Body origins cancel in f64, before anything reaches the device.
 * `Body` is whatever the caller knows a body by.
 */
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";

/** One term of a weighted sum of nodal values: `weight`·x + x × `arm`. Only a rigid body's turn has an arm. */
export interface TermOf<Body> {
  readonly body: Body;
  readonly node: number;
  readonly weight: number;
  readonly arm?: Vec3;
  /** Without it, the arm is to where a rigid body is touched, and x is the whole turn away from Havok's copy. */
  readonly turning?: Turning;
}

/**
 * With late reports the solver's copy of a rigid body may be radians from Havok's. So an arm that is fixed in the body
 * is turned exactly to where it would `coast`, and linearly by the step's `change` to that. A term takes either or both.
 */
export const Turning = { coast: 1, change: 2, both: 3 } as const;
export type Turning = (typeof Turning)[keyof typeof Turning];

/** A vector that is linear in the nodes' positions. Its constant part changes by `travel` during the step. */
export interface ProbeOf<Body> {
  readonly constant: Vec3;
  readonly travel: Vec3;
  readonly terms: readonly TermOf<Body>[];
}

export function constantProbe(constant: Vec3, travel: Vec3 = v3.vec3()): ProbeOf<never> {
  return { constant, travel, terms: [] };
}

export function combine<Body>(...parts: readonly (readonly [gain: number, probe: ProbeOf<Body>])[]): ProbeOf<Body> {
  const sum = { constant: v3.vec3(), travel: v3.vec3(), terms: [] as TermOf<Body>[] };
  for (const [gain, { constant, travel, terms }] of parts) {
    v3.addScaled(sum.constant, constant, gain);
    v3.addScaled(sum.travel, travel, gain);
    for (const { body, node, weight, arm, turning } of terms) {
      sum.terms.push({ body, node, weight: gain * weight, arm: arm && v3.scale(v3.vec3(), arm, gain), turning });
    }
  }
  return sum;
}

/** The vector from one point to another. */
export function between<Body>(from: ProbeOf<Body>, to: ProbeOf<Body>): ProbeOf<Body> {
  return combine([1, to], [-1, from]);
}

/** What the solver's offset of a rigid body does to a point (`weight` 1) or a direction (`weight` 0) in it. */
export function rigidTerms<Body>(body: Body | undefined, weight: number, arm: Vec3, turning?: Turning): TermOf<Body>[] {
  if (!body) return [];
  const turn = { body, node: 1, weight: 0, arm, turning };
  return weight === 0 ? [turn] : [{ body, node: 0, weight }, turn];
}
