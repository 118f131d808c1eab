/** Parts that the joint tests share. */
import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { SoftMaterialOptions } from "babylon-tlfea";
import { expect } from "vitest";
import { vec, type Stage, type StageOptions, type Triple } from "../../support/stage";

export type Delay = StageOptions["delay"];

/** `stepAsync`, and the frame path with reports held back. */
export const EVERY_DELAY: readonly Delay[] = [undefined, 1, 2, 3, "varying"];
export const [X, Y, Z] = [vec(1, 0, 0), vec(0, 1, 0), vec(0, 0, 1)];

export const STIFF: SoftMaterialOptions = { youngModulus: 1e8, poissonRatio: 0.3, density: 1000 };
export const CUBE = { side: 0.2, mass: 8, inertia: (8 * 0.2 ** 2) / 6 };

export function cube({ softBox }: Stage, at: Triple = [0, 0, 0], material: SoftMaterialOptions = {}) {
  const options = { at, material: { ...STIFF, youngModulus: 1e7, ...material } };
  return softBox([CUBE.side, CUBE.side, CUBE.side], [1, 1, 1], options);
}

export function expectWithin(actual: number, expected: number, share: number) {
  expect(Math.abs(actual / expected - 1), `${actual} against ${expected}`).toBeLessThan(share);
}

export function expectNear(actual: Vector3, expected: Vector3, distance: number) {
  expect(actual.subtract(expected).length(), `${actual} against ${expected}`).toBeLessThan(distance);
}

/** Where a point of a rigid body is drawn. */
export function pointOf({ transformNode }: PhysicsBody, local: Vector3 = vec()) {
  return local.applyRotationQuaternion(transformNode.rotationQuaternion!).add(transformNode.position);
}

/** The mean time between upward crossings of zero. */
export function periodOf(samples: readonly (readonly [time: number, value: number])[]) {
  const crossings = samples.slice(1).flatMap(([time, value], index) => {
    const [earlier, before] = samples[index];
    return before < 0 && value >= 0 ? [earlier + ((time - earlier) * before) / (before - value)] : [];
  });
  return (crossings[crossings.length - 1] - crossings[0]) / (crossings.length - 1);
}
