import type { Task } from "../task";
import { scale, type Vec3 } from "../../math/tuple";
import { scanSolid } from "./scan";
import type { ClosedSurface } from "./shells";

/** A closed surface in its frame's coordinates. */
export interface Solid {
  readonly surface: ClosedSurface;
  readonly extents: Vec3;
  /** Of the union of the shells, less their cavities. */
  readonly volume: number;
  readonly isBox: boolean;
}

/** Lines along each side of the grid that measures how much the shells overlap. */
const LINES_ACROSS = 32;
/** A solid that fills this much of its bounding box is that box, stored in single precision. */
const BOX_FULLNESS = 0.9999;

/** The shells' own volumes are exact, so the scan only has to estimate the part that they count twice. */
export function* measureSolid(surface: ClosedSurface, extents: Vec3): Task<Solid> {
  const spacing = scale(extents, 1 / LINES_ACROSS);
  const counts: Vec3 = [LINES_ACROSS, LINES_ACROSS, LINES_ACROSS];
  const { lines, isCavity, shellCells } = yield* scanSolid(surface, { origin: [0, 0, 0], spacing, counts });
  const volumeOfCells = (cells: number): number => (cells * spacing[0] * spacing[1] * spacing[2]) / 3;

  let solidCells = 0;
  for (const { axis, spans } of lines) {
    for (const { entry, exit } of spans) solidCells += (exit.at - entry.at) / spacing[axis];
  }
  const scanned = volumeOfCells(solidCells);
  const volume = surface.shellVolumes.reduce((sum, exact, shell) => {
    const sign = Math.sign(exact) * (isCavity[shell] ? -1 : 1);
    return sum + sign * (exact - volumeOfCells(shellCells[shell]));
  }, scanned);
  const isBox = Math.min(volume, scanned) > BOX_FULLNESS * extents[0] * extents[1] * extents[2];
  return { surface, extents, volume, isBox };
}
