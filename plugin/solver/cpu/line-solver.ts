/**
 * The first level of a beam's or a shell's preconditioner: the Gauss–Newton matrix of each line of sites, factored
 * exactly. A beam is one line. `shaders/lib/solver/lines.wgsl` is the twin.
 */
import { NODES_PER_SITE } from "../../fem/elements/element";
import { BENDING_AXES, ThinModuliCache } from "../../fem/thin/thin-law";
import type { ThinModel } from "../../fem/thin/thin-model";
import * as m3 from "../../math/mat3";
import type { Entry, Link } from "./link";
import { Doubles, simd } from "./simd";
import type { ThinBody } from "./thin-body";

/** A node meets the nodes of its own site and of the one before, so a row of the matrix has this many entries. */
const BAND = 2 * 3 * NODES_PER_SITE;
/** What `kernels/lines.ts` is told of a point. Gains are the roots of the stiffnesses of six strains and three bendings. */
const Term = { F: 0, T: 9, GAINS: 18, PULLS: 27, AXES: 30, PLANE_COUPLING: 33, AXIS_COUPLING: 34, COUNT: 35 } as const;

const [T, F, work] = [m3.mat3(), m3.mat3(), m3.mat3()];

export class LineSolver {
  /** Each row begins at the first node that it meets. Once factored it is L, with its diagonal inverted. */
  private readonly matrix: Doubles;
  private readonly terms = new Doubles(Term.COUNT);
  private readonly moduli: ThinModuliCache;
  private readonly addresses: Record<"members" | "firsts" | "gradients" | "bending", number>;

  public constructor(
    private readonly body: ThinBody,
    private readonly thin: ThinModel,
  ) {
    const { mesh, gradients } = body.model;
    const heap = simd();
    this.matrix = new Doubles(BAND * 3 * body.nodeCount);
    this.moduli = new ThinModuliCache(thin.form);
    this.addresses = {
      members: heap.copyOf(mesh.connectivity),
      firsts: heap.copyOf(thin.firsts),
      gradients: heap.copyOf(gradients),
      bending: heap.copyOf(thin.gradients),
    };
  }

  /** Starts the matrix anew, with the body's own terms at the last evaluation. */
  public assemble(): void {
    const { model, inertia } = this.body;
    const matrix = this.matrix.values.fill(0);
    const { starts, items, values } = model.mass;
    for (let node = 0; node < model.nodeCount; node++) {
      for (let entry = starts[node]; entry < starts[node + 1]; entry++) {
        if (!this.isInBand(node, items[entry])) continue;
        const at = this.placeOf(node, items[entry]);
        for (let axis = 0; axis < 3; axis++) matrix[at + (BAND + 1) * axis] = inertia * values[entry];
      }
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
    const groups = simd().copyOf(this.body.input.pins.groups);
    simd().kernels.factorLines(3 * this.body.nodeCount, this.addresses.firsts, groups, this.matrix.address);
  }

  /** Writes the body's `preconditioned` from its `residual`. */
  public solve(): void {
    const { residual, preconditioned, elasticity } = this.body;
    const { output } = elasticity.fields;
    simd().kernels.solveLines(residual.length, this.addresses.firsts, this.matrix.address, output.take(residual));
    preconditioned.set(output.values);
  }

  public dispose(): void {
    this.matrix.dispose();
    this.terms.dispose();
  }

  private isInBand(row: number, column: number): boolean {
    return column <= row && column >= this.thin.firsts[row];
  }

  private placeOf(row: number, column: number): number {
    return 3 * (BAND * row + column - this.thin.firsts[row]);
  }

  private addBlock(row: number, column: number, block: m3.Mat3, factor: number): void {
    const matrix = this.matrix.values;
    for (let i = 0, at = this.placeOf(row, column); i < 3; i++, at += BAND)
      for (let j = 0; j < 3; j++) matrix[at + j] += factor * block[3 * i + j];
  }

  private addPoint(point: number): void {
    const { model } = this.body;
    const { members, firsts, gradients, bending } = this.addresses;
    const size = model.mesh.element.nodeCount;
    const element = members + Uint32Array.BYTES_PER_ELEMENT * size * Math.floor(point / model.pointCount);
    const offset = Float64Array.BYTES_PER_ELEMENT * 3 * size * point;
    this.describe(point);
    simd().kernels.addLinePoint(
      size,
      element,
      firsts,
      gradients + offset,
      bending + offset,
      this.terms.address,
      this.matrix.address,
    );
  }

  private describe(point: number): void {
    const { model, elasticity, mu, lambda } = this.body;
    const { form, frames, crossWeights } = this.thin;
    const terms = this.terms.values;
    const axes = BENDING_AXES[form.kind];
    const moduli = this.moduli.of(mu, lambda);
    const own = model.weights[point];
    const cross = crossWeights[point];
    const plane = form.kind === "beam" ? cross : own;
    m3.multiply(F, m3.load(work, elasticity.gradients, point), m3.load(T, frames, point));
    m3.store(terms, Term.F / 9, F);
    m3.store(terms, Term.T / 9, T);
    terms[Term.GAINS] = Math.sqrt(plane * moduli.plane);
    terms[Term.GAINS + 1] = Math.sqrt((form.kind === "beam" ? own : cross) * moduli.axis);
    terms[Term.GAINS + 2] = terms[Term.GAINS + 3] = Math.sqrt(plane * mu);
    terms[Term.GAINS + 4] = terms[Term.GAINS + 5] = Math.sqrt(cross * mu);
    for (let mode = 0; mode < 3; mode++) {
      terms[Term.GAINS + 6 + mode] = Math.sqrt(own * moduli.bending[3 * mode + axes[mode]]);
      terms[Term.PULLS + mode] = own * elasticity.tensions[9 * point + 4 * mode];
      terms[Term.AXES + mode] = axes[mode];
    }
    terms[Term.PLANE_COUPLING] = moduli.planeCoupling;
    terms[Term.AXIS_COUPLING] = moduli.axisCoupling;
  }
}
