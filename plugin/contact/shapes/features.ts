import { checkPositive } from "../../errors";
import { length, subtract, type Vec3 } from "../../math/tuple";
import type { Bounds } from "./vectors";

/** x, y, z and radius. */
export const FLOATS_PER_FEATURE = 4;

/** The most features that one shape has, or one tile of a shape that would have more. */
export const MAX_FEATURES = 2048;

/** Corners and creases that turn by this angle or more are never thinned out. A 16-sided prism stays below it. */
export const SHARP_ANGLE = Math.PI / 6;

/** However wide the spacing, a small rounded shape keeps about this many features across, which hold its outline. */
const FEWEST_ACROSS = 8;

/** A spacing that gives too many features widens by rungs, which are the powers of this, so that bodies share them. */
const WIDENING = 1.25;

/** In metres. A survey tries the rungs from here up. */
const FINEST_SURVEYED = 1e-3;

/** Each soft body asks for one spacing, so a few are enough, and a game that makes ever new ones does not leak. */
const MAX_CACHED_SPACINGS = 32;

const EVERYWHERE: Bounds = { min: [-Infinity, -Infinity, -Infinity], max: [Infinity, Infinity, Infinity] };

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

/** An outline in flat arrays, the sharpest first. */
export interface RankedOutline {
  /** Three values each. */
  readonly corners: Float64Array;
  readonly sharpCorners: number;
  /** Three values for each start, and three for the way to the end. */
  readonly starts: Float64Array;
  readonly spans: Float64Array;
  readonly lengths: Float64Array;
  readonly longest: number;
  readonly sharpCreases: number;
}

/** The features of each rung that has been tried, or `null` where there were too many. */
type Rungs = Map<number, Float64Array | null>;

/** The long part of finding a large shape's features, as plain data that a worker can send. */
export interface Survey {
  readonly outline: RankedOutline;
  readonly rungs: Rungs;
}

export type Features = (spacing: number) => Float64Array;

/** Samples the part of a shape that lies in a box. */
export type TileSampler = (tile: Bounds) => Float64Array;

const tileSamplers = new WeakMap<Float64Array, TileSampler>();

/** For features whose spacing had to widen, a way to those of one part of the shape at the spacing that was asked for. */
export function tileSamplerOf(features: Float64Array): TileSampler | undefined {
  return tileSamplers.get(features);
}

/** Makes `ColliderGeometry.features` from a sampler, which may give up as soon as it has too many. */
export function cachedFeatures(
  sample: (spacing: number, tile?: Bounds) => number[] | undefined,
  rungs: Rungs = new Map(),
  hasTiles: boolean = false,
): Features {
  const cache = new Map<number, Float64Array>();
  const attempt = (spacing: number): Float64Array | null => {
    const spheres = sample(spacing);
    return spheres && !isOverfull(spheres) ? new Float64Array(spheres) : null;
  };
  return (spacing) => {
    let features: Float64Array | null | undefined = cache.get(spacing);
    if (features) return features;
    checkPositive("The spacing of collider features", spacing, "metres");
    features = attempt(spacing);
    const isWidened = !features;
    for (let rung = Math.ceil(Math.log(spacing) / Math.log(WIDENING)); !features; rung++) {
      if (!rungs.has(rung)) rungs.set(rung, attempt(WIDENING ** rung));
      features = rungs.get(rung);
    }
    if (isWidened && hasTiles) {
      // A copy, because other spacings share the rung.
      features = features.slice();
      tileSamplers.set(features, (tile) => cachedFeatures((each) => sample(each, tile))(spacing));
    }
    if (cache.size === MAX_CACHED_SPACINGS) cache.clear();
    cache.set(spacing, features);
    return features;
  };
}

export function isOverfull(spheres: readonly number[]): boolean {
  return spheres.length > MAX_FEATURES * FLOATS_PER_FEATURE;
}

/** Features of one radius on an outline, which is not worked out until they are first asked for. */
export function outlineFeatures(find: () => Outline, bounds: Bounds, radius = 0): Features {
  let outline: RankedOutline | undefined;
  const sample = (spacing: number, tile?: Bounds): number[] | undefined =>
    sampleOutline((outline ??= rank(find())), bounds, spacing, radius, tile);
  return cachedFeatures(sample, new Map(), true);
}

export function survey(found: Outline, bounds: Bounds): Survey {
  const result: Survey = { outline: rank(found), rungs: new Map() };
  surveyedFeatures(result, bounds)(FINEST_SURVEYED);
  return result;
}

/** As `outlineFeatures` with no radius. */
export function surveyedFeatures({ outline, rungs }: Survey, bounds: Bounds): Features {
  return cachedFeatures((spacing, tile) => sampleOutline(outline, bounds, spacing, 0, tile), rungs, true);
}

function rank(outline: Outline): RankedOutline {
  const corners = sharpestFirst(outline.corners);
  const creases = sharpestFirst(outline.creases);
  const spans = creases.map(({ from, to }) => subtract(to, from));
  const lengths = new Float64Array(spans.map(length));
  return {
    corners: flatten(corners.map(({ point }) => point)),
    sharpCorners: corners.filter(isSharp).length,
    starts: flatten(creases.map(({ from }) => from)),
    spans: flatten(spans),
    lengths,
    longest: lengths.reduce((most, each) => Math.max(most, each), 0),
    sharpCreases: creases.filter(isSharp).length,
  };
}

function isSharp({ sharpness }: Corner | Crease): boolean {
  return sharpness >= SHARP_ANGLE;
}

function sharpestFirst<Item extends Corner | Crease>(items: readonly Item[]): Item[] {
  return [...items].sort((a, b) => b.sharpness - a.sharpness);
}

function flatten(points: readonly Vec3[]): Float64Array {
  const values = new Float64Array(3 * points.length);
  points.forEach((point, index) => values.set(point, 3 * index));
  return values;
}

/** Returns nothing if there would be too many. A tile has its lower faces, and not its upper ones. */
function sampleOutline(
  outline: RankedOutline,
  bounds: Bounds,
  spacing: number,
  radius: number,
  tile: Bounds = EVERYWHERE,
): number[] | undefined {
  const { corners, starts, spans, lengths, longest, sharpCorners, sharpCreases } = outline;
  const sieve = new FeatureSieve(Math.min(spacing, length(subtract(bounds.max, bounds.min)) / FEWEST_ACROSS), radius);
  const { min, max } = tile;
  const add = (x: number, y: number, z: number, isSharp: boolean): boolean =>
    !(x >= min[0] && x < max[0] && y >= min[1] && y < max[1] && z >= min[2] && z < max[2]) ||
    sieve.add(x, y, z, isSharp);
  for (let at = 0; at < corners.length; at += 3) {
    // Past half of the cap even sharp corners are thinned, so that a wider spacing always makes the features fit.
    const isKept = at < 3 * sharpCorners && sieve.spheres.length < (MAX_FEATURES / 2) * FLOATS_PER_FEATURE;
    if (!add(corners[at], corners[at + 1], corners[at + 2], isKept)) return undefined;
  }
  const creaseCount = Math.round(longest / spacing) > 1 ? lengths.length : 0;
  for (let crease = 0, at = 0; crease < creaseCount; crease++, at += 3) {
    const intervals = Math.round(lengths[crease] / spacing);
    let [first, last] = [1, intervals - 1];
    for (let axis = 0; axis < 3 && first <= last; axis++) {
      const pace = intervals / (spans[at + axis] || Number.MIN_VALUE);
      const [low, high] = [(min[axis] - starts[at + axis]) * pace || 0, (max[axis] - starts[at + axis]) * pace || 0];
      first = Math.max(first, Math.floor(Math.min(low, high)));
      last = Math.min(last, Math.ceil(Math.max(low, high)));
    }
    for (let step = first; step <= last; step++) {
      const share = step / intervals;
      const x = starts[at] + spans[at] * share;
      const y = starts[at + 1] + spans[at + 1] * share;
      const z = starts[at + 2] + spans[at + 2] * share;
      if (!add(x, y, z, crease < sharpCreases)) return undefined;
    }
  }
  return sieve.spheres;
}

/** A power of two, and roomy enough that few cells share a bucket. */
const BUCKETS = 2 * MAX_FEATURES;

/** Keeps each sharp point once, and thins blunt ones to one in each cube of side `cell`. */
class FeatureSieve {
  public readonly spheres: number[] = [];
  /** A hash table of the spheres by cell: one more than the index of a bucket's last, and of each one's forerunner. */
  private readonly lasts = new Uint16Array(BUCKETS);
  private readonly forerunners: number[] = [];

  public constructor(
    private readonly cell: number,
    private readonly radius: number,
  ) {}

  /** Returns false once there are too many. */
  public add(x: number, y: number, z: number, isSharp: boolean): boolean {
    const { spheres, lasts, forerunners, cell } = this;
    const i = Math.round(x / cell);
    const j = Math.round(y / cell);
    const k = Math.round(z / cell);
    // The primes of Teschner and others' spatial hash.
    const bucket = (Math.imul(i, 73856093) ^ Math.imul(j, 19349663) ^ Math.imul(k, 83492791)) & (BUCKETS - 1);
    for (let entry = lasts[bucket]; entry > 0; entry = forerunners[entry - 1]) {
      const at = FLOATS_PER_FEATURE * (entry - 1);
      const isCovered = isSharp
        ? spheres[at] === x && spheres[at + 1] === y && spheres[at + 2] === z
        : Math.round(spheres[at] / cell) === i &&
          Math.round(spheres[at + 1] / cell) === j &&
          Math.round(spheres[at + 2] / cell) === k;
      if (isCovered) return true;
    }
    lasts[bucket] = forerunners.push(lasts[bucket]);
    spheres.push(x, y, z, this.radius);
    return !isOverfull(spheres);
  }
}
