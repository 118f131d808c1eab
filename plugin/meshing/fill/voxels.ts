import { isPausePoint, type Task } from "../task";
import { dot, scale, type Vec3 } from "../../math/tuple";
import type { Grid, ScanLine } from "./scan";

/** Empty cells round the model, so that a search of this many steps from a solid cell stays in the grid. */
export const GRID_MARGIN = 2;
/** Bounds the memory that a sparse model, such as a long bent wire, can take. */
const MOST_CELLS = 2_000_000;

const SOLID = 0b1000;
const LINKS = [0b001, 0b010, 0b100];

/** Solid cells, and which of them are joined face to face. Two limbs may fill neighbouring cells and not be joined. */
export class Voxels implements Grid {
  public readonly origin: Vec3;
  public readonly spacing: Vec3;
  public readonly counts: Vec3;
  /** What a step along each axis adds to a cell's number. */
  public readonly strides: Vec3;
  public readonly cellCount: number;
  public readonly solidCells: number[] = [];
  private readonly flags: Uint8Array;

  /** Cells of about `cellSize`, stretched so that the model's bounding box falls on their faces. */
  public constructor(extents: Vec3, cellSize: number) {
    const size = Math.max(cellSize, Math.cbrt((extents[0] * extents[1] * extents[2]) / MOST_CELLS));
    const across = eachAxis((axis) => Math.max(1, Math.round(extents[axis] / size)));
    this.spacing = eachAxis((axis) => Math.max(extents[axis] / across[axis], size / 2));
    this.counts = eachAxis((axis) => across[axis] + 2 * (GRID_MARGIN + 1));
    this.origin = eachAxis((axis) => (extents[axis] - this.counts[axis] * this.spacing[axis]) / 2);
    this.strides = [1, this.counts[0], this.counts[0] * this.counts[1]];
    this.cellCount = this.strides[2] * this.counts[2];
    this.flags = new Uint8Array(this.cellCount);
  }

  public isSolid(cell: number): boolean {
    return (this.flags[cell] & SOLID) !== 0;
  }

  public fill(cell: number): void {
    if (!this.isSolid(cell)) this.solidCells.push(cell);
    this.flags[cell] |= SOLID;
  }

  /** `side` is 1 or −1. */
  public isLinked(cell: number, axis: number, side: number): boolean {
    return (this.flags[side > 0 ? cell : cell - this.strides[axis]] & LINKS[axis]) !== 0;
  }

  public link(cell: number, axis: number, side: number): void {
    this.flags[side > 0 ? cell : cell - this.strides[axis]] |= LINKS[axis];
  }

  public cellAt(point: Vec3): number {
    let cell = 0;
    for (let axis = 0; axis < 3; axis++) {
      cell += this.strides[axis] * Math.floor((point[axis] - this.origin[axis]) / this.spacing[axis]);
    }
    return cell;
  }

  public placeOf(cell: number): Vec3 {
    return eachAxis((axis) => Math.floor(cell / this.strides[axis]) % this.counts[axis]);
  }

  /** The point at grid coordinates, which are whole at the cells' corners. */
  public pointOf(place: Vec3): Vec3 {
    return eachAxis((axis) => this.origin[axis] + place[axis] * this.spacing[axis]);
  }

  /** The cell of a line whose centre is the first past `at` (side 1), or the last before it (side −1). */
  public cellBeside({ axis, firstCell }: ScanLine, at: number, side: number): number {
    const steps = (at - this.origin[axis]) / this.spacing[axis] - 0.5;
    return dot(firstCell, this.strides) + this.strides[axis] * (Math.floor(steps) + (side > 0 ? 1 : 0));
  }

  /** Fills each cell whose centre is in the solid, and links two only if the line between them never leaves it. */
  public *fillSpans(lines: readonly ScanLine[]): Task<void> {
    for (const [index, line] of lines.entries()) {
      for (const { entry, exit } of line.spans) {
        const last = this.cellBeside(line, exit.at, -1);
        for (let cell = this.cellBeside(line, entry.at, 1); cell <= last; cell += this.strides[line.axis]) {
          this.fill(cell);
          if (cell < last) this.link(cell, line.axis, 1);
        }
      }
      if (isPausePoint(index)) yield;
    }
  }
}

/** The six ways out of a cell. */
export const DIRECTIONS = [0, 1, 2].flatMap((axis) =>
  [-1, 1].map((side) => ({
    axis,
    side,
    normal: scale(
      eachAxis((other) => Number(other === axis)),
      side,
    ),
  })),
);

export function eachAxis(coordinate: (axis: number) => number): Vec3 {
  return [coordinate(0), coordinate(1), coordinate(2)];
}
