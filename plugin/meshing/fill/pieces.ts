import { isPausePoint, type Task } from "../task";
import { gridPoints } from "../tetrahedra";
import { dot, subtract, type Vec3 } from "../../math/tuple";
import { DisjointSets } from "./disjoint-sets";
import type { ScanLine } from "./scan";
import type { ThinCell } from "./thin-parts";
import { GRID_MARGIN, type Voxels } from "./voxels";

/** A piece with less than this part of the cells is a detail, such as an eye or a button, that must not fall off. */
const DETAIL_SHARE = 0.05;
/** Larger pieces are joined across a gap narrower than this part of the model's size. */
const JOINING_GAP = 0.005;
/** The most steps from cell to cell that a bridge to a detail may take. */
const LONGEST_BRIDGE = 4;

const BRIDGES = gridPoints([2 * GRID_MARGIN + 1, 2 * GRID_MARGIN + 1, 2 * GRID_MARGIN + 1]).map((place) =>
  subtract(place, [GRID_MARGIN, GRID_MARGIN, GRID_MARGIN]),
);

/** Joins separate pieces that nearly touch. Limbs of one piece stay apart, however close they lie. */
export function* joinNearPieces(
  voxels: Voxels,
  lines: readonly ScanLine[],
  thinCells: ReadonlyMap<number, ThinCell>,
): Task<void> {
  let pieces = new Pieces(voxels);
  if (pieces.count === 1) return;
  for (const line of lines) {
    const { axis, spans } = line;
    for (let next = 1; next < spans.length; next++) {
      const { exit } = spans[next - 1];
      const cell = voxels.cellBeside(line, exit.at, -1);
      const gap = (spans[next].entry.at - exit.at) * exit.normal[axis];
      if (gap < JOINING_GAP && pieces.areApart(cell, cell + voxels.strides[axis])) voxels.link(cell, axis, 1);
    }
  }

  // Shortest bridges first. They also mend a thin part whose cells meet only at their edges.
  for (let steps = 1; steps <= LONGEST_BRIDGE; steps++) {
    pieces = new Pieces(voxels);
    if (pieces.count === 1) return;
    const bridges = BRIDGES.filter(([x, y, z]) => Math.abs(x) + Math.abs(y) + Math.abs(z) === steps);
    const cells = [...voxels.solidCells];
    for (const [index, cell] of cells.entries()) {
      if (isPausePoint(index)) yield;
      if (!thinCells.has(cell) && pieces.sizeAt(cell) > DETAIL_SHARE * cells.length) continue;
      for (const bridge of bridges) {
        if (pieces.areApart(cell, cell + dot(bridge, voxels.strides))) buildBridge(voxels, cell, bridge);
      }
    }
  }
}

function buildBridge(voxels: Voxels, start: number, bridge: Vec3): void {
  let cell = start;
  bridge.forEach((steps, axis) => {
    for (let step = 0; step < Math.abs(steps); step++) {
      voxels.link(cell, axis, Math.sign(steps));
      cell += Math.sign(steps) * voxels.strides[axis];
      voxels.fill(cell);
    }
  });
}

/** The sets of linked cells, as they were when it was made. */
class Pieces {
  private readonly pieceOfCell = new Map<number, number>();
  private readonly sizes = new Map<number, number>();

  public constructor(voxels: Voxels) {
    const sets = new DisjointSets(voxels.cellCount);
    for (const cell of voxels.solidCells) {
      for (let axis = 0; axis < 3; axis++)
        if (voxels.isLinked(cell, axis, 1)) sets.join(cell, cell + voxels.strides[axis]);
    }
    for (const cell of voxels.solidCells) {
      this.pieceOfCell.set(cell, sets.find(cell));
      this.sizes.set(sets.find(cell), this.sizeAt(cell) + 1);
    }
  }

  public get count(): number {
    return this.sizes.size;
  }

  public sizeAt(cell: number): number {
    return this.sizes.get(this.pieceOfCell.get(cell) ?? -1) ?? 0;
  }

  public areApart(cell: number, other: number): boolean {
    const [first, second] = [this.pieceOfCell.get(cell), this.pieceOfCell.get(other)];
    return first !== undefined && second !== undefined && first !== second;
  }
}
