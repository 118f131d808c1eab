/**
 * Keeps a correction that is partly a guess from breaking Havok's joints and contacts. Havok would undo it, the
 * accumulator would try to take back what is no longer there, and the two would feed each other.
 */
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import { isSoft, Turning, type Key, type RigidOffset, type RigidStep, type RowStep } from "../solver/step";

/** What is left after these Gauss–Seidel sweeps is small enough for Havok to mend. */
const SWEEPS = 24;

/** A friction row this share of its range from a bound is taken to be slipping. */
const CLEARANCE = 0.02;

type Interval = readonly [min: number, max: number];
const FREE: Interval = [-Infinity, Infinity];
const LOCKED: Interval = [0, 0];

/** What may be applied along a row without Havok resisting, given whether the row held in the last report. */
export interface Restraint {
  displacement(isHolding: boolean): Interval;
  /** `moved` is the displacement that is being applied along the row, and `speed` how fast Havok's copies move along it. */
  velocity(isHolding: boolean, moved: number, speed: number): Interval;
}

export const lock: Restraint = { displacement: () => LOCKED, velocity: () => LOCKED };

/** Friction or a motor, which takes away any velocity while it holds. */
export const stick: Restraint = { displacement: () => FREE, velocity: (isHolding) => (isHolding ? LOCKED : FREE) };

/** A stop that is `room` away. No guess may throw Havok's copy at it, nor lift that off while the solver's rests on it. */
export function stop(room: number, h: number): Restraint {
  return {
    displacement: (isHolding) => [-room, isHolding ? 0 : Infinity],
    velocity: (isHolding, moved, speed) => [Math.min(-(room + moved) / h - speed, 0), isHolding ? 0 : Infinity],
  };
}

export interface Correction extends RigidOffset {
  /** Of Havok's copy, before it is corrected. */
  readonly presentVelocity: Float64Array;
}

/** How a row reads the translation (`node` 0) or the turn (`node` 1) of a correction, and how an impulse changes it. */
interface Lever {
  readonly correction: Correction;
  readonly node: number;
  readonly gradient: Vec3;
  readonly response: Vec3;
}

interface Bound {
  readonly range: Interval;
  readonly levers: readonly Lever[];
  readonly mobility: number;
  impulse: number;
}

const value = v3.vec3();

/** Havok's joints and contacts, as they bear on the corrections of one step. */
export class Restraints {
  private rows: { readonly restraint: Restraint; readonly row: RowStep }[] = [];
  private readonly holding = new WeakSet<Key>();

  /** Returns what is to be done with the row's result. */
  public add(restraint: Restraint, row: RowStep): () => void {
    this.rows.push({ restraint, row });
    return () => void (isHolding(row) ? this.holding.add(row.key) : this.holding.delete(row.key));
  }

  public clear(): void {
    this.rows = [];
  }

  /** Changes the corrections, by as little kinetic energy as will do, until they respect every restraint. */
  public apply(corrections: ReadonlyMap<Key, Correction>): void {
    const rows = this.rows.map(({ restraint, row }) => {
      const levers = leversOf(row, corrections);
      const mobility = levers.reduce((sum, { gradient, response }) => sum + v3.dot(gradient, response), 0);
      return { restraint, levers, mobility, isHolding: this.holding.has(row.key) };
    });
    const project = (field: keyof RigidOffset, rangeOf: (row: (typeof rows)[number]) => Interval): void => {
      const bounds = rows.map((row) => ({ ...row, range: rangeOf(row), impulse: 0 }));
      const binding = bounds.filter(({ range, mobility }) => range !== FREE && mobility > 0);
      for (let sweep = 0; sweep < SWEEPS; sweep++) for (const bound of binding) relax(bound, field);
    };
    project("displacement", ({ restraint, isHolding }) => restraint.displacement(isHolding));
    project("velocity", ({ restraint, isHolding, levers }) =>
      restraint.velocity(isHolding, along(levers, "displacement"), along(levers, "presentVelocity")),
    );
  }
}

function along(levers: readonly Lever[], field: keyof Correction): number {
  let sum = 0;
  for (const { correction, node, gradient } of levers) sum += v3.dot(gradient, v3.load(value, correction[field], node));
  return sum;
}

function relax(bound: Bound, field: keyof RigidOffset): void {
  const { range, levers, mobility } = bound;
  const motion = along(levers, field) - mobility * bound.impulse;
  const impulse = (Math.min(Math.max(motion, range[0]), range[1]) - motion) / mobility;
  for (const { correction, node, response } of levers)
    v3.scatter(correction[field], node, response, impulse - bound.impulse);
  bound.impulse = impulse;
}

/** Whether the row's force was clear of its bounds. */
function isHolding({ result, lower, upper, grip }: RowStep): boolean {
  const slack = grip ? -grip.friction * (grip.row.result?.force ?? 0) : 0;
  const margin = grip ? CLEARANCE * (upper - lower + 2 * slack) : 0;
  return (
    result !== undefined &&
    margin >= 0 &&
    result.force > lower - slack + margin &&
    result.force < upper + slack - margin
  );
}

function leversOf({ a, b }: RowStep, corrections: ReadonlyMap<Key, Correction>): Lever[] {
  return [a, b].flatMap(({ terms }, probe) => {
    const other = (probe === 0 ? b : a).constant;
    return terms.flatMap(({ body, node, weight, arm, turning }) => {
      const correction = corrections.get(body.key);
      if (!correction || isSoft(body) || turning === Turning.coast) return [];
      const gradient = arm ? v3.cross(v3.vec3(), arm, other) : v3.scale(v3.vec3(), other, weight);
      return [{ correction, node, gradient, response: m3.apply(v3.vec3(), inverseMassOf(body, node), gradient) }];
    });
  });
}

function inverseMassOf({ mass, inertia }: RigidStep, node: number): m3.Mat3 {
  return node === 0 ? m3.mat3(1 / mass) : m3.invert(m3.mat3(), inertia);
}
