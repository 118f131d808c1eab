import { normalize, scale, triangleNormal, type Vec3 } from "../../math/tuple";
import { forEachIndex, isPausePoint, type Task } from "../task";
import { cornersOf, type ClosedSurface } from "./shells";

/** A block of cells. Cell (i, j, k) has its centre at origin + (i + ½, j + ½, k + ½)·spacing. */
export interface Grid {
  readonly origin: Vec3;
  readonly spacing: Vec3;
  readonly counts: Vec3;
}

/** Where a line passes through the surface. */
export interface RayHit {
  /** The coordinate along the line. */
  readonly at: number;
  readonly triangle: number;
  readonly normal: Vec3;
}

/** A stretch of a line that lies in the solid. Both normals point out of it. */
export interface Span {
  readonly entry: RayHit;
  readonly exit: RayHit;
}

/** The line through a row of cell centres. */
export interface ScanLine {
  readonly axis: number;
  readonly firstCell: Vec3;
  readonly spans: readonly Span[];
}

/** Parts nearer than this, as a part of the model's size, touch. It also closes cracks between unwelded faces. */
const TOUCHING_GAP = 0.001;
/** Moves the lines, by a part of a cell, off the round numbers at which artists put vertices and edges. */
const LINE_NUDGE: Vec3 = [Math.SQRT2 * 1e-5, Math.PI * 1e-5, Math.E * 1e-5];

export interface Scan {
  readonly lines: readonly ScanLine[];
  readonly isCavity: readonly boolean[];
  /** Each shell's signed volume as these lines see it, in cells, summed over the three directions. */
  readonly shellCells: Float64Array;
}

/**
 * Finds the solid along every row of the grid, in all three directions. A point is solid if some shell winds round it,
 * either way. The exception is a cavity: a shell that is wound against the others and lies wholly inside them.
 */
export function* scanSolid(surface: ClosedSurface, grid: Grid): Task<Scan> {
  const rows: ScanRow[] = [];
  for (let axis = 0; axis < 3; axis++) yield* crossRows(surface, grid, axis, rows);

  const { shellOfTriangle, shellVolumes } = surface;
  const largest = shellVolumes.reduce((most, volume) => (Math.abs(volume) > Math.abs(most) ? volume : most));
  const isCavity = shellVolumes.map((volume) => volume * largest < 0);
  const shellCells = new Float64Array(shellVolumes.length);
  const windings = new Int32Array(shellVolumes.length);
  /** Passes a crossing: 1 on entering its shell, −1 on leaving it, and 0 where the shell only overlaps itself. */
  const pass = ({ triangle, normal }: RayHit, axis: number): number => {
    const shell = shellOfTriangle[triangle];
    const wasInside = windings[shell] !== 0;
    windings[shell] += normal[axis] < 0 ? 1 : -1;
    return Number(windings[shell] !== 0) - Number(wasInside);
  };
  const forgetWindings = (crossings: readonly RayHit[]): void => {
    for (const { triangle } of crossings) windings[shellOfTriangle[triangle]] = 0;
  };

  for (const [index, { axis, crossings }] of rows.entries()) {
    crossings.sort((first, second) => first.at - second.at);
    let depth = 0;
    for (const crossing of crossings) {
      const shell = shellOfTriangle[crossing.triangle];
      shellCells[shell] += (Math.sign(crossing.normal[axis]) * crossing.at) / grid.spacing[axis];
      if (shellVolumes[shell] * largest >= 0) depth += pass(crossing, axis);
      else if (depth === 0) isCavity[shell] = false;
    }
    forgetWindings(crossings);
    if (isPausePoint(index)) yield;
  }

  const lines: ScanLine[] = [];
  for (const { axis, firstCell, crossings } of rows) {
    const spans: Span[] = [];
    let depth = 0;
    let entry: RayHit | undefined;
    for (const crossing of crossings) {
      depth += pass(crossing, axis) * (isCavity[shellOfTriangle[crossing.triangle]] ? -1 : 1);
      if (depth > 0 && !entry) {
        const last = spans.at(-1);
        entry = last && isHairline(last.exit, crossing, axis) ? spans.pop()?.entry : facing(crossing, axis, -1);
      } else if (depth <= 0 && entry) {
        const isBetweenCaps = Math.min(entry.triangle, crossing.triangle) >= surface.ownTriangleCount;
        if (!isBetweenCaps || !isHairline(entry, crossing, axis))
          spans.push({ entry, exit: facing(crossing, axis, 1) });
        entry = undefined;
      }
    }
    forgetWindings(crossings);
    if (isPausePoint(lines.push({ axis, firstCell, spans }))) yield;
  }
  return { lines, isCavity, shellCells };
}

interface ScanRow {
  readonly axis: number;
  readonly firstCell: Vec3;
  readonly crossings: RayHit[];
}

function isHairline(first: RayHit, second: RayHit, axis: number): boolean {
  const steepness = Math.max(Math.abs(first.normal[axis]), Math.abs(second.normal[axis]));
  return (second.at - first.at) * steepness < TOUCHING_GAP;
}

function facing(crossing: RayHit, axis: number, sign: number): RayHit {
  const { at, triangle, normal } = crossing;
  return normal[axis] * sign > 0 ? crossing : { at, triangle, normal: scale(normal, -1) };
}

/** Rasterises every triangle along one axis, and adds to `rows` the rows that meet any. */
function* crossRows(
  surface: ClosedSurface,
  { origin, spacing, counts }: Grid,
  axis: number,
  rows: ScanRow[],
): Task<void> {
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
  const { positions, triangles } = surface;
  const rowAt = new Array<ScanRow | undefined>(counts[u] * counts[v]);
  const inCells = (along: number): Float64Array => {
    const coordinates = new Float64Array(positions.length / 3);
    for (let vertex = 0; vertex < coordinates.length; vertex++) {
      coordinates[vertex] = (positions[3 * vertex + along] - origin[along]) / spacing[along] - 0.5 - LINE_NUDGE[along];
    }
    return coordinates;
  };
  const [us, vs] = [inCells(u), inCells(v)];

  const rasterise = (triangle: number): void => {
    const a = triangles[3 * triangle];
    const b = triangles[3 * triangle + 1];
    const c = triangles[3 * triangle + 2];
    const lastI = Math.max(us[a], us[b], us[c]);
    const lastJ = Math.max(vs[a], vs[b], vs[c]);
    let normal: Vec3 | undefined;
    for (let j = Math.ceil(Math.min(vs[a], vs[b], vs[c])); j <= lastJ; j++) {
      for (let i = Math.ceil(Math.min(us[a], us[b], us[c])); i <= lastI; i++) {
        // Each weight negates exactly in the triangle across its edge, so no line slips between the two.
        const weightA = (us[b] - i) * (vs[c] - j) - (vs[b] - j) * (us[c] - i);
        const weightB = (us[c] - i) * (vs[a] - j) - (vs[c] - j) * (us[a] - i);
        const weightC = (us[a] - i) * (vs[b] - j) - (vs[a] - j) * (us[b] - i);
        if (weightA * weightB <= 0 || weightB * weightC <= 0) continue;
        const weighted =
          weightA * positions[3 * a + axis] + weightB * positions[3 * b + axis] + weightC * positions[3 * c + axis];
        normal ??= normalize(triangleNormal(...cornersOf(surface, triangle)));
        let row = rowAt[i + j * counts[u]];
        if (!row) {
          const firstCell: [number, number, number] = [0, 0, 0];
          firstCell[u] = i;
          firstCell[v] = j;
          row = rowAt[i + j * counts[u]] = { axis, firstCell, crossings: [] };
          rows.push(row);
        }
        row.crossings.push({ at: weighted / (weightA + weightB + weightC), triangle, normal });
      }
    }
  };
  yield* forEachIndex(triangles.length / 3, rasterise);
}
