/** Between Babylon's vectors and the solver's. */
import { Quaternion, Vector3, type Matrix } from "@babylonjs/core/Maths/math.vector";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import type { Node } from "@babylonjs/core/node";
import { SoftBodyError } from "../errors";
import * as m3 from "../math/mat3";
import type { Mat3 } from "../math/mat3";
import * as rotation from "../math/rotation";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";

export function checkVector(name: string, value: Vector3): Vec3 {
  if (!Number.isFinite(value?.x) || !Number.isFinite(value?.y) || !Number.isFinite(value?.z))
    throw new SoftBodyError(`${name} is ${String(value)}, but it must be a finite Vector3.`);
  return v3.vec3(value.x, value.y, value.z);
}

/** In metres. Beyond it a world matrix, which is f32, cannot tell places 100 km apart, and products overflow. */
export const FARTHEST = 1e12;

export function isPlace(values: Float64Array): boolean {
  return values.every((value) => Math.abs(value) < FARTHEST);
}

export function checkPlace(name: string, value: Vector3): Vec3 {
  const place = checkVector(name, value);
  if (isPlace(place)) return place;
  throw new SoftBodyError(`${name} is ${String(value)}, but it must be within ${FARTHEST} m of the origin.`);
}

export function checkDirection(name: string, value: Vector3): Vec3 {
  const vector = checkVector(name, value);
  if (v3.length(vector) === 0)
    throw new SoftBodyError(`${name} is zero, but it must have a direction, such as Vector3.Up().`);
  return v3.normalize(vector, vector);
}

export function checkRotation(name: string, value: Quaternion): Mat3 {
  const length = value instanceof Quaternion ? value.length() : NaN;
  if (!(length > 0 && length < Infinity))
    throw new SoftBodyError(`${name} is ${String(value)}, but it must be a unit Quaternion.`);
  return rotation.fromQuaternion(m3.mat3(), value.x / length, value.y / length, value.z / length, value.w / length);
}

export function toVector3(values: v3.Numbers): Vector3 {
  return new Vector3(values[0], values[1], values[2]);
}

/** x ↦ `linear`·x + `offset` */
export interface AffineMap {
  readonly linear: Mat3;
  readonly offset: Vec3;
}

export function affineMapOf({ m }: Matrix): AffineMap {
  return {
    linear: Float64Array.of(m[0], m[4], m[8], m[1], m[5], m[9], m[2], m[6], m[10]),
    offset: v3.vec3(m[12], m[13], m[14]),
  };
}

/** Babylon's cached matrices miss a move made since the last render. */
export function freshWorldMatrix(node: Node): Matrix {
  if (node.parent instanceof TransformNode) freshWorldMatrix(node.parent);
  return node.computeWorldMatrix(true);
}

/** The rigid motion that turns by `linear` and takes `from` to `to`. */
export function motionBetween(from: v3.Numbers, to: v3.Numbers, linear: Mat3): AffineMap {
  return { linear, offset: v3.subtract(v3.vec3(), to, m3.apply(v3.vec3(), linear, from)) };
}

export function mapPoint({ linear, offset }: AffineMap, point: v3.Numbers): Vec3 {
  const out = m3.apply(v3.vec3(), linear, point);
  return v3.add(out, out, offset);
}

/** The map that does `first`, then `second`. */
export function chain(first: AffineMap, second: AffineMap): AffineMap {
  return { linear: m3.multiply(m3.mat3(), second.linear, first.linear), offset: mapPoint(second, first.offset) };
}

export function invertMap({ linear, offset }: AffineMap): AffineMap {
  const inverse = m3.invert(m3.mat3(), linear);
  return { linear: inverse, offset: m3.apply(v3.vec3(), inverse, v3.scale(v3.vec3(), offset, -1)) };
}

const unmirrored = /* @__PURE__ */ m3.mat3();

/** R of linear = R·S. Where the map is mirrored, S takes the mirror. */
export function rotationOf(linear: Mat3, out: Mat3 = m3.mat3()): Mat3 {
  const sign = Math.sign(m3.determinant(m3.load(unmirrored, linear, 0)));
  for (let row = 0; row < 9; row += 3) unmirrored[row] *= sign;
  return rotation.polar(out, unmirrored) ? out : m3.addIdentity(m3.clear(out), 1);
}
