import { shapeDistance } from "../../../plugin/solver/cpu/queries";
import * as shapes from "../../../plugin/contact/shapes/geometry";
import type { ColliderGeometry, Vec3 } from "../../../plugin/contact/shapes/geometry";
import { fromAxes } from "../../../plugin/contact/shapes/vectors";

/** A cube from −1 to 1, with its triangles wound both ways. */
export const CUBE = {
  positions: [0, 1, 2, 3, 4, 5, 6, 7].flatMap((corner) => fromAxes((axis) => (corner & (1 << axis) ? 1 : -1))),
  indices: [
    [0, 1, 3, 2],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 3, 7, 6],
    [0, 2, 6, 4],
    [1, 3, 7, 5],
  ].flatMap(([a, b, c, d]) => [a, b, c, a, c, d]),
};

/** A grid over x and z, centred, both as a height field and as triangles. */
export function terrain(samplesX: number, samplesZ: number, size: number, heightAt: (x: number, z: number) => number) {
  const positions: number[] = [];
  const indices: number[] = [];
  const heights: number[] = [];
  for (let row = 0; row < samplesZ; row++) {
    for (let column = 0; column < samplesX; column++) {
      const [x, z] = [(column / (samplesX - 1) - 0.5) * size, (row / (samplesZ - 1) - 0.5) * size];
      positions.push(x, heightAt(x, z), z);
      heights.push(heightAt(x, z));
      const here = row * samplesX + column;
      if (row < samplesZ - 1 && column < samplesX - 1) {
        indices.push(here, here + 1, here + samplesX, here + 1, here + samplesX + 1, here + samplesX);
      }
    }
  }
  return {
    field: () => shapes.heightFieldGeometry({ samplesX, samplesZ, sizeX: size, sizeZ: size, heights }),
    mesh: () => shapes.triangleMeshGeometry(positions, indices)!,
  };
}

export const HILLS = terrain(14, 9, 4, (x, z) => 0.6 * Math.sin(2 * x + 1) * Math.cos(1.5 * z) + 0.1 * x);

/** One of every kind, degenerate ones too. */
export const SAMPLE_SHAPES: Record<string, ColliderGeometry> = {
  sphere: shapes.sphereGeometry([0.1, 0.2, 0.3], 0.7),
  capsule: shapes.capsuleGeometry([-1, 0, 0.2], [0.5, 1, 0], 0.4),
  cylinder: shapes.cylinderGeometry([-1, 0, 0.2], [0.5, 1, 0], 0.6),
  box: shapes.boxGeometry([0.3, 0, -0.2], [1, 2, 3], [0.1, 0.5, -0.3, 0.8]),
  "flat box": shapes.boxGeometry([0, 0, 0], [2, 0, 3]),
  hull: shapes.convexHullGeometry(CUBE.positions, CUBE.indices, 0.05)!,
  "sharp hull": shapes.convexHullGeometry(
    [0, 0, 0, 2, 0, 0, 0, 0.5, 0, 0, 0, 1],
    [0, 1, 2, 0, 1, 3, 0, 2, 3, 1, 2, 3],
  )!,
  "flat hull": shapes.convexHullGeometry([0, 0, 0, 1, 0, 0, 0, 0, 1], [0, 1, 2, 2, 1, 0], 0.01)!,
  mesh: HILLS.mesh(),
  "height field": HILLS.field(),
};

/** Points spread evenly, and the same on every run, through bounds grown by `margin`. */
export function pointsAround({ min, max }: { min: Vec3; max: Vec3 }, count: number, margin: number): Vec3[] {
  const irrationalSteps = [0.8191725134, 0.6710436067, 0.5497004779];
  return Array.from({ length: count }, (_, index) =>
    fromAxes((axis) => {
      const share = ((index + 1) * irrationalSteps[axis]) % 1;
      return Math.fround(min[axis] - margin + share * (max[axis] - min[axis] + 2 * margin));
    }),
  );
}

export function probe(geometry: ColliderGeometry, point: Vec3, reach = 100): { distance: number; normal: Vec3 } {
  const normal = new Float64Array(3);
  const distance = shapeDistance(geometry.data, ...point, reach, normal);
  return { distance, normal: fromAxes((axis) => normal[axis]) };
}
