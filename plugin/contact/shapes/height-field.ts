import { checkNumber, checkPositive } from "../../errors";
import { cross, dot, subtract, type Vec3 } from "../../math/tuple";
import { checkFinite } from "./checks";
import type { OutlinedGeometry } from "./collider-geometry";
import { outlineFeatures, SHARP_ANGLE, type Corner, type Crease, type Outline } from "./features";
import { Grid, GRID, Kind } from "./layout";
import { FLAT_ANGLE } from "./mesh-outline";
import { buildTree, checkTriangleCount, packTree, type Leaf } from "./tree";
import { angleBetween } from "./vectors";

/** A leaf is a run of this many cells along x at most. Longer runs save memory and cost triangle tests. */
const CELLS_PER_LEAF = 4;

const TRIANGLES_PER_CELL = 2;

/** Ground that folds by less than this angle has no features. */
const RIDGE_ANGLE = SHARP_ANGLE / 2;

/** Terrain centred on the origin in x and z. As in Havok, each cell's diagonal joins its (+x, −z) and (−x, +z). */
export interface HeightField {
  readonly samplesX: number;
  readonly samplesZ: number;
  readonly sizeX: number;
  readonly sizeZ: number;
  /** The height of sample (x, z) is at `z * samplesX + x`. */
  readonly heights: ArrayLike<number>;
}

/** The cells from `x` and `z` up to, but without, `endX` and `endZ`. */
interface Block {
  readonly x: number;
  readonly z: number;
  readonly endX: number;
  readonly endZ: number;
}

/** The solid under a height field. It has upright sides and no bottom. */
export function heightFieldGeometry(source: HeightField): OutlinedGeometry {
  checkField(source);
  const field = { ...source, heights: Float32Array.from(source.heights) };
  const [cellsX, cellsZ] = [field.samplesX - 1, field.samplesZ - 1];
  const whole: Block = { x: 0, z: 0, endX: cellsX, endZ: cellsZ };
  const nodes = buildTree(whole, (block) => divide(field, block));
  const { data, surface } = packTree({ kind: Kind.HEIGHT_FIELD, radius: 0, nodes, planes: [] }, field.heights.length);
  surface.set(field.heights);
  const grid = data.subarray(GRID);
  grid[Grid.CELLS_X] = cellsX;
  grid[Grid.CELLS_Z] = cellsZ;
  grid[Grid.CELL_SIZE_X] = field.sizeX / cellsX;
  grid[Grid.CELL_SIZE_Z] = field.sizeZ / cellsZ;
  const { min, max } = leafOf(field, whole);
  const outline = (): Outline => terrainOutline(field);
  return { data, min, max, outline, features: outlineFeatures(outline, { min, max }) };
}

function checkField({ samplesX, samplesZ, sizeX, sizeZ, heights }: HeightField): void {
  for (const count of [samplesX, samplesZ]) {
    const isWhole = Number.isInteger(count);
    checkNumber("A height field's sample count", count, "a whole number, 2 or more", () => isWhole && count >= 2);
  }
  checkPositive("A height field's size along x", sizeX, "metres");
  checkPositive("A height field's size along z", sizeZ, "metres");
  checkTriangleCount(TRIANGLES_PER_CELL * (samplesX - 1) * (samplesZ - 1));
  const expected = samplesX * samplesZ;
  checkNumber("A height field's number of heights", heights.length, `${expected}`, (count) => count === expected);
  checkFinite("A height field", heights);
}

function samplePoint({ samplesX, samplesZ, sizeX, sizeZ, heights }: HeightField, x: number, z: number): Vec3 {
  return [(x / (samplesX - 1) - 0.5) * sizeX, heights[z * samplesX + x], (z / (samplesZ - 1) - 0.5) * sizeZ];
}

function divide(field: HeightField, block: Block): Leaf | [Block, Block] {
  const { x, z, endX, endZ } = block;
  const [width, depth] = [endX - x, endZ - z];
  if (width > Math.max(depth, CELLS_PER_LEAF)) {
    const middle = x + CELLS_PER_LEAF * Math.ceil(width / (2 * CELLS_PER_LEAF));
    return [
      { x, z, endX: middle, endZ },
      { x: middle, z, endX, endZ },
    ];
  }
  if (depth > 1) {
    const middle = z + (depth >> 1);
    return [
      { x, z, endX, endZ: middle },
      { x, z: middle, endX, endZ },
    ];
  }
  return leafOf(field, block);
}

function leafOf(field: HeightField, { x, z, endX, endZ }: Block): Leaf {
  let [lowest, highest] = [Infinity, -Infinity];
  for (let row = z; row <= endZ; row++) {
    for (let column = x; column <= endX; column++) {
      lowest = Math.min(lowest, field.heights[row * field.samplesX + column]);
      highest = Math.max(highest, field.heights[row * field.samplesX + column]);
    }
  }
  const [minX, , minZ] = samplePoint(field, x, z);
  const [maxX, , maxZ] = samplePoint(field, endX, endZ);
  return {
    min: [minX, lowest, minZ],
    max: [maxX, highest, maxZ],
    first: TRIANGLES_PER_CELL * (z * (field.samplesX - 1) + x),
    count: TRIANGLES_PER_CELL * (endX - x),
  };
}

/** The steps in x and z to a sample's six neighbours, in order around it. */
const NEIGHBOURS = [
  [1, 0],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [0, -1],
  [1, -1],
] as const;

/** Peaks, ridges and the rim. Rolling ground has none: a soft body's own samples rest on it well. */
function terrainOutline(field: HeightField): Outline {
  const corners: Corner[] = [];
  const creases: Crease[] = [];
  const pointAt = (x: number, z: number): Vec3 | undefined =>
    x >= 0 && x < field.samplesX && z >= 0 && z < field.samplesZ ? samplePoint(field, x, z) : undefined;

  for (let z = 0; z < field.samplesZ; z++) {
    for (let x = 0; x < field.samplesX; x++) {
      const point = samplePoint(field, x, z);
      const ring = NEIGHBOURS.map(([stepX, stepZ]) => pointAt(x + stepX, z + stepZ));
      let ridges = 0;
      ring.forEach((to, side) => {
        const sharpness = to ? ridgeAngle(point, to, ring.at(side - 1), ring[(side + 1) % ring.length]) : 0;
        if (to && sharpness >= RIDGE_ANGLE) {
          ridges++;
          // The other half of the ring is listed by the samples at the far ends.
          if (side < ring.length / 2) {
            creases.push({ from: point, to, sharpness });
          }
        }
      });
      if (ridges > 0) {
        const isCorner = (x === 0 || x === field.samplesX - 1) && (z === 0 || z === field.samplesZ - 1);
        // Two ridges are one that passes through. More make a peak.
        corners.push({ point, sharpness: isCorner || ridges > 2 ? SHARP_ANGLE : FLAT_ANGLE });
      }
    }
  }
  return { corners, creases };
}

/** How far the ground folds down across an edge, between the triangles towards `before` and `after`. */
function ridgeAngle(from: Vec3, to: Vec3, before: Vec3 | undefined, after: Vec3 | undefined): number {
  if (!before || !after) {
    return Math.PI / 2;
  }
  const [along, toBefore, toAfter] = [subtract(to, from), subtract(before, from), subtract(after, from)];
  const [upBefore, upAfter] = [cross(along, toBefore), cross(toAfter, along)];
  return dot(upBefore, toAfter) < 0 ? angleBetween(upBefore, upAfter) : 0;
}
