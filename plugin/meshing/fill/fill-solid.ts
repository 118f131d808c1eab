import type { ElementMesh } from "../../fem/elements/element";
import { T10 } from "../../fem/elements/t10";
import { distance, pointAt } from "../../math/tuple";
import { BoxTree } from "../box-tree";
import { isPausePoint, within, type Task } from "../task";
import { raiseTetrahedra } from "../tetrahedra";
import { BoundaryWalker } from "./boundary-walker";
import { Coarsener } from "./coarsen";
import { curveOntoSurface } from "./curve";
import { embedVertices } from "./embed";
import { measureOutline } from "./outline";
import { joinNearPieces } from "./pieces";
import { sampleSurface, type SurfaceSample } from "./samples";
import { scanSolid } from "./scan";
import type { Solid } from "./solid";
import { fillThinParts } from "./thin-parts";
import { meshVoxels } from "./voxel-mesh";
import { Voxels } from "./voxels";

/** Solid cells for each element of the result. More see thinner limbs, and take longer to coarsen. */
const CELLS_PER_ELEMENT = 4;
/** Even a very coarse result must start from cells that show the model's limbs. */
const LEAST_CELLS = 1000;
/** Faces on the surface for each solid cell, at most. It bounds the cells of a thin model, which has little volume. */
const FACES_PER_CELL = 1.5;

/** Fills a solid of any shape: with fine cells, then coarsened to `budget` elements, then curved onto its surface. */
export function* fillSolid(solid: Solid, budget: number): Task<{ mesh: ElementMesh; vertexElements: Int32Array }> {
  const { surface, extents, volume } = solid;
  const cellCount = Math.max(CELLS_PER_ELEMENT * budget, LEAST_CELLS);
  const cellSize = Math.max(Math.cbrt(volume / cellCount), Math.sqrt(surface.area / (FACES_PER_CELL * cellCount)));
  const voxels = new Voxels(extents, cellSize);
  const { lines } = yield* scanSolid(surface, voxels);
  yield* voxels.fillSpans(lines);
  const thinCells = yield* fillThinParts(surface, voxels);
  yield* joinNearPieces(voxels, lines, thinCells);
  const samples = yield* sampleSurface(voxels, lines, thinCells);
  const { mesh: linear, sampleVertices } = yield* meshVoxels(voxels, samples);

  const coarsener = new Coarsener(linear, samples, sampleVertices);
  yield* within(0.1, 0.6, coarsener.coarsenTo(budget));
  const tets = linear.tets();
  const mesh = raiseTetrahedra(
    linear.stars.map((_, vertex) => linear.point(vertex)),
    tets,
  );
  yield;
  const nodeOfVertex = new Int32Array(linear.stars.length).fill(-1);
  tets.forEach((tet, element) => {
    tet.forEach((vertex, corner) => (nodeOfVertex[vertex] = mesh.connectivity[T10.nodeCount * element + corner]));
  });

  const walker = new BoundaryWalker(mesh);
  const sampleNodes = sampleVertices.map(([vertex]) => nodeOfVertex[coarsener.survivors.find(vertex)]);
  const patchOfSample = yield* firstPatches(mesh, walker, samples, sampleNodes);
  const outline = yield* measureOutline(surface.positions, surface.ownVertexCount);
  yield* within(0.6, 0.95, curveOntoSurface(mesh, walker, { samples, outline, volume }, patchOfSample));
  return { mesh, vertexElements: yield* embedVertices(mesh, walker, surface, samples, patchOfSample) };
}

/** A patch at the node that each sample's cell became, or at the nearest one if that node is no longer on the boundary. */
function* firstPatches(
  mesh: ElementMesh,
  walker: BoundaryWalker,
  samples: readonly SurfaceSample[],
  sampleNodes: readonly number[],
): Task<number[]> {
  const points = walker.nodes.map((node) => pointAt(mesh.positions, node));
  const tree = yield* BoxTree.build(points.length, (item) => [points[item]]);
  const patches: number[] = [];
  for (const [sample, { point }] of samples.entries()) {
    const nearestNode = (): number => walker.nodes[tree.nearest(point, (item) => distance(points[item], point))];
    patches.push(walker.patchesAt(sampleNodes[sample]).at(0) ?? walker.patchesAt(nearestNode())[0]);
    if (isPausePoint(sample)) yield;
  }
  return patches;
}
