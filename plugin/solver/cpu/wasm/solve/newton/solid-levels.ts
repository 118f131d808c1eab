// A solid's levels of the preconditioner: each node's 3×3 block, any hats, and R·U·(Uᵀ·A·U)⁻¹·Uᵀ·Rᵀ for the coarse space
// U, with A the matrix at rest and the links as they are.
import { NodeFrames } from "../../assemble/node-frames";
import { addRestBlock } from "../../assemble/rest-block";
import { Row } from "../../assemble/row";
import { factorDense, solveDense } from "../../math/dense";
import { combine } from "../../math/field";
import * as m3 from "../../math/mat3";
import { Mat3 } from "../../math/mat3";
import * as m4 from "../../math/mat3-lanes";
import {
  add,
  mul,
  narrow,
  narrowField,
  plus,
  setLane,
  splat,
  transform,
  transpose,
  widen,
  widenField,
} from "../../math/quad";
import * as v3 from "../../math/vec3";
import { Doubles, Floats, List, Quads, scratch } from "../../memory";
import { SoftBody } from "../../state/soft-body";
import { Hats } from "./hats";
import { stiffnessOf } from "./links";

const block = m3.mat3();
const R = m3.mat3();
const half = m3.mat3();
const value = v3.vec3();
const A = m4.lanes();
const B = m4.lanes();
const turns = m4.lanes();

@unmanaged
export class SolidLevels {
  /** The stiffness of the links that can be lumped on single nodes, and the rows that cannot. */
  public lumped: Doubles;
  public wideRows: List<Row>;
  private body: SoftBody;
  private frames: NodeFrames;
  /** Three quads a node: its own block, the inverse of that, and the inverse with the links added. */
  private diagonal: Quads;
  private ownInverse: Quads;
  private inverse: Quads;
  private hats: Hats | null;
  private basis: Floats;
  /** The coarse space's scalar functions, each of which stands for three unknowns. */
  private size: i32;
  private turned: Quads;
  private sums: Quads;
  private values: Doubles;
  private rows: Doubles;

  public static create(body: SoftBody): SolidLevels {
    const own = scratch.make<SolidLevels>();
    const frames = body.frames!;
    own.body = body;
    own.frames = frames;
    own.lumped = scratch.doubles(9 * body.nodeCount);
    own.wideRows = scratch.list<Row>();
    own.diagonal = scratch.quads(3 * frames.count);
    own.ownInverse = scratch.quads(3 * frames.count);
    own.inverse = scratch.quads(3 * frames.count);
    own.basis = body.pinning.record.coarseBasis;
    if (body.pinning.record.hats) own.hats = Hats.create(body.pinning.record.hats!);
    own.size = body.pinning.record.coarseSize;
    own.turned = scratch.quads(body.nodeCount);
    own.sums = scratch.quads(own.size + 4);
    own.values = scratch.doubles(3 * own.size);
    own.rows = scratch.doubles(9 * own.size);
    for (let node = 0; node < frames.count; node += 4) own.findBlocks(node);
    return own;
  }

  /** Takes up what the links add to the nodes' blocks. A stiff contact needs f64 for that. */
  public invertDiagonal(): void {
    const body = this.body;
    this.inverse.copy(this.ownInverse, 3 * body.nodeCount);
    for (let index = 0; index < body.linkedNodes.length; index++) {
      const node = body.linkedNodes[index];
      m3.invert(block, m3.addScaled(widenMatrix(block, this.diagonal, node), m3.at(body.linkDiagonal, node), 1));
      narrowField(this.inverse.from(3 * node), block, 3);
    }
    if (this.hats) this.invertHats(this.hats!);
  }

  private invertHats(hats: Hats): void {
    const body = this.body;
    hats.clearLinks();
    for (let index = 0; index < body.linkedNodes.length; index++) {
      const node = body.linkedNodes[index];
      hats.addLumped(node, this.unturned(node, m3.at(this.lumped, node)));
    }
    for (let index = 0; index < this.wideRows.length; index++) {
      const row = this.wideRows[index];
      for (let place = 0; place < row.entryCount; place++) {
        const entry = row.entries[place];
        if (entry.body !== body) continue;
        const turned = this.unturned(entry.node, stiffnessOf(row, entry.probe, entry.probe));
        hats.addLumped(entry.node, m3.scale(turned, turned, abs(entry.weight)));
      }
    }
    hats.invert(body);
  }

  /** A stiffness in a node's own frame. It is left in `block`. */
  private unturned(node: i32, stiffness: Mat3): Mat3 {
    return m3.transposeMultiply(block, widenMatrix(R, this.frames.rows, node), m3.multiply(half, stiffness, R));
  }

  /** Fills in and factors the body's coarse matrix, which must be zero. */
  public factorCoarse(): void {
    const body = this.body;
    const width = 3 * this.size;
    const matrix = body.coarse.factor;
    for (let a = 0, T = body.pinning.record.coarseMoments; a < this.size; a++) {
      for (let b = 0; b <= a; b++, T = T.from(9))
        addRestBlock(matrix.from(3 * (a * width + b)), width, T, body.mu, body.lambda, a === b ? body.inertia : 0);
    }
    for (let index = 0; index < body.linkedNodes.length; index++) this.addLumped(body.linkedNodes[index]);
    for (let index = 0; index < this.wideRows.length; index++) this.addRow(this.wideRows[index]);
    factorDense(matrix, width);
  }

  /** Writes the body's `preconditioned` from its `residual`. */
  public apply(): void {
    const body = this.body;
    const frames = this.frames;
    for (let node = 0; node < body.nodeCount; node++)
      this.turned[node] = frames.turnBack(node, narrow(v3.at(body.residual, node)));
    for (let first = 0; first < this.size; first += 8) this.restrict(first);
    widenField(this.values, this.sums, this.size);
    solveDense(body.coarse.factor, 3 * this.size, this.values);
    narrowField(this.sums, this.values, this.size);
    const hats = this.hats;
    if (hats) hats.solve(this.turned, body.nodeCount);
    for (let node = 0; node < body.nodeCount; node++) {
      const own = transform(this.inverse.from(3 * node), narrow(v3.at(body.residual, node)));
      const smooth = this.prolong(node);
      widen(v3.at(body.preconditioned, node), add(own, frames.turn(node, hats ? hats.addTo(smooth, node) : smooth)));
    }
  }

  /** Eight of `sums` = Uᵀ·`turned`, of which the last four may be spare. */
  // prettier-ignore
  private restrict(first: i32): void {
    const turned = this.turned, size = this.size, zero = f32x4.splat(0);
    let ax = zero, ay = zero, az = zero, bx = zero, by = zero, bz = zero, weights = this.basis.from(first);
    for (let node = 0, count = this.body.nodeCount; node < count; node++, weights = weights.from(size)) {
      const a = v128.load(weights.address), b = v128.load(weights.address, 16), own = turned.from(node).address;
      const x = v128.load32_splat(own), y = v128.load32_splat(own, 4), z = v128.load32_splat(own, 8);
      ax = plus(ax, a, x); ay = plus(ay, a, y); az = plus(az, a, z);
      bx = plus(bx, b, x); by = plus(by, b, y); bz = plus(bz, b, z);
    }
    A[0] = ax; A[1] = ay; A[2] = az; A[3] = zero; A[4] = bx; A[5] = by; A[6] = bz; A[7] = zero;
    transpose(this.sums.from(first), 1, A, 1);
    transpose(this.sums.from(first + 4), 1, A.from(4), 1);
  }

  /** One node of U·`sums`. */
  // prettier-ignore
  private prolong(node: i32): v128 {
    let a = f32x4.splat(0), b = a, weights = this.basis.from(node * this.size), sums = this.sums;
    for (let left = this.size; left > 0; left -= 4, weights = weights.from(4), sums = sums.from(4)) {
      a = plus(plus(a, sums[0], v128.load32_splat(weights.address)), sums[1], v128.load32_splat(weights.address, 4));
      b = plus(plus(b, sums[2], v128.load32_splat(weights.address, 8)), sums[3], v128.load32_splat(weights.address, 12));
    }
    return add(a, b);
  }

  /** Of four nodes: the block at rest, stiffened as the survey found, and turned. */
  private findBlocks(first: i32): void {
    const body = this.body;
    const one = f32x4.splat(1);
    for (let lane = 0; lane < 4; lane++) {
      const node = min(first + lane, body.nodeCount - 1);
      for (let entry = 0; entry < 9; entry++)
        setLane(A, entry + entry / 3, lane, body.model.gradientMoments[9 * node + entry]);
      setLane(A, 3, lane, body.inertia * body.model.massDiagonal[node]);
    }
    const even = plus(A[3], splat(body.mu), add(add(A[0], A[5]), A[10]));
    // The moments are symmetric.
    m4.multiplyTranspose(B, m4.gather(turns, this.frames.rows.from(3 * first)), A);
    m4.multiplyTranspose(A, B, turns);
    // Over `even`, so that the determinant stays within f32 for any modulus.
    const stiffening = f32x4.pmax(one, v128.load(this.frames.stiffening.from(first).address));
    m4.scale(A, f32x4.div(mul(splat(body.lambda + body.mu), stiffening), even));
    for (let at = 0; at < 11; at += 5) A[at] = add(A[at], one);
    m4.scale(B, f32x4.div(one, mul(m4.cofactor(B, A), even)));
    m4.scale(A, even);
    m4.scatter(this.diagonal.from(3 * first), A);
    m4.scatter(this.ownInverse.from(3 * first), B);
  }

  /** Adds φₐ·φᵦ times the node's lumped stiffness, in its own frame, to each block (a, b). */
  private addLumped(node: i32): void {
    const lumped = m3.at(this.lumped, node);
    const width = 3 * this.size;
    if (m3.trace(lumped) === 0) return;
    this.unturned(node, lumped);
    for (let a = 0, row = this.body.coarse.factor; a < this.size; a++) {
      const weight: f64 = this.basis[node * this.size + a];
      for (let axis = 0; axis < 3; axis++, row = row.from(width)) {
        const shared = this.rows.from(width * axis);
        v3.scale(v3.at(shared, a), v3.at(block, axis), weight);
        combine(row, row, shared, weight, 3 * a + axis + 1);
      }
    }
  }

  private addRow(row: Row): void {
    const width = 3 * this.size;
    const gradient = this.values;
    gradient.clear(width);
    for (let index = 0; index < row.entryCount; index++) {
      const entry = row.entries[index];
      if (entry.body !== this.body) continue;
      m3.applyTranspose(value, widenMatrix(R, this.frames.rows, entry.node), v3.at(row.values, 1 - entry.probe));
      for (let a = 0; a < this.size; a++)
        v3.addScaled(v3.at(gradient, a), value, entry.weight * this.basis[entry.node * this.size + a]);
    }
    for (let i = 0, own = this.body.coarse.factor; i < width; i++, own = own.from(width))
      combine(own, own, gradient, row.input.penalty * gradient[i], i + 1);
  }
}

function widenMatrix(out: Mat3, table: Quads, node: i32): Mat3 {
  widenField(out, table.from(3 * node), 3);
  return out;
}
