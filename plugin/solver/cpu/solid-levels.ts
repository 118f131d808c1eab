import type { Range } from "../range-allocator";
import { addressOf, simd } from "./simd";
import type { SoftBody } from "./soft-body";

/** In this order, three quads a node each. */
const Table = { ROTATIONS: 0, INVERSE_ROTATIONS: 1, INVERSE_DIAGONAL: 2, COUNT: 3 } as const;

/** A solid's own two levels of the preconditioner, in f32 SIMD: its nodes' blocks, and its coarse space. */
export class SolidLevels {
  private readonly tables: Range;

  public constructor(private readonly body: SoftBody) {
    this.tables = simd().allocate(3 * Table.COUNT * body.nodeCount);
  }

  /** Takes up the body's `rotations` and `inverseDiagonal`. */
  public update(): void {
    const { nodeCount, rotations, inverseDiagonal } = this.body;
    const heap = simd();
    const { narrowMatrices } = heap.kernels;
    const scratch = heap.borrow(5 * nodeCount);
    narrowMatrices(nodeCount, heap.write(scratch, rotations), 1, this.addressOf(Table.ROTATIONS));
    narrowMatrices(nodeCount, addressOf(scratch), 0, this.addressOf(Table.INVERSE_ROTATIONS));
    narrowMatrices(nodeCount, heap.write(scratch, inverseDiagonal), 1, this.addressOf(Table.INVERSE_DIAGONAL));
  }

  /** Writes the body's `preconditioned` from its `residual`. */
  public apply(): void {
    const { nodeCount, residual, preconditioned, coarse } = this.body;
    const heap = simd();
    const { kernels } = heap;
    const first = heap.borrow(4 * nodeCount);
    const loads = addressOf(first);
    const correction = addressOf(first + nodeCount);
    const wide = first + 2 * nodeCount;
    kernels.narrowField(nodeCount, heap.write(wide, residual), loads);
    kernels.applyMatrices(nodeCount, this.addressOf(Table.INVERSE_ROTATIONS), loads, correction);
    coarse.correct(correction);
    kernels.sumProducts(
      nodeCount,
      this.addressOf(Table.INVERSE_DIAGONAL),
      loads,
      this.addressOf(Table.ROTATIONS),
      correction,
      addressOf(wide),
    );
    heap.read(wide, preconditioned);
  }

  public dispose(): void {
    simd().free(this.tables);
  }

  private addressOf(table: number): number {
    return addressOf(this.tables.start + 3 * table * this.body.nodeCount);
  }
}
