import type { ElementMesh } from "../../plugin/fem/elements/element";
import { ElementMap } from "../../plugin/meshing/element-map";
import { boundaryTriangles } from "../../plugin/meshing/surface";
import { pointAt, type Vec3 } from "../../plugin/math/tuple";

export function elementsOf(mesh: ElementMesh): number[] {
  return Array.from({ length: mesh.connectivity.length / mesh.element.nodeCount }, (_, element) => element);
}

export function pointsOf(coordinates: ArrayLike<number>): Vec3[] {
  return Array.from({ length: coordinates.length / 3 }, (_, index) => pointAt(coordinates, index));
}

export function volumeOf(mesh: ElementMesh): number {
  const map = new ElementMap(mesh);
  return elementsOf(mesh).reduce((sum, element) => sum + map.volume(element), 0);
}

/** The least Jacobian determinant, over every node and quadrature point. */
export function leastJacobian(mesh: ElementMesh): number {
  const map = new ElementMap(mesh);
  const places = [...mesh.element.nodes, ...mesh.element.massRule.map(({ at }) => at)];
  return Math.min(...elementsOf(mesh).map((element) => Math.min(...places.map((at) => map.jacobian(element, at)))));
}

export function boundaryPoints(mesh: ElementMesh): Vec3[] {
  return [...new Set(boundaryTriangles(mesh))].map((node) => pointAt(mesh.positions, node));
}
