import { PIVOT_FLOOR } from "../../math/cholesky";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { triangleIndex, type CoarseSpace } from "../coarse-space";
import type { Range } from "../range-allocator";
import { Tuning } from "../settings";
import type { Row } from "./row";
import { addressOf, DOUBLES_PER_QUAD, simd } from "./simd";
import type { SoftBody } from "./soft-body";

type Views = Record<"matrix" | "values", Float64Array>;

const [T, R, block, half] = Array.from({ length: 4 }, () => m3.mat3());
const value = v3.vec3();

/** The preconditioner's second level: R·U·(Uᵀ·A·U)⁻¹·Uᵀ·Rᵀ, with A the matrix at rest and the links as they are. */
export class CoarseSolver {
  /** The stiffness of the links that can be lumped on single nodes, and the rows that cannot. */
  private readonly lumped: Float64Array;
  public readonly wideRows = new Set<Row>();
  /** The links' total stiffness and its first moment, which tell when they have changed. */
  private readonly signature = new Float64Array(4);
  private readonly factored = { signature: new Float64Array(4), inertia: 0, mu: 0, lambda: 0 };
  private space: CoarseSpace | undefined;
  /** The matrix, followed by one vector in f64 and one in quads. */
  private room: Range | undefined;
  private cached: Views | undefined;
  private basisAddress = 0;
  public age = 0;

  public constructor(private readonly body: SoftBody) {
    this.lumped = new Float64Array(9 * body.nodeCount);
  }

  /** Call it while the body still lists its linked nodes. */
  public clearLinks(): void {
    for (const node of this.body.linkedNodes) m3.store(this.lumped, node, m3.clear(T));
    if (this.wideRows.size > 0) this.wideRows.clear();
    this.signature.fill(0);
  }

  public noteLink(node: number, stiffness: number): void {
    const { mesh, radius } = this.body.model;
    v3.scatter(this.signature, 0, v3.load(value, mesh.positions, node), stiffness / radius);
    this.signature[3] += stiffness;
  }

  public lump(node: number, stiffness: Mat3, factor: number): void {
    m3.scatter(this.lumped, node, stiffness, factor);
  }

  /** Factors the matrix again if it has changed enough, and says whether it had. */
  public refresh(): boolean {
    const { inertia, mu, lambda, input } = this.body;
    const { signature, factored } = this;
    const change = Tuning.REFACTOR_CHANGE;
    let isStale =
      input.pins.coarse !== this.space ||
      Math.abs(inertia - factored.inertia) > change * inertia ||
      Math.abs(mu - factored.mu) > change * mu ||
      Math.abs(lambda - factored.lambda) > change * (Math.abs(lambda) + mu) ||
      (signature[3] > 0 && this.age > Tuning.REFACTOR_AGE);
    for (let index = 0; index < signature.length; index++)
      isStale ||= Math.abs(signature[index] - factored.signature[index]) > (change * signature[3]) / 2;
    if (!isStale) return false;
    factored.signature.set(signature);
    factored.inertia = inertia;
    factored.mu = mu;
    factored.lambda = lambda;
    this.age = 0;
    this.factor(input.pins.coarse);
    return true;
  }

  /** Writes the coarse correction for a residual over it. Both are a quad a node, in the frame of the body at rest. */
  public correct(quads: number): void {
    const { size } = this.space as CoarseSpace;
    const { nodeCount } = this.body;
    const { kernels } = simd();
    const { start, length } = this.room as Range;
    const sums = addressOf(start + length - size);
    const { matrix, values } = this.views();
    kernels.restrict(nodeCount, size, this.basisAddress, quads, sums);
    kernels.widenField(size, sums, values.byteOffset);
    kernels.solveDense(values.length, matrix.byteOffset, values.byteOffset);
    kernels.narrowField(size, values.byteOffset, sums);
    kernels.prolong(nodeCount, size, this.basisAddress, sums, quads);
  }

  public dispose(): void {
    simd().free(this.room);
    this.room = undefined;
  }

  /** They last until the SIMD memory next grows. */
  private views(): Views {
    if (this.cached?.values.length) return this.cached;
    const width = 3 * (this.space as CoarseSpace).size;
    const all = simd().doubles.subarray(DOUBLES_PER_QUAD * (this.room as Range).start);
    return (this.cached = {
      matrix: all.subarray(0, width ** 2),
      values: all.subarray(width ** 2, width * (width + 1)),
    });
  }

  private factor(space: CoarseSpace): void {
    const { inertia, mu, lambda, frames, linkedNodes } = this.body;
    const { size, basis, moments } = space;
    const width = 3 * size;
    const heap = simd();
    if (size !== this.space?.size) {
      this.dispose();
      this.room = heap.allocate((width * (width + 1)) / DOUBLES_PER_QUAD + size);
      this.cached = undefined;
    }
    this.space = space;
    this.basisAddress = heap.keep(basis, () => basis);
    const weights = heap.borrowDoubles(size + block.length);
    const { matrix } = this.views();
    matrix.fill(0);
    for (let a = 0; a < size; a++) {
      for (let b = 0; b <= a; b++) {
        const even = mu * m3.trace(m3.load(T, moments, triangleIndex(a, b))) + (a === b ? inertia : 0);
        for (let i = 0, at = 3 * (a * width + b); i < 3; i++, at += width) {
          for (let j = 0; j < 3; j++) matrix[at + j] = lambda * T[3 * i + j] + mu * T[3 * j + i];
          matrix[at + i] += even;
        }
      }
    }
    const { doubles, kernels } = heap;
    const bytes = doubles.BYTES_PER_ELEMENT;
    for (const node of linkedNodes) {
      if (!frames || m3.trace(m3.load(T, this.lumped, node)) === 0) continue;
      for (let a = 0; a < size; a++) doubles[weights + a] = basis[node * size + a];
      doubles.set(m3.transposeMultiply(block, frames.rotationOf(R, node), m3.multiply(half, T, R)), weights + size);
      kernels.addBlocks(size, bytes * weights, bytes * (weights + size), matrix.byteOffset);
    }
    for (const row of this.wideRows) this.addRow(row, space);
    kernels.factorDense(width, matrix.byteOffset, PIVOT_FLOOR);
  }

  private addRow(row: Row, { size, basis }: CoarseSpace): void {
    const { matrix, values } = this.views();
    const gradient = values.fill(0);
    for (let index = 0; index < row.entryCount; index++) {
      const { body, node, probe, weight } = row.entries[index];
      if (body !== this.body || !this.body.frames) continue;
      m3.applyTranspose(value, this.body.frames.rotationOf(R, node), row.values[1 - probe]);
      for (let a = 0; a < size; a++) v3.scatter(gradient, a, value, weight * basis[node * size + a]);
    }
    for (let i = 0; i < gradient.length; i++) {
      const scaled = row.input.penalty * gradient[i];
      for (let j = 0; j <= i; j++) matrix[i * gradient.length + j] += scaled * gradient[j];
    }
  }
}
