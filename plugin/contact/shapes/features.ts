import { checkPositive } from "../../errors";
import { length, subtract, type Vec3 } from "../../math/tuple";
import { lerp, type Bounds } from "./vectors";

/** x, y, z and radius. */
export const FLOATS_PER_FEATURE = 4;

/** The most features that one shape has. Each costs a bounds test in every step that a soft body is near the shape. */
export const MAX_FEATURES = 2048;

/** Corners and creases that turn by this angle or more are never thinned out. A 16-sided prism stays below it. */
export const SHARP_ANGLE = Math.PI / 6;

/** However wide the spacing, a small rounded shape keeps about this many features across, which hold its outline. */
const FEWEST_ACROSS = 8;

/** The factor by which the spacing widens until the features fit. */
const WIDENING = 1.25;

/** Each soft body asks for one spacing, so a few are enough, and a game that makes ever new ones does not leak. */
const MAX_CACHED_SPACINGS = 32;

export interface Corner {
  readonly point: Vec3;
  /** The angle that the surface lacks for being flat here, in radians. */
  readonly sharpness: number;
}

/** A convex edge. Only the points between its ends come from it: its ends are listed as corners. */
export interface Crease {
  readonly from: Vec3;
  readonly to: Vec3;
  /** The angle between the normals on its two sides, in radians. */
  readonly sharpness: number;
}

export interface Outline {
  readonly corners: readonly Corner[];
  readonly creases: readonly Crease[];
}

/** Makes `ColliderGeometry.features` from a sampler, which may give up as soon as it has too many. */
export function cachedFeatures(sample: (spacing: number) => number[] | undefined): (spacing: number) => Float64Array {
  const cache = new Map<number, Float64Array>();
  return (spacing) => {
    let features = cache.get(spacing);
    if (!features) {
      let widened = checkPositive("The spacing of collider features", spacing, "metres");
      let spheres = sample(widened);
      while (!spheres || isOverfull(spheres)) {
        widened *= WIDENING;
        spheres = sample(widened);
      }
      if (cache.size === MAX_CACHED_SPACINGS) {
        cache.clear();
      }
      cache.set(spacing, (features = Float64Array.from(spheres)));
    }
    return features;
  };
}

export function isOverfull(spheres: readonly number[]): boolean {
  return spheres.length > MAX_FEATURES * FLOATS_PER_FEATURE;
}

/** Features of one radius on an outline, which is not worked out until they are first asked for. */
export function outlineFeatures(find: () => Outline, bounds: Bounds, radius = 0): (spacing: number) => Float64Array {
  const widestCell = length(subtract(bounds.max, bounds.min)) / FEWEST_ACROSS;
  let outline: Outline | undefined;
  return cachedFeatures((spacing) => {
    if (!outline) {
      const { corners, creases } = find();
      outline = { corners: sharpestFirst(corners), creases: sharpestFirst(creases) };
    }
    // Sampling a large floor only to find it overfull, time after time, would stall the frame of the first touch.
    if (sharpPointCount(outline.creases, spacing) > MAX_FEATURES) return undefined;
    return sampleOutline(outline, spacing, Math.min(spacing, widestCell), radius);
  });
}

function sharpPointCount(creases: readonly Crease[], spacing: number): number {
  let count = 0;
  for (const crease of creases)
    if (crease.sharpness >= SHARP_ANGLE) count += Math.max(intervalsOf(crease, spacing) - 1, 0);
  return count;
}

function intervalsOf({ from, to }: Crease, spacing: number): number {
  return Math.round(length(subtract(to, from)) / spacing);
}

function sharpestFirst<Item extends Corner | Crease>(items: readonly Item[]): Item[] {
  return [...items].sort((a, b) => b.sharpness - a.sharpness);
}

/** Blunt points are thinned to one in each cube of side `cell`. */
function sampleOutline(outline: Outline, spacing: number, cell: number, radius: number): number[] {
  const spheres: number[] = [];
  const points = new Set<string>();
  const cells = new Set<string>();
  const add = (point: Vec3, isSharp: boolean): void => {
    const key = `${Math.round(point[0] / cell)},${Math.round(point[1] / cell)},${Math.round(point[2] / cell)}`;
    if (isSharp ? !points.has(point.join()) : !cells.has(key)) {
      points.add(point.join());
      cells.add(key);
      spheres.push(...point, radius);
    }
  };

  // Past half of the cap even sharp corners are thinned, so that a wider spacing always makes the features fit.
  for (const [rank, { point, sharpness }] of outline.corners.entries()) {
    add(point, sharpness >= SHARP_ANGLE && rank < MAX_FEATURES / 2);
    if (isOverfull(spheres)) {
      return spheres;
    }
  }
  for (const crease of outline.creases) {
    const { from, to, sharpness } = crease;
    const intervals = intervalsOf(crease, spacing);
    for (let step = 1; step < intervals; step++) {
      add(lerp(from, to, step / intervals), sharpness >= SHARP_ANGLE);
      if (isOverfull(spheres)) {
        return spheres;
      }
    }
  }
  return spheres;
}
