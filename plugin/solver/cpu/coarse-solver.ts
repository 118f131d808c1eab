import { factorCholesky, solveCholesky } from "../../math/cholesky";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { triangleIndex, type CoarseSpace } from "../coarse-space";
import { Tuning } from "../settings";
import type { Row } from "./row";
import { addressOf, LANES, simd } from "./simd";
import type { SoftBody } from "./soft-body";

const [T, R, block, half] = Array.from({ length: 4 }, () => m3.mat3());
const value = v3.vec3();

/** The preconditioner's second level: R·U·(Uᵀ·A·U)⁻¹·Uᵀ·Rᵀ, with A the matrix at rest and the links as they are. */
export class CoarseSolver {
  /** The stiffness of the links that can be lumped on single nodes, and the rows that cannot. */
  private readonly lumped: Float64Array;
  public readonly wideRows = new Set<Row>();
  /** The links' total stiffness and its first moment, which tell when they have changed. */
  private readonly signature = new Float64Array(4);
  private factored = { signature: new Float64Array(4), inertia: 0, mu: 0, lambda: 0 };
  private space: CoarseSpace | undefined;
  private matrix = new Float64Array();
  private values = new Float64Array();
  public age = 0;

  public constructor(private readonly body: SoftBody) {
    this.lumped = new Float64Array(9 * body.nodeCount);
  }

  public clearLinks(): void {
    if (this.signature[3] !== 0) this.lumped.fill(0);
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
    const differs = (now: number, then: number, scale: number): boolean =>
      Math.abs(now - then) > Tuning.REFACTOR_CHANGE * scale;
    const isStale =
      input.pins.coarse !== this.space ||
      differs(inertia, factored.inertia, inertia) ||
      differs(mu, factored.mu, mu) ||
      differs(lambda, factored.lambda, Math.abs(lambda) + mu) ||
      signature.some((now, index) => differs(now, factored.signature[index], signature[3] / 2)) ||
      (signature[3] > 0 && this.age > Tuning.REFACTOR_AGE);
    if (!isStale) return false;
    this.factored = { signature: signature.slice(), inertia, mu, lambda };
    this.age = 0;
    this.factor(input.pins.coarse);
    return true;
  }

  /** Adds the coarse correction for the body's residual to its `preconditioned`. */
  public addCorrection(): void {
    const { residual, preconditioned, rotations, nodeCount, input } = this.body;
    const { size, basis } = input.pins.coarse;
    const heap = simd();
    const weights = heap.keep(basis, () => basis);
    const nodes = heap.borrow(nodeCount + size);
    const { floats, kernels } = heap;
    for (let node = 0, at = LANES * nodes; node < nodeCount; node++, at += LANES) {
      m3.applyTranspose(value, rotations, v3.load(value, residual, node), node);
      floats[at] = value[0];
      floats[at + 1] = value[1];
      floats[at + 2] = value[2];
    }
    kernels.restrict(nodeCount, size, weights, addressOf(nodes), addressOf(nodes + nodeCount));
    heap.read(nodes + nodeCount, this.values);
    solveCholesky(this.matrix, 3 * size, this.values);
    heap.write(nodes + nodeCount, this.values);
    kernels.prolong(nodeCount, size, weights, addressOf(nodes + nodeCount), addressOf(nodes));
    for (let node = 0, at = LANES * nodes; node < nodeCount; node++, at += LANES) {
      v3.set(value, floats[at], floats[at + 1], floats[at + 2]);
      v3.scatter(preconditioned, node, m3.apply(value, rotations, value, node), 1);
    }
  }

  private factor(space: CoarseSpace): void {
    const { inertia, mu, lambda, rotations } = this.body;
    const { size, basis, moments } = (this.space = space);
    const width = 3 * size;
    if (this.values.length !== width)
      [this.matrix, this.values] = [new Float64Array(width * width), new Float64Array(width)];
    const matrix = this.matrix.fill(0);
    for (let a = 0; a < size; a++) {
      for (let b = 0; b <= a; b++) {
        m3.load(T, moments, triangleIndex(a, b));
        for (let entry = 0; entry < 9; entry++)
          block[entry] = lambda * T[entry] + mu * T[3 * (entry % 3) + Math.floor(entry / 3)];
        this.addBlock(a, b, m3.addIdentity(block, mu * m3.trace(T) + (a === b ? inertia : 0)), 1);
      }
    }
    for (let node = 0; node < this.body.nodeCount; node++) {
      if (m3.trace(m3.load(T, this.lumped, node)) === 0) continue;
      m3.transposeMultiply(block, m3.load(R, rotations, node), m3.multiply(half, T, R));
      for (let a = 0; a < size; a++) {
        for (let b = 0; b <= a; b++) this.addBlock(a, b, block, basis[node * size + a] * basis[node * size + b]);
      }
    }
    for (const row of this.wideRows) this.addRow(row, space);
    factorCholesky(matrix, width);
  }

  private addBlock(a: number, b: number, added: Mat3, factor: number): void {
    const { matrix } = this;
    const width = this.values.length;
    for (let row = 0, at = 3 * (a * width + b); row < 9; row += 3, at += width) {
      matrix[at] += factor * added[row];
      matrix[at + 1] += factor * added[row + 1];
      matrix[at + 2] += factor * added[row + 2];
    }
  }

  private addRow(row: Row, { size, basis }: CoarseSpace): void {
    const gradient = this.values.fill(0);
    for (let index = 0; index < row.entryCount; index++) {
      const { body, node, probe, weight } = row.entries[index];
      if (body !== this.body) continue;
      m3.applyTranspose(value, this.body.rotations, row.values[1 - probe], node);
      for (let a = 0; a < size; a++) v3.scatter(gradient, a, value, weight * basis[node * size + a]);
    }
    for (let i = 0; i < gradient.length; i++) {
      const scaled = row.input.penalty * gradient[i];
      for (let j = 0; j <= i; j++) this.matrix[i * gradient.length + j] += scaled * gradient[j];
    }
  }
}
