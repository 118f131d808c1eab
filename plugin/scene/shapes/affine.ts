import { cross, dot, scale, type Vec3 } from "../../math/tuple";

/** The images of the three axes and of the origin, in double precision, which Babylon's matrices lack by default. */
export type Affine = readonly [x: Vec3, y: Vec3, z: Vec3, origin: Vec3];

/** Reads the sixteen values of a Babylon matrix. */
export function affineOf(m: ArrayLike<number>): Affine {
  return [
    [m[0], m[1], m[2]],
    [m[4], m[5], m[6]],
    [m[8], m[9], m[10]],
    [m[12], m[13], m[14]],
  ];
}

function mapDirection([x, y, z]: Affine, [a, b, c]: Vec3): Vec3 {
  return [x[0] * a + y[0] * b + z[0] * c, x[1] * a + y[1] * b + z[1] * c, x[2] * a + y[2] * b + z[2] * c];
}

function mapPoint(map: Affine, point: Vec3): Vec3 {
  const [x, y, z] = mapDirection(map, point);
  return [x + map[3][0], y + map[3][1], z + map[3][2]];
}

export function volumeScale([x, y, z]: Affine): number {
  return dot(x, cross(y, z));
}

export function invert(map: Affine): Affine {
  const [x, y, z, origin] = map;
  const rows = [cross(y, z), cross(z, x), cross(x, y)].map((row) => scale(row, 1 / volumeScale(map)));
  const undo = (vector: Vec3): Vec3 => [dot(rows[0], vector), dot(rows[1], vector), dot(rows[2], vector)];
  return [undo([1, 0, 0]), undo([0, 1, 0]), undo([0, 0, 1]), undo(scale(origin, -1))];
}

/** `inner`, then `outer`. */
export function compose(outer: Affine, [x, y, z, origin]: Affine): Affine {
  return [mapDirection(outer, x), mapDirection(outer, y), mapDirection(outer, z), mapPoint(outer, origin)];
}

export function mapAllPoints(map: Affine, coordinates: ArrayLike<number>): Float64Array {
  const [x, y, z, origin] = map;
  const mapped = new Float64Array(coordinates.length);
  for (let first = 0; first < mapped.length; first += 3) {
    for (let axis = 0; axis < 3; axis++) {
      mapped[first + axis] =
        x[axis] * coordinates[first] +
        y[axis] * coordinates[first + 1] +
        z[axis] * coordinates[first + 2] +
        origin[axis];
    }
  }
  return mapped;
}
