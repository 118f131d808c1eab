// Three f64 values. Each function may write over its own inputs.
import { Doubles, Span, statics } from "../memory";

export type Vec3 = Span<f64>;

/** For a module's temporaries: it is never freed. */
export function vec3(): Vec3 {
  return statics.doubles(3);
}

/** Entry `index` of a field of vectors, in place. */
export function at(field: Doubles, index: i32): Vec3 {
  return field.from(3 * index);
}

export function set(out: Vec3, x: f64, y: f64, z: f64): Vec3 {
  out[0] = x;
  out[1] = y;
  out[2] = z;
  return out;
}

export function clear(out: Vec3): Vec3 {
  return set(out, 0, 0, 0);
}

export function copy(out: Vec3, a: Vec3): Vec3 {
  return set(out, a[0], a[1], a[2]);
}

export function add(out: Vec3, a: Vec3, b: Vec3): Vec3 {
  return set(out, a[0] + b[0], a[1] + b[1], a[2] + b[2]);
}

export function subtract(out: Vec3, a: Vec3, b: Vec3): Vec3 {
  return set(out, a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

export function scale(out: Vec3, a: Vec3, factor: f64): Vec3 {
  return set(out, a[0] * factor, a[1] * factor, a[2] * factor);
}

/** out += factor·a */
export function addScaled(out: Vec3, a: Vec3, factor: f64): Vec3 {
  return set(out, out[0] + a[0] * factor, out[1] + a[1] * factor, out[2] + a[2] * factor);
}

export function dot(a: Vec3, b: Vec3): f64 {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(out: Vec3, a: Vec3, b: Vec3): Vec3 {
  return set(out, a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
}

/** out += a × b */
export function addCross(out: Vec3, a: Vec3, b: Vec3): Vec3 {
  const x = a[1] * b[2] - a[2] * b[1];
  const y = a[2] * b[0] - a[0] * b[2];
  const z = a[0] * b[1] - a[1] * b[0];
  return set(out, out[0] + x, out[1] + y, out[2] + z);
}

export function length(a: Vec3): f64 {
  return sqrt(dot(a, a));
}

export function squaredDistance(a: Vec3, b: Vec3): f64 {
  const x = a[0] - b[0];
  const y = a[1] - b[1];
  const z = a[2] - b[2];
  return x * x + y * y + z * z;
}

export function distance(a: Vec3, b: Vec3): f64 {
  return sqrt(squaredDistance(a, b));
}

/** The zero vector stays zero. */
export function normalize(out: Vec3, a: Vec3): Vec3 {
  const size = length(a);
  return scale(out, a, size > 0 ? 1 / size : 1);
}

/** The part of `a` across a unit `normal`. */
export function reject(out: Vec3, a: Vec3, normal: Vec3): Vec3 {
  const along = dot(a, normal);
  return set(out, a[0] - along * normal[0], a[1] - along * normal[1], a[2] - along * normal[2]);
}

/** Some unit vector across `a`. */
export function perpendicular(out: Vec3, a: Vec3): Vec3 {
  return normalize(out, abs(a[0]) > abs(a[2]) ? set(out, -a[1], a[0], 0) : set(out, 0, -a[2], a[1]));
}
