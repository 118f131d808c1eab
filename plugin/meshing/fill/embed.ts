import type { ElementMesh } from "../../fem/elements/element";
import { T10 } from "../../fem/elements/t10";
import { distance, pointAt, type Vec3 } from "../../math/tuple";
import { ElementMap } from "../element-map";
import { isPausePoint, type Task } from "../task";
import type { BoundaryWalker } from "./boundary-walker";
import type { SurfaceSample } from "./samples";
import type { ClosedSurface } from "./shells";
import { OTHER_CORNERS } from "./tet-mesh";
import { TriangleGraph } from "./triangle-graph";

/** A vertex outside its element by more than this part of the element's height is worth a search all round. */
const FAR_OUTSIDE = 0.25;
/** A longer search could go round the fork into another limb. */
const MOST_TRIES = 30;

interface Candidate {
  readonly element: number;
  /** The point's barycentric coordinates, and the least of them. */
  readonly depths: readonly number[];
  readonly depth: number;
}

/**
 * The element that carries each of the surface's own vertices, or −1 for one in a part that has no samples. The choice
 * spreads from the samples along the surface, and never through the air, so a vertex stays with its own limb.
 */
export function* embedVertices(
  mesh: ElementMesh,
  walker: BoundaryWalker,
  surface: ClosedSurface,
  samples: readonly SurfaceSample[],
  patchOfSample: readonly number[],
): Task<Int32Array> {
  const { positions, ownVertexCount, ownTriangleCount } = surface;
  const graph = new TriangleGraph(surface.triangles.subarray(0, 3 * ownTriangleCount), ownVertexCount);
  const startPatches = new Int32Array(ownVertexCount).fill(-1);
  const gaps = new Float64Array(ownVertexCount).fill(Infinity);
  const queue: number[] = [];
  for (const [sample, { triangle, point }] of samples.entries()) {
    if (isPausePoint(sample)) yield;
    if (triangle >= ownTriangleCount) continue;
    for (const vertex of pointAt(surface.triangles, triangle)) {
      const gap = distance(point, pointAt(positions, vertex));
      if (gap >= gaps[vertex]) continue;
      if (startPatches[vertex] < 0) queue.push(vertex);
      gaps[vertex] = gap;
      startPatches[vertex] = patchOfSample[sample];
    }
  }

  const descend = elementWalker(mesh);
  const elements = new Int32Array(ownVertexCount).fill(-1);
  for (const [index, vertex] of queue.entries()) {
    if (isPausePoint(index)) yield;
    const point = pointAt(positions, vertex);
    const patch = walker.walk(startPatches[vertex], point);
    elements[vertex] = descend(walker.patches[patch].element, point);
    for (const triangle of graph.atVertex(vertex)) {
      for (const neighbour of pointAt(surface.triangles, triangle)) {
        if (startPatches[neighbour] >= 0) continue;
        startPatches[neighbour] = patch;
        queue.push(neighbour);
      }
    }
  }
  return elements;
}

/** Searches from face to face, best first, for the element that a point is deepest in or least far outside. */
function elementWalker(mesh: ElementMesh): (start: number, point: Vec3) => number {
  const map = new ElementMap(mesh);
  const across = faceNeighbours(mesh);
  const tryElement = (element: number, point: Vec3): Candidate => {
    const { at, exact } = map.invert(element, point);
    const depths = [1 - at[0] - at[1] - at[2], at[0], at[1], at[2]];
    return { element, depths, depth: exact ? Math.min(...depths) : -Infinity };
  };
  return (start, point) => {
    let best = tryElement(start, point);
    const tried = [start];
    const pending = [best];
    for (let from = pending.pop(); from && best.depth < 0 && tried.length < MOST_TRIES; from = pending.pop()) {
      for (let corner = 0; corner < 4; corner++) {
        const neighbour = across[from.element][corner];
        const isPromising = from.depths[corner] < 0 || best.depth < -FAR_OUTSIDE;
        if (neighbour < 0 || !isPromising || tried.includes(neighbour)) continue;
        const candidate = tryElement(neighbour, point);
        tried.push(neighbour);
        pending.push(candidate);
        if (candidate.depth > best.depth) best = candidate;
      }
      pending.sort((first, second) => first.depth - second.depth || 0);
    }
    return best.element;
  };
}

/** For each element, the one across the face opposite each corner, or −1. */
function faceNeighbours({ connectivity }: ElementMesh): number[][] {
  const across = Array.from({ length: connectivity.length / T10.nodeCount }, () => [-1, -1, -1, -1]);
  const firstSides = new Map<string, { element: number; corner: number }>();
  across.forEach((neighbours, element) => {
    OTHER_CORNERS.forEach((others, corner) => {
      const key = others
        .map((other) => connectivity[T10.nodeCount * element + other])
        .sort()
        .join();
      const first = firstSides.get(key);
      if (!first) return void firstSides.set(key, { element, corner });
      neighbours[corner] = first.element;
      across[first.element][first.corner] = element;
    });
  });
  return across;
}
