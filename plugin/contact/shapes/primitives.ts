import { checkNonNegative } from "../../errors";
import { addScaled, cross, length, normalize, subtract } from "../../math/tuple";
import type { Vec3 } from "../../math/tuple";
import type { Box } from "../../math/vec3";
import { checkFinite } from "./checks";
import type { ColliderGeometry } from "./collider-geometry";
import { cachedFeatures, isOverfull, outlineFeatures, type Corner, type Crease, type Outline } from "./features";
import { FLOATS_PER_VEC4, Info, INFO, Kind, Size, Slot } from "./layout";
import { fromAxes, lerp, NO_ROTATION, rotate } from "./vectors";
import type { Bounds, Quat } from "./vectors";

/** A rim of this many points falls short of its circle by 3% of the radius at most. */
const FEWEST_RIM_POINTS = 12;

const RIGHT_ANGLE = Math.PI / 2;

type Axes = readonly [x: Vec3, y: Vec3, z: Vec3];

/** A box that may have shrunk to a face, a line or a point. */
interface Frame {
  readonly center: Vec3;
  readonly axes: Axes;
  readonly halfExtents: Vec3;
}

export function sphereGeometry(center: Vec3, radius: number): ColliderGeometry {
  return capsuleGeometry(center, center, radius);
}

/** `pointA` and `pointB` are the centres of the round ends. */
export function capsuleGeometry(pointA: Vec3, pointB: Vec3, radius: number): ColliderGeometry {
  checkNonNegative("The radius of a sphere or capsule collider", radius, "metres");
  checkFinite("The position of a sphere or capsule collider", [...pointA, ...pointB]);
  return roundedBox(frameAlong(pointA, pointB, 0), radius);
}

/** `extents` are the full side lengths. Any of them may be zero, as in the box around a ground mesh. */
export function boxGeometry(center: Vec3, extents: Vec3, rotation: Quat = NO_ROTATION): ColliderGeometry {
  const axes: Axes = [rotate([1, 0, 0], rotation), rotate([0, 1, 0], rotation), rotate([0, 0, 1], rotation)];
  checkFinite("The centre, size or rotation of a box collider", [...center, ...extents, ...axes.flat()]);
  return roundedBox({ center, axes, halfExtents: fromAxes((axis) => Math.abs(extents[axis]) / 2) }, 0);
}

/** `pointA` and `pointB` are the centres of the flat ends. */
export function cylinderGeometry(pointA: Vec3, pointB: Vec3, radius: number): ColliderGeometry {
  checkNonNegative("The radius of a cylinder collider", radius, "metres");
  checkFinite("The position of a cylinder collider", [...pointA, ...pointB]);
  const frame = frameAlong(pointA, pointB, radius);
  const [across, along, third] = frame.axes;
  const [, halfHeight] = frame.halfExtents;
  const extent = (axis: number): number =>
    halfHeight * Math.abs(along[axis]) + radius * Math.hypot(across[axis], third[axis]);
  return {
    data: pack(Kind.CYLINDER, frame, 0),
    ...boundsAround(frame.center, extent),
    features: cachedFeatures((spacing) => cylinderFeatures(frame, spacing)),
  };
}

function roundedBox(frame: Frame, radius: number): ColliderGeometry {
  const extent = (axis: number): number =>
    frame.axes.reduce((sum, direction, side) => sum + frame.halfExtents[side] * Math.abs(direction[axis]), radius);
  const bounds = boundsAround(frame.center, extent);
  return {
    data: pack(Kind.BOX, frame, radius),
    ...bounds,
    features: outlineFeatures(() => boxOutline(frame), bounds, radius),
    isClearOfFeatures: (box) => isClearOfEdges(frame, radius, box),
  };
}

/** An edge lies on two faces, so a box that reaches it reaches the planes of both. */
function isClearOfEdges({ center, axes, halfExtents }: Frame, radius: number, { min, max }: Box): boolean {
  let reached = 0;
  for (let side = 0; side < 3; side++) {
    let middle = 0;
    let reach = 0;
    for (let axis = 0; axis < 3; axis++) {
      middle += axes[side][axis] * ((min[axis] + max[axis]) / 2 - center[axis]);
      reach += Math.abs(axes[side][axis]) * ((max[axis] - min[axis]) / 2 + radius);
    }
    if (Math.abs(middle) + reach >= halfExtents[side]) reached++;
  }
  return reached < 2;
}

/** A frame whose y axis runs from `pointA` to `pointB`. */
function frameAlong(pointA: Vec3, pointB: Vec3, halfWidth: number): Frame {
  const span = subtract(pointB, pointA);
  const along: Vec3 = length(span) > 0 ? normalize(span) : [0, 1, 0];
  const notParallel: Vec3 = Math.abs(along[2]) < Math.SQRT1_2 ? [0, 0, 1] : [1, 0, 0];
  const across = normalize(cross(along, notParallel));
  return {
    center: lerp(pointA, pointB, 0.5),
    axes: [across, along, cross(across, along)],
    halfExtents: [halfWidth, length(span) / 2, halfWidth],
  };
}

function boundsAround(center: Vec3, extent: (axis: number) => number): Bounds {
  return { min: fromAxes((axis) => center[axis] - extent(axis)), max: fromAxes((axis) => center[axis] + extent(axis)) };
}

function pack(kind: number, { center, axes: [axisX, axisY], halfExtents }: Frame, radius: number): Float32Array {
  const data = new Float32Array(Size.PRIMITIVE * FLOATS_PER_VEC4);
  data[INFO + Info.KIND] = kind;
  data[INFO + Info.RADIUS] = radius;
  data.set(center, Slot.CENTER * FLOATS_PER_VEC4);
  data.set(halfExtents, Slot.HALF_EXTENTS * FLOATS_PER_VEC4);
  data.set(axisX, Slot.AXIS_X * FLOATS_PER_VEC4);
  data.set(axisY, Slot.AXIS_Y * FLOATS_PER_VEC4);
  return data;
}

/** The point whose coordinates are `shares` of the half extents. */
function pointIn({ center, axes, halfExtents }: Frame, shares: Vec3): Vec3 {
  return axes.reduce((point, direction, axis) => addScaled(point, direction, shares[axis] * halfExtents[axis]), center);
}

function boxOutline(frame: Frame): Outline {
  const corners: Corner[] = [];
  const creases: Crease[] = [];
  // Each bit of a corner's number is its side along one axis.
  const cornerAt = (corner: number): Vec3 =>
    pointIn(
      frame,
      fromAxes((axis) => (corner & (1 << axis) ? 1 : -1)),
    );
  for (let corner = 0; corner < 2 ** 3; corner++) {
    corners.push({ point: cornerAt(corner), sharpness: RIGHT_ANGLE });
    for (let axis = 0; axis < 3; axis++) {
      const neighbour = corner | (1 << axis);
      if (neighbour !== corner) {
        creases.push({ from: cornerAt(corner), to: cornerAt(neighbour), sharpness: RIGHT_ANGLE });
      }
    }
  }
  return { corners, creases };
}

/** The rims, then spheres that fill the shaft, without which a thin pole would slip through sideways. */
function cylinderFeatures(frame: Frame, spacing: number): number[] {
  const [radius, halfHeight] = frame.halfExtents;
  const spheres: number[] = [];
  const rimPoints = Math.max(FEWEST_RIM_POINTS, Math.round((2 * Math.PI * radius) / spacing));
  for (let step = 0; step < rimPoints && !isOverfull(spheres); step++) {
    const angle = (2 * Math.PI * step) / rimPoints;
    for (const end of [-1, 1]) {
      spheres.push(...pointIn(frame, [Math.cos(angle), end, Math.sin(angle)]), 0);
    }
  }
  const halfShaft = halfHeight - radius;
  if (halfShaft > 0) {
    const intervals = Math.max(1, Math.round((2 * halfShaft) / spacing));
    for (let step = 0; step <= intervals && !isOverfull(spheres); step++) {
      const [, along] = frame.axes;
      spheres.push(...addScaled(frame.center, along, halfShaft * ((2 * step) / intervals - 1)), radius);
    }
  }
  return spheres;
}
