/** The paper's table 1: joints composed of primitives. */
import { coincide, dist, dp1, dp2, WORLD_AXES, type PrimitiveOf } from "./primitives";
import { between, combine, type ProbeOf } from "./probe";

/** A point of a body and three fibres through it, which began at right angles. The first is the joint's axis. */
export interface JointFrameOf<Body> {
  readonly point: ProbeOf<Body>;
  readonly axes: readonly ProbeOf<Body>[];
}

/** `length` is the distance between the two points, as last known. */
type Composition = <Body>(a: JointFrameOf<Body>, b: JointFrameOf<Body>, length: number) => PrimitiveOf<Body>[];

/**
 * How far b is from a along one of their parallel axes. It is measured on the rigid side if there is one, because a long
 * slide would magnify each strain of a soft fibre.
 */
function along<Body>(
  a: JointFrameOf<Body>,
  b: JointFrameOf<Body>,
  axis: number,
  offset: number,
  length: number,
): PrimitiveOf<Body> {
  // A point of the world has no terms, and only a rigid body's has an arm.
  const isRigid = ({ point }: JointFrameOf<Body>): boolean =>
    point.terms.length === 0 || point.terms.some(({ arm }) => arm);
  const rail = isRigid(b) && !isRigid(a) ? b : a;
  return { ...dp2(rail.axes[axis], between(a.point, b.point), offset, [1, length]), twist: rail === a ? 1 : 0 };
}

const meet: Composition = (a, b) => {
  const span = between(a.point, b.point);
  return WORLD_AXES.map((axis) => coincide(axis, span));
};
const parallel: Composition = (a, b) => [dp1(a.axes[1], b.axes[0]), dp1(a.axes[2], b.axes[0])];
const untwisted: Composition = (a, b) => [dp1(a.axes[1], b.axes[2])];
const crossed: Composition = (a, b) => [dp1(a.axes[0], b.axes[1])];
const onAxis: Composition = (a, b, length) => [1, 2].map((axis) => along(a, b, axis, 0, length));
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

export function composeJoint<Body>(
  type: JointType,
  a: JointFrameOf<Body>,
  b: JointFrameOf<Body>,
  length: number,
): PrimitiveOf<Body>[] {
  return JOINTS[type].flatMap((composition) => composition(a, b, length));
}

/** sin(θ − `angle`), where θ is how far b has turned about the axis, seen from a. */
export function turnPast<Body>(a: JointFrameOf<Body>, b: JointFrameOf<Body>, angle: number): PrimitiveOf<Body> {
  return dp1(combine([Math.cos(angle), a.axes[2]], [-Math.sin(angle), a.axes[1]]), b.axes[1]);
}

/** How far b has slid along the axis, less `offset`. */
export function slidePast<Body>(
  a: JointFrameOf<Body>,
  b: JointFrameOf<Body>,
  offset: number,
  length: number,
): PrimitiveOf<Body> {
  return along(a, b, 0, offset, length);
}
