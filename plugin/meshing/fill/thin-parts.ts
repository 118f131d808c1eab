import { isPausePoint, type Task } from "../task";
import { gridPoints } from "../tetrahedra";
import { addScaled, distance, dot, subtract, type Vec3 } from "../vector";
import { DisjointSets } from "./disjoint-sets";
import type { ScanLine } from "./scan";
import { cornersOf, type ClosedSurface } from "./shells";
import { DIRECTIONS, GRID_MARGIN, type Voxels } from "./voxels";

/** A cell that was filled because the surface passes through it. */
export interface ThinCell {
  readonly point: Vec3;
  readonly triangle: number;
}

/** Points on a triangle are this many cells apart, close enough to meet nearly every cell that it crosses. */
const POINT_SPACING = 0.5;
/** A piece with less than this part of the cells is a detail, such as an eye or a button, that must not fall off. */
const DETAIL_SHARE = 0.05;
/** Larger pieces are joined across a gap narrower than this part of the model's size. */
const JOINING_GAP = 0.005;

/** Far above rounding, and far below a cell. */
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

/** Joins separate pieces that nearly touch. Limbs of one piece stay apart, however close they lie. */
export function* joinNearPieces(voxels: Voxels, lines: readonly ScanLine[]): Task<void> {
  const cells = [...voxels.solidCells];
  const pieces = new DisjointSets(voxels.cellCount);
  for (const cell of cells) {
    for (let axis = 0; axis < 3; axis++) {
      if (voxels.isLinked(cell, axis, 1)) pieces.join(cell, cell + voxels.strides[axis]);
    }
  }
  yield;
  const sizes = new Map<number, number>();
  for (const cell of cells) sizes.set(pieces.find(cell), (sizes.get(pieces.find(cell)) ?? 0) + 1);
  if (sizes.size === 1) return;
  const areApart = (cell: number, other: number): boolean =>
    sizes.has(pieces.find(cell)) && sizes.has(pieces.find(other)) && pieces.find(cell) !== pieces.find(other);

  for (const line of lines) {
    const { axis, spans } = line;
    for (let next = 1; next < spans.length; next++) {
      const { exit } = spans[next - 1];
      const cell = voxels.cellBeside(line, exit.at, -1);
      const gap = (spans[next].entry.at - exit.at) * exit.normal[axis];
      if (gap < JOINING_GAP && areApart(cell, cell + voxels.strides[axis])) voxels.link(cell, axis, 1);
    }
  }
  for (const [index, cell] of cells.entries()) {
    if (isPausePoint(index)) yield;
    if ((sizes.get(pieces.find(cell)) ?? 0) > DETAIL_SHARE * cells.length) continue;
    for (const { axis, side } of DIRECTIONS) {
      const stride = side * voxels.strides[axis];
      let steps = 1;
      while (steps <= GRID_MARGIN && !sizes.has(pieces.find(cell + steps * stride))) steps++;
      if (!areApart(cell, cell + steps * stride)) continue;
      for (let step = 0; step < steps; step++) {
        voxels.fill(cell + step * stride);
        voxels.link(cell + step * stride, axis, side);
      }
    }
  }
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
        const cell = cellWithin(voxels, point);
        if (!crossed.has(cell)) crossed.set(cell, { point, triangle });
      }
    }
  }
  return crossed;
}

/** A face on the model's bounding box lies between two cells, and belongs to the inner one. */
function cellWithin(voxels: Voxels, point: Vec3): number {
  const centre = voxels.pointOf([voxels.counts[0] / 2, voxels.counts[1] / 2, voxels.counts[2] / 2]);
  return voxels.cellAt(addScaled(point, subtract(centre, point), INWARD_NUDGE));
}
