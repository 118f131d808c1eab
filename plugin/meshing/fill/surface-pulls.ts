import { cross, distance, dot, normalize, pointAt, scale, subtract, type Vec3 } from "../../math/tuple";
import { forEachIndex, type Task } from "../task";
import { nearestOnPatch, patchWeights, samplePatch } from "../triangle";
import type { BoundaryWalker } from "./boundary-walker";
import { reachOf, type Reach } from "./outline";
import type { SurfaceSample } from "./samples";

/** A spring that holds a weighted sum of nodes to a plane. */
export interface Pull {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
  readonly normal: Vec3;
  readonly offset: number;
  readonly stiffness: number;
  /** It acts only on a point in front of the plane. */
  readonly isOneSided: boolean;
}

/** What a patch pays for missing the surface by its own width, in units of distortion. More fits closer, and worse. */
const SURFACE_STIFFNESS = 1500;
/** What a node pays for missing the surface by the model's size. More flattens dents, and the elements under them. */
const NODE_STIFFNESS = 4e4;
/** A sample further off than this part of a patch's width is a detail too small to follow, and pulls less. */
const DETAIL_DISTANCE = 0.3;
/** Normals further apart than 120° belong to opposite walls. */
const OPPOSED_COSINE = -0.5;
/** Nearer than this, the direction to a sample is only rounding. */
const ON_SKIN = 1e-9;
/** The nodes may fall short of the outline by this part of the model's size, as they do on a ball between two nodes. */
const OUTLINE_SLACK = 0.004;
/** What missing the outline by the model's size costs in one direction: 1% costs as much as a poor element. */
const OUTLINE_STIFFNESS = 2e5;

/** Pulls the nearest point of the boundary towards each sample. Updates `patchOfSample`, from which each search starts. */
export function* pullToSamples(
  walker: BoundaryWalker,
  samples: readonly SurfaceSample[],
  patchOfSample: number[],
): Task<Pull[]> {
  const meanArea = walker.patches.reduce((sum, _, patch) => sum + walker.areaOf(patch), 0) / walker.patches.length;
  const patchPoints = walker.patches.map((_, patch) => walker.pointsOf(patch));
  const pulls: Pull[] = [];
  yield* forEachIndex(samples.length, (sample) => {
    const { point, normal, area } = samples[sample];
    const patch = (patchOfSample[sample] = walker.walk(patchOfSample[sample], point, normal));
    const { at, distance } = nearestOnPatch(patchPoints[patch], point);
    const nearest = samplePatch(patchPoints[patch], at);
    const facing = normalize(cross(nearest.alongU, nearest.alongV));
    // Such a sample is on the far wall of a groove or a hole that the elements have closed.
    if (dot(facing, normal) < OPPOSED_COSINE) return;
    const direction = distance > ON_SKIN ? scale(subtract(point, nearest.point), 1 / distance) : facing;
    const trust = 1 / (1 + distance ** 2 / (DETAIL_DISTANCE ** 2 * meanArea));
    pulls.push({
      nodes: walker.patches[patch].nodes,
      weights: patchWeights(at),
      normal: direction,
      offset: dot(direction, point),
      stiffness: (SURFACE_STIFFNESS * trust * area) / (walker.areaOf(patch) * meanArea),
      isOneSided: false,
    });
  });
  return pulls;
}

/** Pulls each node of the boundary to the plane of its nearest sample. No sample is nearest to a spike or the bottom of a dent. */
export function* pullNodesBack(
  walker: BoundaryWalker,
  positions: Float64Array,
  samples: readonly SurfaceSample[],
  patchOfSample: readonly number[],
): Task<Pull[]> {
  const samplesOfPatch = walker.patches.map((): SurfaceSample[] => []);
  samples.forEach((sample, index) => samplesOfPatch[patchOfSample[index]].push(sample));
  const pulls: Pull[] = [];
  const pullBack = (node: number): void => {
    const point = pointAt(positions, node);
    let nearest: SurfaceSample | undefined;
    let least = Infinity;
    for (const patch of walker.neighboursOf(walker.patchesAt(node)[0])) {
      for (const sample of samplesOfPatch[patch]) {
        const gap = distance(sample.point, point);
        if (gap >= least) continue;
        nearest = sample;
        least = gap;
      }
    }
    if (!nearest) return;
    const { normal } = nearest;
    const offset = dot(normal, nearest.point);
    pulls.push({ nodes: [node], weights: [1], normal, offset, stiffness: NODE_STIFFNESS, isOneSided: false });
  };
  yield* forEachIndex(walker.nodes.length, (index) => pullBack(walker.nodes[index]));
  return pulls;
}

/** Keeps the boundary's nodes inside the model's outline, and in each direction draws the furthest one out to it. */
export function* pullToOutline(
  walker: BoundaryWalker,
  positions: Float64Array,
  outline: readonly Reach[],
): Task<Pull[]> {
  const limit = (node: number, normal: Vec3, offset: number): Pull => {
    return { nodes: [node], weights: [1], normal, offset, stiffness: OUTLINE_STIFFNESS, isOneSided: true };
  };
  const points = walker.nodes.map((node) => pointAt(positions, node));
  const pulls: Pull[] = [];
  const holdTo = ({ direction, extent }: Reach): void => {
    const furthest = reachOf(positions, walker.nodes, direction);
    pulls.push(limit(furthest.point, scale(direction, -1), OUTLINE_SLACK - extent));
    for (let index = 0; index < points.length; index++) {
      if (dot(direction, points[index]) > extent - OUTLINE_SLACK)
        pulls.push(limit(walker.nodes[index], direction, extent));
    }
  };
  yield* forEachIndex(outline.length, (index) => holdTo(outline[index]), 1);
  return pulls;
}

/** Adds to `gradient`. */
export function pullEnergy(pulls: readonly Pull[], positions: Float64Array, gradient: Float64Array): number {
  let energy = 0;
  for (const { nodes, weights, normal, offset, stiffness, isOneSided } of pulls) {
    const x = normal[0];
    const y = normal[1];
    const z = normal[2];
    let stretch = -offset;
    for (let index = 0; index < nodes.length; index++) {
      const at = 3 * nodes[index];
      stretch += weights[index] * (x * positions[at] + y * positions[at + 1] + z * positions[at + 2]);
    }
    if (isOneSided && stretch < 0) continue;
    energy += stiffness * stretch * stretch;
    for (let index = 0; index < nodes.length; index++) {
      const at = 3 * nodes[index];
      const force = 2 * stiffness * stretch * weights[index];
      gradient[at] += force * x;
      gradient[at + 1] += force * y;
      gradient[at + 2] += force * z;
    }
  }
  return energy;
}
