// A large solid's levels between its nodes and its coarse space, in the nodes' own frames. See solver/hat-levels.ts.
import { addRestBlock } from "../../assemble/rest-block";
import * as m3 from "../../math/mat3";
import { Mat3 } from "../../math/mat3";
import { add, narrowField, plus, transform } from "../../math/quad";
import { Doubles, Quads, scratch } from "../../memory";
import { HatsRecord, Tuning } from "../../shared";
import { SoftBody } from "../../state/soft-body";

const block = m3.mat3();
const inverse = m3.mat3();

@unmanaged
export class Hats {
  private record: HatsRecord;
  private count: i32;
  /** Three numbers a hat: a diagonal that is no less than what the links add to its block. */
  private linkStiffness: Doubles;
  /** Three quads a hat. */
  private inverses: Quads;
  private values: Quads;

  public static create(record: HatsRecord): Hats {
    const own = scratch.make<Hats>();
    own.record = record;
    own.count = record.massesLength;
    own.linkStiffness = scratch.doubles(3 * own.count);
    own.inverses = scratch.quads(3 * own.count);
    own.values = scratch.quads(own.count);
    return own;
  }

  public clearLinks(): void {
    this.linkStiffness.clear(3 * this.count);
  }

  public addLumped(node: i32, lumped: Mat3): void {
    const record = this.record;
    for (let axis = 0; axis < 3; axis++) {
      const bound = abs(lumped[3 * axis]) + abs(lumped[3 * axis + 1]) + abs(lumped[3 * axis + 2]);
      for (let term = record.starts[node]; term < record.starts[node + 1]; term++)
        this.linkStiffness[3 * record.hats[term] + axis] += bound * record.weights[term] * record.weights[term];
    }
  }

  public invert(body: SoftBody): void {
    const record = this.record;
    for (let hat = 0; hat < this.count; hat++) {
      const mass = body.inertia * record.masses[hat];
      addRestBlock(m3.clear(block), 3, m3.at(record.moments, hat), body.mu, body.lambda, mass);
      for (let axis = 0; axis < 3; axis++) block[4 * axis] += this.linkStiffness[3 * hat + axis];
      narrowField(this.inverses.from(3 * hat), m3.scale(inverse, m3.invert(inverse, block), Tuning.HAT_SHARE), 3);
    }
  }

  // prettier-ignore
  public solve(residual: Quads, nodeCount: i32): void {
    const starts = this.record.starts, hats = this.record.hats, weights = this.record.weights, values = this.values;
    values.clear(this.count);
    for (let node = 0; node < nodeCount; node++) {
      const own = residual[node];
      for (let term = starts[node], end = starts[node + 1]; term < end; term++)
        values[hats[term]] = plus(values[hats[term]], own, f32x4.splat(weights[term]));
    }
    for (let hat = 0; hat < this.count; hat++) values[hat] = transform(this.inverses.from(3 * hat), values[hat]);
  }

  /** Adds what `solve` has found for one node. */
  // prettier-ignore
  public addTo(sum: v128, node: i32): v128 {
    const starts = this.record.starts, hats = this.record.hats, weights = this.record.weights, values = this.values;
    const end = starts[node + 1];
    let term = starts[node], odd = f32x4.splat(0);
    for (; term + 1 < end; term += 2) {
      sum = plus(sum, values[hats[term]], v128.load32_splat(weights.from(term).address));
      odd = plus(odd, values[hats[term + 1]], v128.load32_splat(weights.from(term).address, 4));
    }
    return add(term < end ? plus(sum, values[hats[term]], f32x4.splat(weights[term])) : sum, odd);
  }
}
