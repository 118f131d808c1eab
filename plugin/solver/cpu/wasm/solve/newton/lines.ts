// The first level of a beam's or a shell's preconditioner: the Gauss–Newton matrix of each line of sites, factored
// exactly. A beam is one line.
import { Entry, Link } from "../../assemble/link";
import { ThinElasticity } from "../../assemble/thin-elasticity";
import { combine, dot } from "../../math/field";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { Doubles, Ints, scratch, statics } from "../../memory";
import { SoftBody } from "../../state/soft-body";
import { stiffnessOf } from "./links";

const NODES_PER_SITE = 4;
/** A node meets the nodes of its own site and of the one before, so a row of the matrix has this many entries. */
const BAND = 2 * 3 * NODES_PER_SITE;
/** Six strains and three bendings. */
const MODES = 9;
/** The unknowns of the largest element. */
const UNKNOWNS = 48;
/** A pivot is kept above this share of its diagonal entry. */
const LEAST_PIVOT: f64 = 1e-12;

/** For each mode: the root of its stiffness, and that times the mode's gradient by each unknown. */
const gains = statics.doubles(MODES);
const gauges = statics.doubles(MODES * UNKNOWNS);
/** Each node's h in the point's frame. */
const slopes = statics.doubles(UNKNOWNS);
const pull = v3.vec3();

@unmanaged
export class Lines {
  private body: SoftBody;
  private elasticity: ThinElasticity;
  /** For each node, the first of its line that it meets. */
  private firsts: Ints;
  /** Each row begins at that node. Once factored it is L, with its diagonal inverted. */
  private matrix: Doubles;

  public static create(body: SoftBody, elasticity: ThinElasticity): Lines {
    const own = scratch.make<Lines>();
    own.body = body;
    own.elasticity = elasticity;
    own.firsts = body.model.thin!.firsts;
    own.matrix = scratch.doubles(BAND * body.size);
    return own;
  }

  /** Starts the matrix anew, with the body's own terms at the last evaluation. */
  public assemble(): void {
    const body = this.body;
    const mass = body.model.mass;
    this.matrix.clear(BAND * body.size);
    for (let node = 0; node < body.nodeCount; node++)
      for (let entry = mass.starts[node]; entry < mass.starts[node + 1]; entry++)
        if (this.isInBand(node, mass.items[entry]))
          addToDiagonal(this.blockAt(node, mass.items[entry]), body.inertia * mass.values[entry]);
    for (let point = 0; point < body.model.weightsLength; point++) {
      this.measureGauges(point);
      this.addPoint(point);
    }
  }

  /** Adds a link's terms to the row of one of its entries. */
  public addEntry(link: Link, entry: Entry): void {
    const first = this.firstLinked(link, entry.node);
    for (let index = 0; index < link.entryCount; index++) {
      const other = link.entries[index];
      if (other.body !== this.body || other.node < first || other.node > entry.node) continue;
      const K = stiffnessOf(link, entry.probe, other.probe);
      const block = this.blockAt(entry.node, other.node);
      for (let row = 0; row < 3; row++)
        v3.addScaled(block.from(BAND * row), v3.at(K, row), entry.weight * other.weight);
    }
  }

  /**
   * A link of three sites in a row, as where a rope touches itself, overflows the band, and what is left of it would be
   * indefinite. So its third site is not tied to its second either.
   */
  private firstLinked(link: Link, node: i32): i32 {
    const first = this.firsts[node];
    for (let index = 0; index < link.entryCount; index++) {
      const other = link.entries[index];
      if (other.body === this.body && other.node < first && other.node >= this.firsts[first])
        return node - (node % NODES_PER_SITE);
    }
    return first;
  }

  /** A pinned node gets zero for its inverted diagonal. */
  public factor(): void {
    for (let row = 0; row < this.body.size; row++) {
      const first = this.firstOf(row);
      const own = this.matrix.from(BAND * row);
      for (let column = first; column <= row; column++) {
        const other = this.matrix.from(BAND * column + first - this.firstOf(column));
        const place = column - first;
        const entry = own[place];
        const rest = entry - dot(own, other, place);
        if (column < row) own[place] = rest * other[place];
        else if (this.body.pinning.record.groups[row / 3] > 0) own[place] = 0;
        // Where rounding has left no positive pivot, the diagonal stands in.
        else own[place] = 1 / sqrt(rest > LEAST_PIVOT * entry ? rest : entry);
      }
    }
  }

  /** Writes the body's `preconditioned` from its `residual`. */
  public apply(): void {
    const values = this.body.preconditioned;
    for (let row = 0; row < this.body.size; row++) {
      const first = this.firstOf(row);
      const own = this.matrix.from(BAND * row);
      values[row] = (this.body.residual[row] - dot(own, values.from(first), row - first)) * own[row - first];
    }
    for (let row = this.body.size - 1; row >= 0; row--) {
      const first = this.firstOf(row);
      const own = this.matrix.from(BAND * row);
      values[row] *= own[row - first];
      combine(values.from(first), values.from(first), own, -values[row], row - first);
    }
  }

  private firstOf(row: i32): i32 {
    return 3 * this.firsts[row / 3];
  }

  private isInBand(row: i32, column: i32): bool {
    return column <= row && column >= this.firsts[row];
  }

  private blockAt(row: i32, column: i32): Doubles {
    return this.matrix.from(3 * (BAND * row + column - this.firsts[row]));
  }

  // prettier-ignore
  private measureGauges(point: i32): void {
    const body = this.body, model = body.model, thin = model.thin!, moduli = body.input.thinModuli!;
    const size = 3 * model.nodesPerElement, own = model.weights[point], cross = thin.crossWeights[point];
    const plane = thin.isBeam ? cross : own;
    gains[0] = sqrt(plane * moduli.plane);
    gains[1] = sqrt((thin.isBeam ? own : cross) * moduli.axis);
    gains[2] = gains[3] = sqrt(plane * body.mu);
    gains[4] = gains[5] = sqrt(cross * body.mu);
    for (let mode = 0; mode < 3; mode++) gains[6 + mode] = sqrt(own * moduli.bending[3 * mode + thin.bendingAxes[mode]]);
    for (let at = 0; at < size; at += 3) {
      const h = m3.applyTranspose(slopes.from(at), m3.at(thin.frames, point), model.gradients.from(size * point + at));
      const a = h[0], b = h[1], c = h[2], bending = thin.gradients.from(size * point + at);
      for (let axis = 0; axis < 3; axis++) {
        const row = v3.at(m3.at(this.elasticity.gradients, point), axis), out = gauges.from(at + axis);
        const u = row[0], v = row[1], w = row[2];
        out[0] = gains[0] * (a * u + b * v + moduli.planeCoupling * c * w);
        out[UNKNOWNS] = gains[1] * (c * w + moduli.axisCoupling * (a * u + b * v));
        out[2 * UNKNOWNS] = gains[2] * (a * u - b * v);
        out[3 * UNKNOWNS] = gains[3] * (a * v + b * u);
        out[4 * UNKNOWNS] = gains[4] * (a * w + c * u);
        out[5 * UNKNOWNS] = gains[5] * (b * w + c * v);
        for (let mode = 0; mode < 3; mode++)
          out[(6 + mode) * UNKNOWNS] = gains[6 + mode] * bending[mode] * row[thin.bendingAxes[mode]];
      }
    }
  }

  private addPoint(point: i32): void {
    const model = this.body.model;
    const size = model.nodesPerElement;
    const members = model.connectivity.from(size * (point / model.pointCount));
    const tension = m3.at(this.elasticity.tensions, point);
    for (let local = 0; local < size; local++) {
      const node = members[local];
      for (let axis = 0; axis < 3; axis++)
        pull[axis] = model.weights[point] * tension[4 * axis] * slopes[3 * local + axis];
      for (let site = 0; site < size; site += NODES_PER_SITE) {
        if (!this.isInBand(node, members[site])) continue;
        const count = min(node + 1 - members[site], NODES_PER_SITE);
        const block = this.blockAt(node, members[site]);
        for (let axis = 0; axis < 3; axis++)
          addProducts(block.from(BAND * axis), gauges.from(3 * local + axis), gauges.from(3 * site), 3 * count);
        for (let other = 0; other < count; other++)
          addToDiagonal(v3.at(block, other), v3.dot(pull, v3.at(slopes, site + other)));
      }
    }
  }
}

function addToDiagonal(block: Doubles, value: f64): void {
  for (let axis = 0; axis < 3; axis++) block[(BAND + 1) * axis] += value;
}

function splatOf(own: Doubles, mode: i32): v128 {
  return v128.load64_splat(own.from(UNKNOWNS * mode).address);
}

function product(own: v128, others: Doubles, mode: i32): v128 {
  return f64x2.mul(own, v128.load(others.from(UNKNOWNS * mode).address));
}

/** Adds the products of one unknown's gauges with those of so many others, two at a time. */
// prettier-ignore
function addProducts(out: Doubles, own: Doubles, others: Doubles, count: i32): void {
  const a = splatOf(own, 0), b = splatOf(own, 1), c = splatOf(own, 2), d = splatOf(own, 3), e = splatOf(own, 4);
  const f = splatOf(own, 5), g = splatOf(own, 6), h = splatOf(own, 7), i = splatOf(own, 8);
  for (; count > 0; count -= 2, out = out.from(2), others = others.from(2)) {
    const first = f64x2.add(f64x2.add(product(a, others, 0), product(b, others, 1)), product(c, others, 2));
    const second = f64x2.add(f64x2.add(product(d, others, 3), product(e, others, 4)), product(f, others, 5));
    const third = f64x2.add(f64x2.add(product(g, others, 6), product(h, others, 7)), product(i, others, 8));
    v128.store(out.address, f64x2.add(f64x2.add(v128.load(out.address), first), f64x2.add(second, third)));
  }
}
