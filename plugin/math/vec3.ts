/** Three f64 values. Each function may write over its own inputs. */
export type Vec3 = Float64Array;
export type Numbers = ArrayLike<number>;

export function vec3(x: number = 0, y: number = 0, z: number = 0): Vec3 {
  return set(new Float64Array(3), x, y, z);
}

export function set(out: Vec3, x: number, y: number, z: number): Vec3 {
  out[0] = x;
  out[1] = y;
  out[2] = z;
  return out;
}

export function copy(out: Vec3, a: Numbers): Vec3 {
  return set(out, a[0], a[1], a[2]);
}

export function add(out: Vec3, a: Numbers, b: Numbers): Vec3 {
  return set(out, a[0] + b[0], a[1] + b[1], a[2] + b[2]);
}

export function subtract(out: Vec3, a: Numbers, b: Numbers): Vec3 {
  return set(out, a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

export function scale(out: Vec3, a: Numbers, factor: number): Vec3 {
  return set(out, a[0] * factor, a[1] * factor, a[2] * factor);
}

/** out += factor·a */
export function addScaled(out: Vec3, a: Numbers, factor: number): Vec3 {
  return set(out, out[0] + a[0] * factor, out[1] + a[1] * factor, out[2] + a[2] * factor);
}

export function dot(a: Numbers, b: Numbers): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(out: Vec3, a: Numbers, b: Numbers): Vec3 {
  return set(out, a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
}

/** out += a × b */
export function addCross(out: Vec3, a: Numbers, b: Numbers): Vec3 {
  const x = a[1] * b[2] - a[2] * b[1];
  const y = a[2] * b[0] - a[0] * b[2];
  const z = a[0] * b[1] - a[1] * b[0];
  return set(out, out[0] + x, out[1] + y, out[2] + z);
}

export function length(a: Numbers): number {
  return Math.sqrt(dot(a, a));
}

export function distance(a: Numbers, b: Numbers): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

/** The zero vector stays zero. */
export function normalize(out: Vec3, a: Numbers): Vec3 {
  return scale(out, a, 1 / (length(a) || 1));
}

/** The part of `a` across a unit `normal`. */
export function reject(out: Vec3, a: Numbers, normal: Numbers): Vec3 {
  const along = dot(a, normal);
  return addScaled(copy(out, a), normal, -along);
}

/** Some unit vector across `a`. */
export function perpendicular(out: Vec3, a: Numbers): Vec3 {
  return normalize(out, Math.abs(a[0]) > Math.abs(a[2]) ? set(out, -a[1], a[0], 0) : set(out, 0, -a[2], a[1]));
}

/** Reads entry `index` of a field that holds three values an entry. */
export function load(out: Vec3, field: Numbers, index: number): Vec3 {
  return set(out, field[3 * index], field[3 * index + 1], field[3 * index + 2]);
}

export function store(field: Float64Array | Float32Array, index: number, a: Numbers): void {
  field[3 * index] = a[0];
  field[3 * index + 1] = a[1];
  field[3 * index + 2] = a[2];
}

/** out += factor·field[index] */
export function gather(out: Vec3, field: Numbers, index: number, factor: number): Vec3 {
  out[0] += factor * field[3 * index];
  out[1] += factor * field[3 * index + 1];
  out[2] += factor * field[3 * index + 2];
  return out;
}

/** field[index] += factor·a */
export function scatter(field: Float64Array, index: number, a: Numbers, factor: number): void {
  field[3 * index] += factor * a[0];
  field[3 * index + 1] += factor * a[1];
  field[3 * index + 2] += factor * a[2];
}

export function equal(a: Numbers, b: Numbers): boolean {
  return a[0] === b[0] && a[1] === b[1] && a[2] === b[2];
}

/** Along the axes. */
export interface Box {
  readonly min: Vec3;
  readonly max: Vec3;
}

export function box(): Box {
  return { min: vec3(), max: vec3() };
}

export function overlap(a: Box, b: Box): boolean {
  for (let axis = 0; axis < 3; axis++) if (a.min[axis] > b.max[axis] || b.min[axis] > a.max[axis]) return false;
  return true;
}

export function contains(outer: Box, inner: Box): boolean {
  for (let axis = 0; axis < 3; axis++)
    if (!(outer.min[axis] <= inner.min[axis] && inner.max[axis] <= outer.max[axis])) return false;
  return true;
}
