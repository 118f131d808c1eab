/** Vectors as immutable tuples, for building geometry. The solver's, which allocate nothing, are in `vec3.ts`. */

export type Vec3 = readonly [number, number, number];

/** Reads one point of an array that holds three coordinates a point. */
export function pointAt(coordinates: ArrayLike<number>, index: number): Vec3 {
  return [coordinates[3 * index], coordinates[3 * index + 1], coordinates[3 * index + 2]];
}

export function add(a: Vec3, b: Vec3): Vec3 {
  return [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
}

export function subtract(a: Vec3, b: Vec3): Vec3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function scale(a: Vec3, factor: number): Vec3 {
  return [a[0] * factor, a[1] * factor, a[2] * factor];
}

export function addScaled(a: Vec3, b: Vec3, factor: number): Vec3 {
  return [a[0] + b[0] * factor, a[1] + b[1] * factor, a[2] + b[2] * factor];
}

export function midpoint(a: Vec3, b: Vec3): Vec3 {
  return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2];
}

export function dot(a: Vec3, b: Vec3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function length(a: Vec3): number {
  return Math.sqrt(dot(a, a));
}

export function distance(a: Vec3, b: Vec3): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

/** The zero vector stays zero. */
export function normalize(a: Vec3): Vec3 {
  return scale(a, 1 / (length(a) || 1));
}

/** The determinant of the matrix with these columns. */
export function determinant(a: Vec3, b: Vec3, c: Vec3): number {
  return dot(a, cross(b, c));
}

/** Normal to the triangle by the right-hand rule, and as long as twice its area. */
export function triangleNormal(a: Vec3, b: Vec3, c: Vec3): Vec3 {
  return cross(subtract(b, a), subtract(c, a));
}

export function tetrahedronVolume(a: Vec3, b: Vec3, c: Vec3, d: Vec3): number {
  return dot(triangleNormal(a, b, c), subtract(d, a)) / 6;
}

/** The length of the diagonal of the box round points that have three coordinates each. */
export function boundingDiagonal(coordinates: ArrayLike<number>): number {
  const sides = [0, 1, 2].map((axis) => {
    let low = Infinity;
    let high = -Infinity;
    for (let index = axis; index < coordinates.length; index += 3) {
      low = Math.min(low, coordinates[index]);
      high = Math.max(high, coordinates[index]);
    }
    return high - low;
  });
  return Math.hypot(...sides);
}
