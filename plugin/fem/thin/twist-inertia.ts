import { NODES_PER_SITE } from "../elements/element";
import type { RestQuadrature } from "../rest-quadrature";

/** The least radius of gyration about each axis of a beam's section, as a share of the lever, which is a third of an element. */
const LEAST_GYRATION = 0.4;

/**
 * Friction would spin a thin rope by several radians a step, which positions cannot follow. So a beam's section is given
 * the rotary inertia of a thicker one. Its mass is unchanged.
 */
export function addTwistInertia(
  { mesh, weights, pointCount }: RestQuadrature,
  elementMasses: Float64Array,
  massDiagonal: Float64Array,
): void {
  const { element } = mesh;
  const { thin, nodeCount: size } = element;
  if (thin?.kind !== "beam" || !thin.hasRemedy) return;
  for (let index = 0; index < weights.length / pointCount; index++) {
    const volume = weights.subarray(index * pointCount, (index + 1) * pointCount).reduce((sum, weight) => sum + weight);
    for (const axis of [0, 1]) {
      const missing = Math.max(LEAST_GYRATION ** 2 - 1 / ((thin.isRound ? 4 : 3) * thin.levers[axis] ** 2), 0);
      for (const site of [0, NODES_PER_SITE]) {
        const pair = [site, site + 1 + axis];
        for (const row of pair) {
          massDiagonal[mesh.connectivity[size * index + row]] += (missing * volume) / 2;
          for (const column of pair)
            elementMasses[size * (size * index + row) + column] += ((row === column ? 1 : -1) * missing * volume) / 2;
        }
      }
    }
  }
}
