import type { Task } from "../task";
import { addScaled, distance, dot, midpoint, subtract, type Vec3 } from "../vector";
import { collapseEdge } from "./collapse";
import { DisjointSets } from "./disjoint-sets";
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
/** Tetrahedra better than this are not worth a search for flips. */
const FLIP_THRESHOLD = 4;
/** What an edge's length to the fourth costs beside the surface's error. More gives even sizes; less, finer detail. */
const EVENNESS = 0.02;
/** Holds a merged vertex near the middle of its edge, in the directions that the planes leave free. */
const CENTRING = 0.02;
const FINAL_REPAIRS = 4;
/** An operation on a vertex takes tens of microseconds. */
const OPERATIONS_PER_PAUSE = 16;

/** Turns a fine mesh of cells into a coarse one that follows the surface, by collapsing edges, flipping and smoothing. */
export class Coarsener {
  /** Finds the vertex that each of the first ones has become. */
  public readonly survivors: DisjointSets;
  /** The part of the surface that each vertex stands for. Inner vertices have none. */
  private readonly planes: Quadric[];
  private operations = 0;

  public constructor(
    private readonly mesh: TetMesh,
    samples: readonly SurfaceSample[],
    sampleVertices: readonly (readonly number[])[],
  ) {
    this.survivors = new DisjointSets(mesh.stars.length);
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
      yield* this.repair(Math.max(budget, mesh.tetCount));
      if (before - mesh.tetCount < STALLED_SHARE * (before - goal)) limit *= 2;
      yield (startCount - mesh.tetCount) / Math.max(startCount - budget, 1);
    }
    for (let repair = 0; repair < FINAL_REPAIRS; repair++) yield* this.repair(budget);
  }

  private *collapseCheapest(goal: number, limit: number): Task<void> {
    const { mesh, planes } = this;
    const edges: { a: number; b: number; cost: number }[] = [];
    for (let a = 0; a < mesh.stars.length; a++) {
      if (mesh.stars[a].length === 0) continue;
      for (const b of mesh.neighbours(a)) if (a < b) edges.push({ a, b, cost: this.costOf(a, b) });
      if (this.isPauseDue()) yield;
    }
    const cheapest = cheapestHalf(edges);
    yield;
    cheapest.sort((first, second) => first.cost - second.cost);

    // A vertex merges once a round, because merging makes the costs of its edges stale.
    const hasMerged = new Uint8Array(mesh.stars.length);
    for (const { a, b } of limit > FIRST_DISTORTION_LIMIT ? [...new Set([...cheapest, ...edges])] : cheapest) {
      if (mesh.tetCount <= goal) return;
      if (hasMerged[a] || hasMerged[b]) continue;
      if (this.isPauseDue()) yield;
      const [kept, absorbed] = planes[a].weight >= planes[b].weight ? [a, b] : [b, a];
      const targets = [this.mergedPoint(a, b), mesh.point(kept), midpoint(mesh.point(a), mesh.point(b))];
      if (!collapseEdge(mesh, kept, absorbed, targets, limit)) continue;
      planes[kept].add(planes[absorbed]);
      this.survivors.join(kept, absorbed);
      hasMerged[a] = hasMerged[b] = 1;
    }
  }

  private costOf(a: number, b: number): number {
    const { mesh, planes } = this;
    const [pointA, pointB] = [mesh.point(a), mesh.point(b)];
    const squaredLength = distance(pointA, pointB) ** 2;
    const sizeCost = EVENNESS * squaredLength * squaredLength;
    if (planes[a].weight === 0 || planes[b].weight === 0) return sizeCost;
    const merged = this.mergedPoint(a, b);
    return sizeCost + planes[a].valueAt(merged) + planes[b].valueAt(merged);
  }

  private mergedPoint(a: number, b: number): Vec3 {
    const { mesh, planes } = this;
    const [pointA, pointB] = [mesh.point(a), mesh.point(b)];
    const area = planes[a].weight + planes[b].weight;
    if (area === 0) return midpoint(pointA, pointB);
    const centre = addScaled(pointA, subtract(pointB, pointA), planes[b].weight / area);
    return new Quadric()
      .add(planes[a])
      .add(planes[b])
      .addPoint(centre, CENTRING * area)
      .minimum();
  }

  private *repair(mostTets: number): Task<void> {
    const { mesh } = this;
    for (let vertex = 0; vertex < mesh.stars.length; vertex++) {
      if (mesh.stars[vertex].length === 0) continue;
      smoothVertex(mesh, vertex, this.planes[vertex]);
      if (this.isPauseDue()) yield;
    }
    for (const tet of mesh.tets()) {
      if (mesh.distortion(tet) < FLIP_THRESHOLD || !mesh.stars[tet[0]].includes(tet)) continue;
      flipAround(mesh, tet, mostTets - mesh.tetCount);
      if (this.isPauseDue()) yield;
    }
  }

  private isPauseDue(): boolean {
    return ++this.operations % OPERATIONS_PER_PAUSE === 0;
  }
}

function cheapestHalf<Edge extends { cost: number }>(edges: readonly Edge[]): Edge[] {
  const costs = new Float64Array(edges.map((edge) => edge.cost)).sort();
  return edges.filter((edge) => edge.cost <= costs[costs.length >> 1]);
}
