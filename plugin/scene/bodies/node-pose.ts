/** A node's place and orientation in the world, whatever its parents are. */
import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import * as rotation from "../../math/rotation";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import { affineMapOf, freshWorldMatrix, invertMap, mapPoint, rotationOf, type AffineMap } from "../vectors";

export function rotationQuaternionOf(node: TransformNode): Quaternion {
  return node.rotationQuaternion?.clone() ?? Quaternion.FromEulerVector(node.rotation);
}

/** It has no scale. A world matrix is f32, which is too coarse far from the origin, so it is used only for parents. */
export function poseOf(node: TransformNode): AffineMap {
  const { x, y, z, w } = rotationQuaternionOf(node).normalize();
  const [linear, offset] = [rotation.fromQuaternion(m3.mat3(), x, y, z, w), v3.vec3(...node.position.asArray())];
  if (!node.parent) return { linear, offset };
  const parent = affineMapOf(freshWorldMatrix(node.parent));
  return {
    linear: m3.multiply(linear, rotationOf(parent.linear), mirroredAs(parent, linear)),
    offset: mapPoint(parent, offset),
  };
}

/** The inverse of `poseOf`. A node that goes by Euler angles goes on doing so. */
export function setPose(node: TransformNode, place: Vec3, orientation?: Mat3): void {
  const parent = node.parent && affineMapOf(freshWorldMatrix(node.parent));
  const position = parent ? mapPoint(invertMap(parent), place) : place;
  node.position.set(position[0], position[1], position[2]);
  if (!orientation) return;
  const local = parent
    ? mirroredAs(parent, m3.transposeMultiply(m3.mat3(), rotationOf(parent.linear), orientation))
    : orientation;
  const turn = Quaternion.FromArray(rotation.toQuaternion(local));
  if (node.rotationQuaternion) node.rotationQuaternion.copyFrom(turn);
  else turn.toEulerAnglesToRef(node.rotation);
}

/** A rotation as it is seen through a parent's mirror, such as a glTF model's root. `rotationOf` puts that along x. */
function mirroredAs(parent: AffineMap, turn: Mat3): Mat3 {
  if (m3.determinant(parent.linear) > 0) return turn;
  return turn.map((value, entry) => (entry < 3 === (entry % 3 === 0) ? value : -value));
}
