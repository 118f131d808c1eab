import { forEachIndex, type Task } from "../task";
import { addScaled, distance, dot, midpoint, subtract, type Vec3 } from "../../math/tuple";
import { collapseEdge } from "./collapse";
import { DisjointSets } from "./disjoint-sets";
import { Facing } from "./facing";
import { flipAround } from "./flip";
import { Quadric } from "./quadric";
import type { SurfaceSample } from "./samples";
import { smoothVertex } from "./smooth";
import type { TetMesh } from "./tet-mesh";

/** Each round keeps about this part of the tetrahedra. Fewer would leave too little repair between collapses. */
const ROUND_SHRINKAGE = 0.7;
/** The distortion that a collapse may cause. It doubles whenever a round stalls, as on a thin plate. */
const FIRST_DISTORTION_LIMIT = 12;
const LAST_DISTORTION_LIMIT = 1e5;
/** A round that removes less than this part of what it should has stalled. */
const STALLED_SHARE = 0.25;
/** Tetrahedra better than this are not worth a search for flips: between rounds, and at the end. */
const FLIP_THRESHOLD = 6;
const FINAL_FLIP_THRESHOLD = 4;
/** At the end, flips are also tried round every face that fits the surface worse than this. */
const ROUGH_MISFIT = 0.1;
/** What an edge's length to the fourth costs beside the surface's error. More gives even sizes; less, finer detail. */
const EVENNESS = 0.02;
/** Holds a merged vertex near the middle of its edge, in the directions that the planes leave free. */
const CENTRING = 0.02;
/** Until a round stalls, only this part of the edges is tried, so that costly ones wait for a later round. */
const CHEAP_SHARE = 0.5;
/** Passes of smoothing and flipping once the budget is met. More change little. */
const FINAL_REPAIRS = 4;
/** An operation on a vertex takes tens of microseconds. */
const OPERATIONS_PER_PAUSE = 16;

/** Turns a fine mesh of cells into a coarse one that follows the surface, by collapsing edges, flipping and smoothing. */
export class Coarsener {
  /** Finds the vertex that each of the first ones has become. */
  public readonly survivors: DisjointSets;
  /** The part of the surface that each vertex stands for. Inner vertices have none. */
  private readonly planes: Quadric[];
  private readonly facing: Facing;
  private readonly merged = new Quadric();

  public constructor(
    private readonly mesh: TetMesh,
    samples: readonly SurfaceSample[],
    sampleVertices: readonly (readonly number[])[],
  ) {
    this.survivors = new DisjointSets(mesh.stars.length);
    this.facing = new Facing(mesh, samples, sampleVertices);
    this.planes = mesh.stars.map(() => new Quadric());
    samples.forEach(({ point, normal, area }, sample) => {
      const vertices = sampleVertices[sample];
      for (const vertex of vertices) this.planes[vertex].addPlane(normal, dot(normal, point), area / vertices.length);
    });
  }

  /** Stops short if no edge can collapse any more. Yields the fraction done. */
  public *coarsenTo(budget: number): Task<void> {
    const { mesh } = this;
    const startCount = mesh.tetCount;
    let limit = FIRST_DISTORTION_LIMIT;
    while (mesh.tetCount > budget && limit < LAST_DISTORTION_LIMIT) {
      const before = mesh.tetCount;
      const goal = Math.max(budget, ROUND_SHRINKAGE * before);
      yield* this.collapseCheapest(goal, limit);
      yield* this.repair(Math.max(budget, mesh.tetCount), { isFinal: false });
      if (before - mesh.tetCount < STALLED_SHARE * (before - goal)) limit *= 2;
      yield (startCount - mesh.tetCount) / Math.max(startCount - budget, 1);
    }
    for (let repair = 0; repair < FINAL_REPAIRS; repair++) yield* this.repair(budget, { isFinal: true });
  }

  private *collapseCheapest(goal: number, limit: number): Task<void> {
    const { mesh, planes } = this;
    const starts: number[] = [];
    const ends: number[] = [];
    const costs: number[] = [];
    yield* this.forEachVertex((a) => {
      for (const b of mesh.neighbours(a)) {
        if (b < a) continue;
        starts.push(a);
        ends.push(b);
        costs.push(this.costOf(a, b));
      }
    });
    const order = risingOrder(costs);
    yield;

    // A vertex merges once a round, because merging makes the costs of its edges stale.
    const hasMerged = new Uint8Array(mesh.stars.length);
    let attempts = 0;
    const tries = limit > FIRST_DISTORTION_LIMIT ? order.length : CHEAP_SHARE * order.length;
    for (let rank = 0; rank < tries; rank++) {
      const a = starts[order[rank]];
      const b = ends[order[rank]];
      if (mesh.tetCount <= goal) return;
      if (hasMerged[a] || hasMerged[b]) continue;
      if (++attempts % OPERATIONS_PER_PAUSE === 0) yield;
      const [kept, absorbed] = planes[a].weight >= planes[b].weight ? [a, b] : [b, a];
      const targets = [this.mergedPoint(a, b), mesh.point(kept), midpoint(mesh.point(a), mesh.point(b))];
      if (!collapseEdge(mesh, this.facing, kept, absorbed, targets, limit)) continue;
      planes[kept].add(planes[absorbed]);
      this.survivors.join(kept, absorbed);
      hasMerged[a] = hasMerged[b] = 1;
    }
  }

  private costOf(a: number, b: number): number {
    const { mesh, planes } = this;
    const squaredLength = distance(mesh.point(a), mesh.point(b)) ** 2;
    const sizeCost = EVENNESS * squaredLength * squaredLength;
    if (planes[a].weight === 0 || planes[b].weight === 0) return sizeCost;
    const merged = this.mergedPoint(a, b);
    return sizeCost + planes[a].valueAt(merged) + planes[b].valueAt(merged);
  }

  private mergedPoint(a: number, b: number): Vec3 {
    const { mesh, planes } = this;
    const pointA = mesh.point(a);
    const pointB = mesh.point(b);
    const area = planes[a].weight + planes[b].weight;
    if (area === 0) return midpoint(pointA, pointB);
    const centre = addScaled(pointA, subtract(pointB, pointA), planes[b].weight / area);
    return this.merged
      .clear()
      .add(planes[a])
      .add(planes[b])
      .addPoint(centre, CENTRING * area)
      .minimum();
  }

  private *repair(mostTets: number, { isFinal }: { isFinal: boolean }): Task<void> {
    const { mesh } = this;
    const threshold = isFinal ? FINAL_FLIP_THRESHOLD : FLIP_THRESHOLD;
    yield* this.forEachVertex((vertex) => smoothVertex(mesh, this.facing, vertex, this.planes[vertex]));
    yield* this.forEachVertex((vertex) => {
      const star = mesh.stars[vertex];
      const faces = isFinal ? mesh.boundaryFacesAt(vertex) : [];
      const isRough = faces.some((face) => this.facing.misfit(face) > ROUGH_MISFIT);
      const poor = star.filter((tet) => isRough || (tet[0] === vertex && mesh.distortion(tet) > threshold));
      for (const tet of poor) {
        if (star.includes(tet)) flipAround(mesh, this.facing, tet, mostTets - mesh.tetCount);
      }
    });
  }

  private forEachVertex(visit: (vertex: number) => void): Task<void> {
    const { stars } = this.mesh;
    const visitIfUsed = (vertex: number): void => {
      if (stars[vertex].length > 0) visit(vertex);
    };
    return forEachIndex(stars.length, visitIfUsed, OPERATIONS_PER_PAUSE);
  }
}

/** The indices of values, least value first. A typed array sorts far faster than a comparison function. */
function risingOrder(values: readonly number[]): Uint32Array {
  const singles = new Float32Array(values).map((value) => Math.max(value, 0));
  // The bits of non-negative floats rise with their values, so they can lead a key that ends in the index.
  const bits = new Uint32Array(singles.buffer);
  const keys = new Float64Array(values.length).map((_, index) => bits[index] * values.length + index);
  return new Uint32Array(keys.sort().map((key) => key % values.length));
}
