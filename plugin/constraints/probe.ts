/** Sums of probes, which are in world space here. Body origins cancel in f64, before anything reaches the device. */
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import type { Probe, RigidStep, Term, Turning } from "../solver/step";

export function constantProbe(constant: Vec3, travel: Vec3 = v3.vec3()): Probe {
  return { constant, travel, terms: [] };
}

export function combine(...parts: readonly (readonly [gain: number, probe: Probe])[]): Probe {
  const sum = { constant: v3.vec3(), travel: v3.vec3(), terms: [] as Term[] };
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
export function between(from: Probe, to: Probe): Probe {
  return combine([1, to], [-1, from]);
}

/** What the solver's offset of a rigid body does to a point (`weight` 1) or a direction (`weight` 0) in it. */
export function rigidTerms(body: RigidStep | undefined, weight: number, arm: Vec3, turning?: Turning): Term[] {
  if (!body) return [];
  const turn = { body, node: 1, weight: 0, arm, turning };
  return weight === 0 ? [turn] : [{ body, node: 0, weight }, turn];
}
