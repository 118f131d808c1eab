import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import type { BodyModel } from "../body-model";
import type { Range } from "../range-allocator";
import { addressOf, Doubles, LANES, simd } from "./simd";
import type { SoftBody } from "./soft-body";

/** In this order. The last is `OWN_INVERSE` with the links added. */
const Table = { ROWS: 0, COLUMNS: 1, DIAGONAL: 2, OWN_INVERSE: 3, INVERSE: 4, COUNT: 5 } as const;
/** A node's matrix is three quads. */
const FLOATS_PER_NODE = 3 * LANES;

const block = m3.mat3();
const other = m3.mat3();

/** Each node's gradient moments, with its mass after the first row. Padding gets a mass, so that it has an inverse. */
function packMoments({ gradientMoments, massDiagonal }: BodyModel, count: number): Float32Array {
  return new Float32Array(FLOATS_PER_NODE * count).map((_, at) => {
    const node = Math.floor(at / FLOATS_PER_NODE);
    const [row, column] = [Math.floor(at / LANES) % 3, at % LANES];
    return column === 3 ? (massDiagonal[node] ?? 1) : (gradientMoments[9 * node + 3 * row + column] ?? 0);
  });
}

/**
 * How the material about each node of a solid has turned, and the two levels of the preconditioner that depend on it:
 * the nodes' blocks and the coarse space. It is in f32 SIMD.
 */
export class NodeFrames {
  /** The nodes, up to a multiple of four. */
  private readonly count: number;
  private readonly tables: Range;
  private readonly moments: number;
  private readonly fallback = new Doubles(block.length);

  public constructor(private readonly body: SoftBody) {
    const { model } = body;
    this.count = LANES * Math.ceil(model.nodeCount / LANES);
    this.tables = simd().allocate(3 * Table.COUNT * this.count);
    this.moments = simd().keep(model.gradientMoments, () => packMoments(model, this.count));
  }

  /** out = points − depth·R·normals */
  public inset(out: Float64Array, points: Float64Array, normals: Float64Array, depth: number): void {
    const { floats } = simd();
    for (let node = 0, row = this.floatOf(Table.ROWS); node < out.length; node += 3) {
      for (let at = node; at < node + 3; at++, row += LANES)
        out[at] =
          points[at] -
          depth *
            (floats[row] * normals[node] + floats[row + 1] * normals[node + 1] + floats[row + 2] * normals[node + 2]);
    }
  }

  /** Returns the address that the elements' survey is to be added to. */
  public clear(): number {
    simd().floats.fill(0, this.floatOf(Table.ROWS), this.floatOf(Table.COLUMNS));
    return this.addressOf(Table.ROWS);
  }

  /** Turns the survey into rotations and diagonal blocks. A node that it gives no rotation gets `fallback`. */
  public orient(fallback: Mat3): void {
    const { mu, lambda, inertia, model } = this.body;
    simd().kernels.orientNodes(
      this.count,
      this.moments,
      this.fallback.take(fallback),
      model.nodeCount / model.volume,
      mu,
      lambda,
      inertia,
      this.addressOf(Table.ROWS),
      this.addressOf(Table.COLUMNS),
      this.addressOf(Table.DIAGONAL),
      this.addressOf(Table.OWN_INVERSE),
    );
  }

  public rotationOf(out: Mat3, node: number): Mat3 {
    return this.read(out, Table.ROWS, node);
  }

  /** Takes up what the links add to the nodes' blocks. A stiff contact needs f64 for that. */
  public invertDiagonal(): void {
    const { floats } = simd();
    const { linkedNodes, linkDiagonal } = this.body;
    const first = this.floatOf(Table.INVERSE);
    floats.copyWithin(first, this.floatOf(Table.OWN_INVERSE), first);
    for (const node of linkedNodes) {
      m3.invert(block, m3.addScaled(this.read(block, Table.DIAGONAL, node), m3.load(other, linkDiagonal, node), 1));
      for (let row = 0, at = first + FLOATS_PER_NODE * node; row < 3; row++, at += LANES)
        for (let column = 0; column < 3; column++) floats[at + column] = block[3 * row + column];
    }
  }

  /** Writes the body's `preconditioned` from its `residual`. */
  public precondition(): void {
    const { nodeCount, residual, preconditioned, coarse, elasticity } = this.body;
    const { input, output } = elasticity.fields;
    const heap = simd();
    const { kernels } = heap;
    const first = heap.borrow(2 * nodeCount);
    const loads = addressOf(first);
    const correction = addressOf(first + nodeCount);
    kernels.narrowField(nodeCount, input.take(residual), loads);
    kernels.applyMatrices(nodeCount, this.addressOf(Table.ROWS), loads, correction);
    coarse.correct(correction);
    kernels.sumProducts(
      nodeCount,
      this.addressOf(Table.INVERSE),
      loads,
      this.addressOf(Table.COLUMNS),
      correction,
      output.address,
    );
    preconditioned.set(output.values);
  }

  public dispose(): void {
    simd().free(this.tables);
    this.fallback.dispose();
  }

  private read(out: Mat3, table: number, node: number): Mat3 {
    const { floats } = simd();
    for (let row = 0, at = this.floatOf(table) + FLOATS_PER_NODE * node; row < 3; row++, at += LANES)
      for (let column = 0; column < 3; column++) out[3 * row + column] = floats[at + column];
    return out;
  }

  private floatOf(table: number): number {
    return LANES * (this.tables.start + 3 * table * this.count);
  }

  private addressOf(table: number): number {
    return addressOf(this.tables.start + 3 * table * this.count);
  }
}
