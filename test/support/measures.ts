import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { SoftSnapshot } from "babylon-tlfea";
import { G, vec, type Triple } from "./stage";

export function relativeError(actual: number, expected: number) {
  return Math.abs(actual / expected - 1);
}

/** Kinetic, elastic and gravitational, from y = 0. */
export function totalEnergy({ kineticEnergy, elasticEnergy, mass, centerOfMass }: SoftSnapshot, gravity = G) {
  return kineticEnergy + elasticEnergy + mass * gravity * centerOfMass.y;
}

/** Points on the surface of a centred box, `steps` to an edge. */
export function boxSurface(size: Triple, steps = 4): Vector3[] {
  const range = Array.from({ length: steps + 1 }, (_, step) => step / steps - 0.5);
  return range
    .flatMap((x) => range.flatMap((y) => range.map((z) => [x, y, z])))
    .filter((point) => point.some((value) => Math.abs(value) === 0.5))
    .map(([x, y, z]) => vec(x * size[0], y * size[1], z * size[2]));
}

export function lowestOf(snapshot: SoftSnapshot, points: readonly Vector3[]) {
  return Math.min(...points.map((point) => snapshot.positionAt(point).y));
}

/** The turning points of evenly spaced samples, each refined by a parabola. `at` counts samples. */
export function turningPoints(samples: readonly number[]) {
  return samples.slice(1, -1).flatMap((value, index) => {
    const [before, after] = [samples[index], samples[index + 2]];
    if ((value - before) * (after - value) >= 0) return [];
    const offset = (before - after) / (2 * (before - 2 * value + after));
    return [{ at: index + 1 + offset, value: value - ((before - after) * offset) / 4 }];
  });
}

/** A small, seeded generator of numbers in [0, 1). */
export function seededRandom(seed: number) {
  let state = (seed * 2654435761 + 1) % 2147483647;
  return () => ((state = (state * 48271) % 2147483647) - 1) / 2147483646;
}
