/**
 * The first level of a beam's or a shell's preconditioner: the Gauss–Newton matrix of each line of sites, factored
 * exactly. A beam is one line. `shaders/lib/solver/lines.wgsl` is the twin.
 */
import { NODES_PER_SITE } from "../../fem/elements/element";
import { BENDING_AXES, thinModuliOf } from "../../fem/thin/thin-law";
import type { ThinModel } from "../../fem/thin/thin-model";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Entry, Link } from "./link";
import type { ThinBody } from "./thin-body";

/** A node meets the nodes of its own site and of the one before, so a row of the matrix has this many entries. */
const BAND = 2 * 3 * NODES_PER_SITE;
/** Six strains and three bending strains. Each has a gradient of three values with respect to a node. */
const GAUGE_SIZE = 27;
const MOST_NODES = 16;
/** A pivot is kept above this share of its diagonal entry. */
const PIVOT_FLOOR = 1e-12;

const [T, F, work] = [m3.mat3(), m3.mat3(), m3.mat3()];
const gauges = new Float64Array(GAUGE_SIZE * MOST_NODES);
const gradients = new Float64Array(3 * MOST_NODES);
const [h, gains] = [v3.vec3(), new Float64Array(9)];

export class LineSolver {
  /** Entry (row, column) is at (BAND − 1)·(row + 1) + column. Once factored it is L, with its diagonal inverted. */
  private readonly matrix: Float64Array;

  public constructor(
    private readonly body: ThinBody,
    private readonly thin: ThinModel,
  ) {
    this.matrix = new Float64Array(BAND * 3 * body.nodeCount);
  }

  /** Starts the matrix anew, with the body's own terms at the last evaluation. */
  public assemble(): void {
    const { model, inertia } = this.body;
    this.matrix.fill(0);
    const { starts, items, values } = model.mass;
    for (let node = 0; node < model.nodeCount; node++) {
      for (let entry = starts[node]; entry < starts[node + 1]; entry++)
        this.addBlock(node, items[entry], m3.addIdentity(m3.clear(work), inertia), values[entry]);
    }
    for (let point = 0; point < model.weights.length; point++) this.addPoint(point);
  }

  /** Adds a link's terms to the row of one of its entries. */
  public addEntry(link: Link, entry: Entry): void {
    for (let index = 0; index < link.entryCount; index++) {
      const { body, node, probe, weight } = link.entries[index];
      if (body === this.body && this.isInBand(entry.node, node))
        this.addBlock(entry.node, node, link.stiffness(entry.probe, probe), entry.weight * weight);
    }
  }

  public factor(): void {
    const { matrix } = this;
    const { firsts } = this.thin;
    const { groups } = this.body.input.pins;
    for (let row = 0; row < 3 * firsts.length; row++) {
      const node = Math.floor(row / 3);
      const first = 3 * firsts[node];
      const own = (BAND - 1) * (row + 1);
      for (let column = first; column <= row; column++) {
        const other = (BAND - 1) * (column + 1);
        const entry = matrix[own + column];
        let sum = entry;
        for (let k = first; k < column; k++) sum -= matrix[own + k] * matrix[other + k];
        if (column < row) matrix[own + column] = sum * matrix[other + column];
        // Where truncating a wide link has left no positive pivot, the diagonal stands in.
        else matrix[own + row] = groups[node] > 0 ? 0 : 1 / Math.sqrt(sum > PIVOT_FLOOR * entry ? sum : entry);
      }
    }
  }

  /** Writes the body's `preconditioned` from its `residual`. */
  public solve(): void {
    const { matrix } = this;
    const { firsts } = this.thin;
    const { residual, preconditioned: values } = this.body;
    for (let row = 0; row < values.length; row++) {
      const own = (BAND - 1) * (row + 1);
      let sum = residual[row];
      for (let k = 3 * firsts[Math.floor(row / 3)]; k < row; k++) sum -= matrix[own + k] * values[k];
      values[row] = sum * matrix[own + row];
    }
    for (let row = values.length - 1; row >= 0; row--) {
      const own = (BAND - 1) * (row + 1);
      const value = (values[row] *= matrix[own + row]);
      for (let k = 3 * firsts[Math.floor(row / 3)]; k < row; k++) values[k] -= matrix[own + k] * value;
    }
  }

  private isInBand(row: number, column: number): boolean {
    return column <= row && column >= this.thin.firsts[row];
  }

  private addBlock(row: number, column: number, block: m3.Mat3, factor: number): void {
    if (!this.isInBand(row, column)) return;
    for (let i = 0; i < 3; i++) {
      const at = (BAND - 1) * (3 * row + i + 1) + 3 * column;
      for (let j = 0; j < (row === column ? i + 1 : 3); j++) this.matrix[at + j] += factor * block[3 * i + j];
    }
  }

  private addPoint(point: number): void {
    const { model, elasticity } = this.body;
    const { connectivity, element } = model.mesh;
    const size = element.nodeCount;
    const first = size * Math.floor(point / model.pointCount);
    this.measureGauges(point);
    const { tensions } = elasticity;
    for (let a = 0; a < size; a++) {
      for (let b = 0; b < size; b++) {
        if (!this.isInBand(connectivity[first + a], connectivity[first + b])) continue;
        // prettier-ignore
        let xx = 0, xy = 0, xz = 0, yx = 0, yy = 0, yz = 0, zx = 0, zy = 0, zz = 0;
        // prettier-ignore
        for (let i = GAUGE_SIZE * a, j = GAUGE_SIZE * b, end = i + GAUGE_SIZE; i < end; i += 3, j += 3) {
          const x = gauges[j], y = gauges[j + 1], z = gauges[j + 2];
          xx += gauges[i] * x; xy += gauges[i] * y; xz += gauges[i] * z;
          yx += gauges[i + 1] * x; yy += gauges[i + 1] * y; yz += gauges[i + 1] * z;
          zx += gauges[i + 2] * x; zy += gauges[i + 2] * y; zz += gauges[i + 2] * z;
        }
        // prettier-ignore
        { work[0] = xx; work[1] = xy; work[2] = xz; work[3] = yx; work[4] = yy; work[5] = yz; work[6] = zx; work[7] = zy; work[8] = zz; }
        let along = 0;
        for (let axis = 0; axis < 3; axis++)
          along += tensions[9 * point + 4 * axis] * gradients[3 * a + axis] * gradients[3 * b + axis];
        this.addBlock(
          connectivity[first + a],
          connectivity[first + b],
          m3.addIdentity(work, model.weights[point] * along),
          1,
        );
      }
    }
  }

  /** For each node of the element, the gradient of each strain times the root of its stiffness, and h in the point's frame. */
  private measureGauges(point: number): void {
    const { model, elasticity, mu, lambda } = this.body;
    const { form, frames, crossWeights, gradients: bending } = this.thin;
    const size = model.mesh.element.nodeCount;
    const isBeam = form.kind === "beam";
    const axes = BENDING_AXES[form.kind];
    const moduli = thinModuliOf(form, mu, lambda);
    const [own, cross] = [model.weights[point], crossWeights[point]];
    const [plane, axis] = isBeam ? [cross, own] : [own, cross];
    gains.set([plane * moduli.plane, axis * moduli.axis, plane * mu, plane * mu, cross * mu, cross * mu]);
    for (let mode = 0; mode < 3; mode++) gains[6 + mode] = own * moduli.bending[3 * mode + axes[mode]];
    for (let gauge = 0; gauge < 9; gauge++) gains[gauge] = Math.sqrt(gains[gauge]);
    m3.multiply(F, m3.load(work, elasticity.gradients, point), m3.load(T, frames, point));

    for (let local = 0; local < size; local++) {
      const place = size * point + local;
      m3.applyTranspose(h, T, v3.load(h, model.gradients, place));
      for (let row = 0, at = GAUGE_SIZE * local; row < 9; row += 3, at++) {
        // prettier-ignore
        const u = F[row], v = F[row + 1], w = F[row + 2];
        gauges[at] = gains[0] * (h[0] * u + h[1] * v + moduli.planeCoupling * h[2] * w);
        gauges[at + 3] = gains[1] * (h[2] * w + moduli.axisCoupling * (h[0] * u + h[1] * v));
        gauges[at + 6] = gains[2] * (h[0] * u - h[1] * v);
        gauges[at + 9] = gains[3] * (h[0] * v + h[1] * u);
        gauges[at + 12] = gains[4] * (h[0] * w + h[2] * u);
        gauges[at + 15] = gains[5] * (h[1] * w + h[2] * v);
        for (let mode = 0; mode < 3; mode++)
          gauges[at + 18 + 3 * mode] = gains[6 + mode] * bending[3 * place + mode] * F[row + axes[mode]];
      }
      v3.store(gradients, local, h);
    }
  }
}
