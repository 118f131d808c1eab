import { add, addScaled, dot, type Vec3 } from "../../math/tuple";
import { isPausePoint, type Task } from "../task";
import type { RayHit, ScanLine, Span } from "./scan";
import type { ThinCell } from "./thin-parts";
import { DIRECTIONS, eachAxis, type Voxels } from "./voxels";

/** A small piece of the solid's outside, and the face of a cell that stands for it. */
export interface SurfaceSample {
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly area: number;
  readonly triangle: number;
  readonly cell: number;
  readonly axis: number;
  readonly side: number;
}

/** A sheet is fitted as if it were at least this many cells thick. Thinner elements would be slivers. */
const LEAST_THICKNESS = 0.5;
/** The two sides of a sheet have normals this nearly opposite; a line that grazes a thick part does not. */
const SHEET_COSINE = -0.9;
/** Samples made up for a thin part yield to measured ones, wherever there are any. */
const MADE_UP_WEIGHT = 0.5;
/** A cell's face that is this near to square with the measured surface is on a rim. */
const RIM_COSINE = 0.3;
/** Filling thin parts adds at most this many cells outside the surface. */
const MOST_PADDING = 2;

/** Samples come from the ends of the spans, so faces hidden inside overlapping parts give none. */
export function* sampleSurface(
  voxels: Voxels,
  lines: readonly ScanLine[],
  thinCells: ReadonlyMap<number, ThinCell>,
): Task<SurfaceSample[]> {
  const { spacing, strides } = voxels;
  const faceArea = (axis: number): number => (spacing[0] * spacing[1] * spacing[2]) / spacing[axis];
  const leastThickness = LEAST_THICKNESS * Math.min(...spacing);
  const samples: SurfaceSample[] = [];
  const normalOfCell = new Map<number, Vec3>();

  const addCrossing = (line: ScanLine, { at, normal, triangle }: RayHit, side: number, padding: number): void => {
    const { axis } = line;
    let cell = voxels.cellBeside(line, at, -side);
    if (!voxels.isSolid(cell)) cell += side * strides[axis];
    for (let step = 0; step < MOST_PADDING && voxels.isLinked(cell, axis, side); step++) cell += side * strides[axis];
    if (!voxels.isSolid(cell) || voxels.isLinked(cell, axis, side)) return;
    const onLine = voxels.pointOf(add(line.firstCell, [0.5, 0.5, 0.5]));
    const point = eachAxis((other) => (other === axis ? at : onLine[other]));
    // Lines along all three axes meet the same surface, and these shares of it add up to its area.
    const area = faceArea(axis) * Math.abs(normal[axis]);
    samples.push({ point: addScaled(point, normal, padding), normal, area, triangle, cell, axis, side });
    normalOfCell.set(cell, normal);
  };
  const paddingOf = ({ entry, exit }: Span, axis: number): number =>
    dot(entry.normal, exit.normal) < SHEET_COSINE
      ? Math.max(leastThickness - (exit.at - entry.at) * exit.normal[axis], 0) / 2
      : 0;

  for (const [index, line] of lines.entries()) {
    for (const span of line.spans) {
      addCrossing(line, span.entry, -1, paddingOf(span, line.axis));
      addCrossing(line, span.exit, 1, paddingOf(span, line.axis));
    }
    if (isPausePoint(index)) yield;
  }
  // The lines miss a wire, and the rim of a sheet. Without samples there, coarsening would eat them away.
  for (const [cell, { point, triangle }] of thinCells) {
    if (isPausePoint(cell)) yield;
    const measured = normalOfCell.get(cell);
    for (const { axis, side, normal } of DIRECTIONS) {
      if (voxels.isLinked(cell, axis, side) || (measured && Math.abs(measured[axis]) > RIM_COSINE)) continue;
      const area = MADE_UP_WEIGHT * faceArea(axis);
      samples.push({ point: addScaled(point, normal, leastThickness / 2), normal, area, triangle, cell, axis, side });
    }
  }
  return samples;
}
