import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import type { Node } from "@babylonjs/core/node";
import { FARTHEST } from "../vectors";

/** Says what makes a node's world transform unusable, if anything does. */
export function flawIn(node: Node | null): string | undefined {
  for (; node; node = node.parent) {
    if (!(node instanceof TransformNode)) continue;
    const { name, position, rotation, rotationQuaternion: turn, scaling } = node;
    if (!isInRange(position))
      return `The position of "${name}" is ${position}, but it must be finite, and within ${FARTHEST} m.`;
    if (turn ? !(turn.lengthSquared() > 0 && turn.lengthSquared() < FARTHEST) : !isInRange(rotation))
      return `The rotation of "${name}" is ${turn ?? rotation}, but it must be finite, and a unit quaternion.`;
    if (!isInRange(scaling) || scaling.x * scaling.y * scaling.z === 0)
      return `The scaling of "${name}" is ${scaling}, but it must be finite and not zero. To hide a body, disable it.`;
  }
  return undefined;
}

function isInRange(vector: Vector3): boolean {
  return vector?.x ** 2 + vector?.y ** 2 + vector?.z ** 2 < FARTHEST ** 2;
}
