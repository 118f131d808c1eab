import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { Vec3 } from "../../math/vec3";
import { Kind, Slot } from "../../shared";
import { loadVector, Shape } from "./shape";

const axes = m3.mat3();
const local = v3.vec3();

/** The signed distance to a box. A cylinder is a box that has turned about its y axis to face the point. */
export function primitiveDistance(shape: Shape, point: Vec3, normal: Vec3): f64 {
  v3.cross(axes.from(6), loadVector(axes, shape.vec4(Slot.AXIS_X)), loadVector(axes.from(3), shape.vec4(Slot.AXIS_Y)));
  m3.apply(local, axes, v3.subtract(local, point, loadVector(local, shape.vec4(Slot.CENTER))));
  const fromAxis = shape.kind === Kind.CYLINDER ? sqrt(local[0] * local[0] + local[2] * local[2]) : 0;
  const isTurned = fromAxis > 0;
  const distance = boxDistance(shape, isTurned ? fromAxis : local[0], local[1], isTurned ? 0 : local[2], normal);
  if (isTurned) v3.set(normal, (normal[0] * local[0]) / fromAxis, normal[1], (normal[0] * local[2]) / fromAxis);
  m3.applyTranspose(normal, axes, normal);
  return distance;
}

function boxDistance(shape: Shape, x: f64, y: f64, z: f64, normal: Vec3): f64 {
  const half = shape.vec4(Slot.HALF_EXTENTS);
  const pastX = abs(x) - half[0];
  const pastY = abs(y) - half[1];
  const pastZ = abs(z) - half[2];
  let distance = v3.length(v3.set(normal, max(pastX, 0), max(pastY, 0), max(pastZ, 0)));
  if (distance > 0) v3.set(normal, normal[0] / distance, normal[1] / distance, normal[2] / distance);
  else {
    distance = max(max(pastX, pastY), pastZ);
    normal[pastX === distance ? 0 : pastY === distance ? 1 : 2] = 1;
  }
  v3.set(normal, x < 0 ? -normal[0] : normal[0], y < 0 ? -normal[1] : normal[1], z < 0 ? -normal[2] : normal[2]);
  return distance;
}
