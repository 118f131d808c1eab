/** Rows on bare nodes, for checking them without elements. */
import { between, rigidTerms } from "../../plugin/constraints/probe";
import * as v3 from "../../plugin/math/vec3";
import { ROW } from "../../plugin/solver/cpu/records";
import { writeRow } from "../../plugin/solver/cpu/write-links";
import { timingOf } from "../../plugin/solver/integrator";
import { rowOf, type JointFrame, type Primitive, type RowTraits } from "../../plugin/solver/rows";
import type { Probe, RigidStep, RowStep } from "../../plugin/solver/step";
import { Probes } from "../solver/probes";

interface Row {
  readonly input: RowStep;
  multiplier: number;
}

/** Fixed numbers between −1 and 1. */
export const scatter = (count: number, seed: number) =>
  Float64Array.from({ length: count }, (_, index) => Math.sin(seed + 1.7 * index * (index + seed)));

export class Rig {
  public readonly size: number;
  private readonly probes = new Probes();
  private readonly steps: RigidStep[];

  /** Each body is two nodes: two free points, or a translation and a turn. */
  public constructor(bodyCount: number) {
    this.size = 6 * bodyCount;
    this.steps = Array.from({ length: bodyCount }, () => ({ key: {} }) as unknown as RigidStep);
    for (const { key } of this.steps) this.probes.codec.handles.obtain(key);
  }

  /** A weighted sum of all the nodes of a body, as a material point is. */
  public point(body: number, seed: number): Probe {
    const terms = [...scatter(2, seed)].map((weight, node) => ({ body: this.steps[body], node, weight }));
    return { constant: scatter(3, seed + 1), travel: v3.vec3(), terms };
  }

  public fibre(body: number, seed: number): Probe {
    return between(this.point(body, seed), this.point(body, seed + 2));
  }

  /** A frame along the world's axes, at `point` of a rigid body whose centre is the origin. */
  public frame(body: number, point: v3.Vec3): JointFrame {
    const fixed = (constant: v3.Vec3, weight: number) => ({
      constant,
      travel: v3.vec3(),
      terms: rigidTerms(this.steps[body], weight, constant),
    });
    const axes = [v3.vec3(1, 0, 0), v3.vec3(0, 1, 0), v3.vec3(0, 0, 1)];
    return { point: fixed(point, 1), axes: axes.map((axis) => fixed(axis, 0)) };
  }

  public row(primitive: Primitive, traits: RowTraits): Row {
    return { input: rowOf({}, primitive, timingOf("backward-euler", 1), { memory: 1, ...traits }), multiplier: 0 };
  }

  /** c, from the probes alone. */
  public value(row: Row, q: Float64Array) {
    return this.evaluate(row, q, q, false) - row.input.target;
  }

  /** The gradient of λ·c + ρ·c²/2. */
  public gradient(row: Row, q: Float64Array) {
    this.evaluate(row, q, q, false);
    return this.probes.take(2, this.size);
  }

  public hessianTimes(row: Row, q: Float64Array, direction: Float64Array, curved: boolean) {
    this.evaluate(row, q, direction, curved);
    return this.probes.take(3, this.size);
  }

  public unit(index: number) {
    return new Float64Array(this.size).fill(1, index, index + 1);
  }

  private evaluate({ input, multiplier }: Row, q: Float64Array, direction: Float64Array, curved: boolean) {
    const { probes } = this;
    probes.put(0, q);
    probes.put(1, direction);
    const address = probes.record(ROW, (message, at) => writeRow(message, at, input, probes.codec.handles));
    return probes.call.evaluateRow(address, this.steps.length, multiplier, curved);
  }
}

/** Gauss–Jordan elimination with pivoting, in place. Returns the rank. */
export function eliminate(matrix: number[][], columns: number) {
  let rank = 0;
  for (let column = 0; column < columns && rank < matrix.length; column++) {
    const best = matrix.slice(rank).reduce((a, b) => (Math.abs(b[column]) > Math.abs(a[column]) ? b : a));
    if (Math.abs(best[column]) < 1e-9) continue;
    matrix[matrix.indexOf(best)] = matrix[rank];
    const pivot = best.map((value) => value / best[column]);
    matrix.forEach((row, index) => (matrix[index] = row.map((value, at) => value - row[column] * pivot[at])));
    matrix[rank++] = pivot;
  }
  return rank;
}
