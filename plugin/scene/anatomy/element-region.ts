import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { callUser, SoftBodyError } from "../../errors";
import { interpolate, samplePoint } from "../../fem/element-geometry";
import type { ElementMesh } from "../../fem/elements/element";
import { isSolid } from "../../fem/elements/is-solid";
import * as v3 from "../../math/vec3";
import type { SoftShape } from "../shapes/soft-shape";
import { toVector3 } from "../vectors";

/** Chooses elements: by a function of the rest position in the mesh's local space, or by the name of a shape's group. */
export type SoftElementRegion = ((restPosition: Vector3) => boolean) | string;

export function checkElementRegion(region: SoftElementRegion): void {
  if (typeof region === "function" || typeof region === "string") return;
  throw new SoftBodyError(
    `The region is ${String(region)}, but it must be a function such as (point) => point.y > 0, or a group's name.`,
  );
}

/** `feature` is what the user asked for. */
export function checkSolid({ mesh }: SoftShape, name: string, feature: string): void {
  if (isSolid(mesh.element)) return;
  throw new SoftBodyError(`${feature} needs a solid, but "${name}" is a beam, a shell or cloth. Use a solid shape.`);
}

export function centreOfElement(mesh: ElementMesh, element: number): Vector3 {
  const { nodes } = mesh.element;
  const [u, v, w] = nodes.reduce((mean, node) => v3.addScaled(mean, node, 1 / nodes.length), v3.vec3());
  return toVector3(interpolate(samplePoint(mesh, element, [u, v, w]), mesh.positions));
}

/** Those whose centre passes. A group knows only its nodes, so an element is also taken if all of those pass. */
export function selectElements(shape: SoftShape, name: string, region: SoftElementRegion): number[] {
  const { mesh } = shape;
  const size = mesh.element.nodeCount;
  const choose = typeof region === "string" ? shape.group(region) : region;
  const passes = (point: Vector3): boolean => callUser("The region", () => choose(point));
  const hasNode = (node: number): boolean => passes(toVector3(mesh.positions.subarray(3 * node)));
  const elements = Array.from({ length: shape.elementCount }, (_, element) => element).filter(
    (element) =>
      passes(centreOfElement(mesh, element)) ||
      mesh.connectivity.subarray(size * element, size * (element + 1)).every(hasNode),
  );
  if (elements.length > 0) return elements;
  throw new SoftBodyError(
    `The region holds the centre of none of the ${shape.elementCount} elements of "${name}". ` +
      "Widen it, or mesh the body more finely. Its positions are in the mesh's local space.",
  );
}
