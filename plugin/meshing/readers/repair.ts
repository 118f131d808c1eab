/** Gives every element a positive Jacobian wherever the rest model integrates it. */
import type { ElementMesh, ElementType } from "../../fem/elements/element";
import type { QuadraturePoint } from "../../fem/quadrature";
import { invertIndices } from "../../fem/sparse";
import * as m3 from "../../math/mat3";
import { distance, length, pointAt, subtract, type Vec3 } from "../../math/tuple";
import type { Topology } from "./cell-types";
import { straightPlace } from "./raise";

/** A Jacobian below this share of the element's size cubed is rounding, and its sign means nothing. */
const FLAT = 1e-12;
/** A node nearer than this share of the element's size to its straight place cannot fold it. */
const STRAIGHT = 1e-13;

const jacobian = m3.mat3();

/** Turns inverted elements round and straightens folded ones, in place. `refuse` gets any that is beyond repair. */
export function repairElements(mesh: ElementMesh, topology: Topology, refuse: (element: number) => never): void {
  const { positions, connectivity } = mesh;
  const { nodeCount, forceRule, massRule } = mesh.element;
  const forcePoints = tabulate(mesh.element, forceRule);
  const allPoints = [...forcePoints, ...tabulate(mesh.element, massRule)];
  const nodesOf = (element: number): Uint32Array =>
    connectivity.subarray(element * nodeCount, (element + 1) * nodeCount);
  const straightShape = (nodes: Uint32Array): Vec3[] =>
    Array.from(nodes, (_, local) => straightPlace(topology, positions, nodes, local));

  const unchecked = new Set<number>();
  for (let element = 0; element < connectivity.length / nodeCount; element++) {
    const nodes = nodesOf(element);
    const orientation = orientationOf(straightShape(nodes), forcePoints);
    if (orientation === 0) refuse(element);
    if (orientation < 0) nodes.set(topology.mirror.map((local) => nodes[local]));
    unchecked.add(element);
  }

  // Straightening moves nodes that neighbours share, so those are checked again. No node moves twice.
  const { starts, items } = invertIndices(connectivity, positions.length / 3);
  for (const element of unchecked) {
    unchecked.delete(element);
    const nodes = nodesOf(element);
    const shape = Array.from(nodes, (node) => pointAt(positions, node));
    const straight = straightShape(nodes);
    const tolerance = STRAIGHT * (sizeOf(straight) + length(straight[0]));
    const bent = [...shape.keys()].filter((local) => distance(shape[local], straight[local]) > tolerance);
    if (bent.length === 0 || orientationOf(shape, allPoints) > 0) continue;
    for (const local of bent) {
      const node = nodes[local];
      positions.set(straight[local], 3 * node);
      for (const place of items.subarray(starts[node], starts[node + 1])) unchecked.add(Math.floor(place / nodeCount));
    }
  }
}

function tabulate(element: ElementType, rule: readonly QuadraturePoint[]): Float64Array[] {
  return rule.map(({ at }) => {
    const gradients = new Float64Array(3 * element.nodeCount);
    element.shapeGradients(at, gradients);
    return gradients;
  });
}

function sizeOf(shape: readonly Vec3[]): number {
  return Math.max(...shape.map((place) => distance(place, shape[0])));
}

/** The sign that the Jacobian has at all of `points`, or 0 where it has none. */
function orientationOf(shape: readonly Vec3[], points: readonly Float64Array[]): number {
  const size = sizeOf(shape);
  const least = FLAT * size * size * (size + length(shape[0]));
  const offsets = Float64Array.from(shape.flatMap((place) => subtract(place, shape[0])));
  const determinants = points.map((gradients) => {
    m3.clear(jacobian);
    for (let at = 0; at < offsets.length; at += 3) {
      for (let row = 0; row < 3; row++) {
        for (let column = 0; column < 3; column++)
          jacobian[3 * row + column] += offsets[at + row] * gradients[at + column];
      }
    }
    return m3.determinant(jacobian);
  });
  if (determinants.every((determinant) => determinant > least)) return 1;
  return determinants.every((determinant) => determinant < -least) ? -1 : 0;
}
