/** The paper's table 1: joints composed of primitives. */
import type { Probe } from "../solver/step";
import { coincide, dist, dp1, dp2, WORLD_AXES, type Primitive } from "./primitives";
import { between, combine } from "./probe";

/** A point of a body and three fibres through it, which began at right angles. The first is the joint's axis. */
export interface JointFrame {
  readonly point: Probe;
  readonly axes: readonly Probe[];
}

/** `length` is the distance between the two points, as last known. */
type Composition = (a: JointFrame, b: JointFrame, length: number) => Primitive[];

const meet: Composition = (a, b) => WORLD_AXES.map((axis) => coincide(axis, between(a.point, b.point)));
const parallel: Composition = (a, b) => [dp1(a.axes[1], b.axes[0]), dp1(a.axes[2], b.axes[0])];
const untwisted: Composition = (a, b) => [dp1(a.axes[1], b.axes[2])];
const crossed: Composition = (a, b) => [dp1(a.axes[0], b.axes[1])];
const onAxis: Composition = (a, b, length) =>
  [1, 2].map((axis) => dp2(a.axes[axis], between(a.point, b.point), 0, [1, length]));
const apart: Composition = (a, b, length) => [dist(between(a.point, b.point), length)];

const JOINTS = {
  spherical: [meet],
  universal: [meet, crossed],
  revolute: [meet, parallel],
  fixed: [meet, parallel, untwisted],
  cylindrical: [onAxis, parallel],
  prismatic: [onAxis, parallel, untwisted],
  distance: [apart],
} as const;

export type JointType = keyof typeof JOINTS;
export const JOINT_TYPES = Object.keys(JOINTS) as JointType[];

export function composeJoint(type: JointType, a: JointFrame, b: JointFrame, length: number): Primitive[] {
  return JOINTS[type].flatMap((composition) => composition(a, b, length));
}

/** sin(θ − `angle`), where θ is how far b has turned about the axis, seen from a. */
export function turnPast(a: JointFrame, b: JointFrame, angle: number): Primitive {
  return dp1(combine([Math.cos(angle), a.axes[2]], [-Math.sin(angle), a.axes[1]]), b.axes[1]);
}

/** How far b has slid along a's axis, less `offset`. */
export function slidePast(a: JointFrame, b: JointFrame, offset: number, length: number): Primitive {
  return dp2(a.axes[0], between(a.point, b.point), offset, [1, length]);
}
