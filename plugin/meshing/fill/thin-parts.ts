import { isPausePoint, type Task } from "../task";
import { gridPoints } from "../tetrahedra";
import { addScaled, distance, dot, scale, subtract, type Vec3 } from "../../math/tuple";
import { cornersOf, type ClosedSurface } from "./shells";
import { DIRECTIONS, type Voxels } from "./voxels";

/** A cell that was filled because the surface passes through it. */
export interface ThinCell {
  readonly point: Vec3;
  readonly triangle: number;
}

/** Points on a triangle are this many cells apart, close enough to meet nearly every cell that it crosses. */
const POINT_SPACING = 0.4;
/** A face on the model's bounding box lies between two cells. This gives it to the inner one. */
const INWARD_NUDGE = 1e-6;

/** Ears, fins and wires slip between the cells' centres. This fills every cell that such a part passes through. */
export function* fillThinParts(surface: ClosedSurface, voxels: Voxels): Task<Map<number, ThinCell>> {
  const isCovered = yield* nearThickParts(voxels);
  const crossed = yield* crossedCells(surface, voxels);
  const thin = new Map([...crossed].filter(([cell]) => !isCovered[cell]));
  // One more layer roots each thin part in the thick part that it grows from.
  const filled = [...thin.keys()];
  for (const cell of thin.keys()) {
    for (const { axis, side } of DIRECTIONS) {
      const neighbour = cell + side * voxels.strides[axis];
      if (crossed.has(neighbour) && isCovered[neighbour]) filled.push(neighbour);
    }
  }
  for (const [index, cell] of filled.entries()) {
    if (isPausePoint(index)) yield;
    if (voxels.isSolid(cell)) continue;
    voxels.fill(cell);
    for (const { axis, side } of DIRECTIONS) {
      if (voxels.isSolid(cell + side * voxels.strides[axis])) voxels.link(cell, axis, side);
    }
  }
  return thin;
}

/** Marks the cells in and around every solid block of 2×2×2. */
function* nearThickParts(voxels: Voxels): Task<Uint8Array> {
  const block = gridPoints([2, 2, 2]).map((place) => dot(place, voxels.strides));
  const surroundings = gridPoints([4, 4, 4]).map((place) => dot(subtract(place, [1, 1, 1]), voxels.strides));
  const isCovered = new Uint8Array(voxels.cellCount);
  for (const [index, cell] of voxels.solidCells.entries()) {
    if (isPausePoint(index)) yield;
    if (!block.every((offset) => voxels.isSolid(cell + offset))) continue;
    for (const offset of surroundings) isCovered[cell + offset] = 1;
  }
  return isCovered;
}

function* crossedCells(surface: ClosedSurface, voxels: Voxels): Task<Map<number, ThinCell>> {
  const spacing = POINT_SPACING * Math.min(...voxels.spacing);
  const crossed = new Map<number, ThinCell>();
  const centre = voxels.pointOf(scale(voxels.counts, 0.5));
  let work = 0;
  for (let triangle = 0; triangle < surface.ownTriangleCount; triangle++) {
    const corners = cornersOf(surface, triangle);
    // Rows parallel to the shortest edge spend few points on a long, narrow triangle.
    const opposite = corners.map((_, corner) => distance(corners[(corner + 1) % 3], corners[(corner + 2) % 3]));
    const tip = opposite.indexOf(Math.min(...opposite));
    const toBase = subtract(corners[(tip + 1) % 3], corners[tip]);
    const base = subtract(corners[(tip + 2) % 3], corners[(tip + 1) % 3]);
    const rows = Math.ceil(Math.max(...opposite) / spacing);
    for (let row = 0; row < rows; row++) {
      if (isPausePoint(++work)) yield;
      const down = (row + 0.5) / rows;
      const start = addScaled(corners[tip], toBase, down);
      const columns = Math.ceil((down * opposite[tip]) / spacing);
      for (let column = 0; column < columns; column++) {
        const point = addScaled(start, base, (down * (column + 0.5)) / columns);
        const cell = voxels.cellAt(addScaled(point, subtract(centre, point), INWARD_NUDGE));
        if (!crossed.has(cell)) crossed.set(cell, { point, triangle });
      }
    }
  }
  return crossed;
}
