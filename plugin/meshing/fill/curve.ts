import type { ElementMesh } from "../../fem/elements/element";
import { T10, T10_EDGES } from "../../fem/elements/t10";
import { distance, pointAt } from "../../math/tuple";
import type { Task } from "../task";
import type { BoundaryWalker } from "./boundary-walker";
import { minimise, type Objective } from "./minimise";
import type { Reach } from "./outline";
import type { SurfaceSample } from "./samples";
import { ShapeEnergy } from "./shape-energy";
import { pullEnergy, pullNodesBack, pullToOutline, pullToSamples } from "./surface-pulls";

export interface FitTarget {
  readonly samples: readonly SurfaceSample[];
  readonly outline: readonly Reach[];
  readonly volume: number;
}

/** Times that the samples are matched to the walker afresh, and steps of descent after each. */
const MATCHINGS = 5;
const STEPS_PER_MATCHING = 15;
/** What an edge pays for a bow as deep as it is long. It keeps the middle node near the middle. */
const BOW_STIFFNESS = 10;

interface CurvedEdge {
  readonly start: number;
  readonly end: number;
  readonly middle: number;
  readonly length: number;
  /** Inner edges stay straight. */
  readonly isCurved: boolean;
}

/**
 * Moves the nodes of a straight T10 mesh, in place, until its curved boundary matches the target's surface, outline and
 * volume. No step inverts an element. Keeps `patchOfSample` up to date, and yields the fraction done.
 */
export function* curveOntoSurface(
  mesh: ElementMesh,
  walker: BoundaryWalker,
  target: FitTarget,
  patchOfSample: number[],
): Task<void> {
  const { positions } = mesh;
  const edges = edgesOf(mesh, walker);
  const shape = new ShapeEnergy(mesh, target.volume);
  // The unknown of a middle node is its offset from the straight edge, so that it travels with the corners.
  const unknowns = positions.slice();
  const scales = new Float64Array(positions.length).fill(Infinity);
  for (const { start, end, middle, length } of edges) {
    unknowns.fill(0, 3 * middle, 3 * middle + 3);
    for (const node of [start, end, middle]) scales.fill(Math.min(scales[3 * node], length), 3 * node, 3 * node + 3);
  }

  for (let matching = 0; matching < MATCHINGS; matching++) {
    shape.refresh();
    const toSamples = yield* pullToSamples(walker, target.samples, patchOfSample);
    const pulls = toSamples.concat(
      yield* pullNodesBack(walker, positions, target.samples, patchOfSample),
      yield* pullToOutline(walker, positions, target.outline),
    );
    const objective: Objective = (trial, gradient) => {
      placeNodes(edges, trial, positions);
      gradient.fill(0);
      const energy = shape.evaluate(positions, gradient);
      if (energy === Infinity) return Infinity;
      return energy + pullEnergy(pulls, positions, gradient) + bowEdges(edges, trial, gradient);
    };
    yield* minimise(objective, unknowns, scales, STEPS_PER_MATCHING);
    placeNodes(edges, unknowns, positions);
    walker.refresh();
    yield (matching + 1) / MATCHINGS;
  }
}

function edgesOf({ positions, connectivity }: ElementMesh, walker: BoundaryWalker): CurvedEdge[] {
  const edges = new Map<number, CurvedEdge>();
  for (let first = 0; first < connectivity.length; first += T10.nodeCount) {
    T10_EDGES.forEach(([a, b], edge) => {
      const [start, end, middle] = [a, b, 4 + edge].map((node) => connectivity[first + node]);
      const length = distance(pointAt(positions, start), pointAt(positions, end));
      edges.set(middle, { start, end, middle, length, isCurved: walker.patchesAt(middle).length > 0 });
    });
  }
  return [...edges.values()];
}

function placeNodes(edges: readonly CurvedEdge[], unknowns: Float64Array, positions: Float64Array): void {
  positions.set(unknowns);
  for (const { start, end, middle } of edges) {
    for (let axis = 0; axis < 3; axis++) {
      positions[3 * middle + axis] += (unknowns[3 * start + axis] + unknowns[3 * end + axis]) / 2;
    }
  }
}

/** Turns a gradient by positions into one by unknowns, adds that of the edges' bowing, and returns its energy. */
function bowEdges(edges: readonly CurvedEdge[], unknowns: Float64Array, gradient: Float64Array): number {
  let energy = 0;
  for (const { start, end, middle, length, isCurved } of edges) {
    const stiffness = BOW_STIFFNESS / (length * length);
    for (let axis = 0; axis < 3; axis++) {
      const slope = gradient[3 * middle + axis];
      const bow = unknowns[3 * middle + axis];
      gradient[3 * start + axis] += slope / 2;
      gradient[3 * end + axis] += slope / 2;
      gradient[3 * middle + axis] = isCurved ? slope + 2 * stiffness * bow : 0;
      energy += stiffness * bow * bow;
    }
  }
  return energy;
}
