import { isPausePoint, type Task } from "../task";
import { gridPoints, orientTetrahedron, splitGridCell } from "../tetrahedra";
import { add, dot, subtract, type Vec3 } from "../../math/tuple";
import { DisjointSets } from "./disjoint-sets";
import type { SurfaceSample } from "./samples";
import { TetMesh } from "./tet-mesh";
import type { Voxels } from "./voxels";

const CELL_CORNERS = gridPoints([2, 2, 2]);
/** What a step along each axis adds to a corner's place in `CELL_CORNERS`. */
const CORNER_STRIDES: Vec3 = [1, 2, 4];
/** For each axis, the corners of the lower face and of the upper. */
const FACES = [0, 1, 2].map((axis) =>
  [0, 1].map((level) => CELL_CORNERS.flatMap((offset, corner) => (offset[axis] === level ? [corner] : []))),
);
/** The corners of the five tetrahedra, for a cell whose coordinates have an even sum and for one with an odd sum. */
const SPLITS = gridPoints([2, 1, 1]).map((cell) =>
  splitGridCell(cell).map((points) =>
    orientTetrahedron(
      CELL_CORNERS,
      points.map((point) => dot(subtract(point, cell), CORNER_STRIDES)),
    ),
  ),
);

/**
 * Five tetrahedra a solid cell. Cells share vertices only through their links, so limbs that lie side by side get
 * vertices of their own. Also returns the four vertices of each sample's face.
 */
export function* meshVoxels(
  voxels: Voxels,
  samples: readonly SurfaceSample[],
): Task<{ mesh: TetMesh; sampleVertices: number[][] }> {
  const cells = voxels.solidCells;
  const firstCorner = new Map(cells.map((cell, index) => [cell, CELL_CORNERS.length * index]));
  const faceCorners = (cell: number, axis: number, side: number): number[] => {
    const first = firstCorner.get(cell) ?? 0;
    return FACES[axis][Number(side > 0)].map((corner) => first + corner);
  };

  const shared = new DisjointSets(CELL_CORNERS.length * cells.length);
  for (const [index, cell] of cells.entries()) {
    for (let axis = 0; axis < 3; axis++) {
      if (!voxels.isLinked(cell, axis, 1)) continue;
      const across = faceCorners(cell + voxels.strides[axis], axis, -1);
      faceCorners(cell, axis, 1).forEach((corner, place) => shared.join(corner, across[place]));
    }
    if (isPausePoint(index)) yield;
  }

  const points: Vec3[] = [];
  const vertexOfRoot = new Int32Array(CELL_CORNERS.length * cells.length).fill(-1);
  const tetrahedra: number[][] = [];
  for (const [index, cell] of cells.entries()) {
    const place = voxels.placeOf(cell);
    const vertices = CELL_CORNERS.map((offset, corner) => {
      const root = shared.find(CELL_CORNERS.length * index + corner);
      if (vertexOfRoot[root] < 0) vertexOfRoot[root] = points.push(voxels.pointOf(add(place, offset))) - 1;
      return vertexOfRoot[root];
    });
    for (const corners of SPLITS[dot(place, [1, 1, 1]) % 2]) tetrahedra.push(corners.map((corner) => vertices[corner]));
    if (isPausePoint(index)) yield;
  }

  const mesh = new TetMesh(new Float64Array(points.flat()));
  for (const [index, tetrahedron] of tetrahedra.entries()) {
    mesh.add(tetrahedron);
    if (isPausePoint(index)) yield;
  }
  const sampleVertices = samples.map(({ cell, axis, side }) =>
    faceCorners(cell, axis, side).map((corner) => vertexOfRoot[shared.find(corner)]),
  );
  return { mesh, sampleVertices };
}
