/** A level has too many corners and edges to sample at once, so they are sampled a cube at a time, where bodies go. */
import { obtain } from "../../collections";
import type { Box } from "../../math/vec3";
import { MAX_FEATURES, type TileSampler } from "./features";
import { fromAxes } from "./vectors";

export interface FeatureTile {
  /** Added to its features' indices, this tells them from those of the tiles around it. */
  readonly firstIndex: number;
  readonly features: Float64Array;
}

/** Tiles this many apart along an axis share their indices. */
const PERIOD = 32;
/** Beyond this many, a shape's tiles are forgotten, and sampled again as they are needed. */
const MOST_TILES = 512;

const known = new WeakMap<TileSampler, Map<string, FeatureTile>>();

/** The tiles of side `size` that a box meets, in the order of their indices. */
export function tilesIn(sample: TileSampler, size: number, { min, max }: Box): FeatureTile[] {
  const tiles = obtain(known, sample, () => new Map<string, FeatureTile>());
  if (tiles.size > MOST_TILES) tiles.clear();
  const found: FeatureTile[] = [];
  const [first, last] = [min, max].map((corner) => fromAxes((axis) => Math.floor(corner[axis] / size)));
  for (let x = first[0]; x <= last[0]; x++)
    for (let y = first[1]; y <= last[1]; y++)
      for (let z = first[2]; z <= last[2]; z++)
        found.push(obtain(tiles, `${size} ${x} ${y} ${z}`, () => makeTile(sample, size, [x, y, z])));
  return found.sort((a, b) => a.firstIndex - b.firstIndex);
}

function makeTile(sample: TileSampler, size: number, cell: readonly number[]): FeatureTile {
  const number = cell.reduce((sum, place) => sum * PERIOD + (place & (PERIOD - 1)), 0);
  const tile = { min: fromAxes((axis) => size * cell[axis]), max: fromAxes((axis) => size * (cell[axis] + 1)) };
  return { firstIndex: number * MAX_FEATURES, features: sample(tile) };
}
