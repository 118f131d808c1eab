import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { Body, Field } from "./body";

/** A term of one of a link's two probes: `weight`·x + x × `arm`. */
export class Entry {
  public body!: Body;
  public node = 0;
  public probe = 0;
  public weight = 0;
  public hasArm = false;
  public readonly arm = v3.vec3();

  public addValue(out: Vec3, x: Vec3): void {
    v3.addScaled(out, x, this.weight);
    if (this.hasArm) v3.addCross(out, x, this.arm);
  }

  /** The load on the node when `force` acts on the probe. */
  public load(out: Vec3, force: v3.Numbers): Vec3 {
    v3.scale(out, force, this.weight);
    return this.hasArm ? v3.addCross(out, this.arm, force) : out;
  }
}

export type Probes = readonly [Vec3, Vec3];

export function probes(): Probes {
  return [v3.vec3(), v3.vec3()];
}

const value = v3.vec3();
const trial = probes();
const forces = probes();
const [block, half] = [m3.mat3(), m3.mat3()];

/** A contact or a constraint row: a potential of two vectors that are linear in the nodes. */
export abstract class Link {
  public readonly entries: Entry[] = [];
  public entryCount = 0;
  /** The probes when no node moves, at the present iterate, and their change along Newton's direction. */
  public readonly base = probes();
  public readonly values = probes();
  public readonly changes = probes();
  /** Whether the last linearisation gave it any stiffness. */
  public isActive = false;

  /** The potential's derivative with respect to each probe. */
  public abstract gradient(out: Probes, values: Probes): void;
  /** After a whole step, a row first takes up the multiplier that the step arrived at. */
  public abstract linearise(wasWholeStep: boolean): void;
  /** The matrix times a change of the probes. Without `curved` it is the Gauss–Newton one, never indefinite. */
  public abstract multiply(out: Probes, changes: Probes, curved: boolean): void;
  /** The block of the Gauss–Newton matrix between two probes. */
  public abstract stiffness(probe: number, other?: number): Mat3;

  public addEntry(body: Body, node: number, probe: number, weight: number, arm?: Vec3): void {
    const entry = (this.entries[this.entryCount++] ??= new Entry());
    entry.body = body;
    entry.node = node;
    entry.probe = probe;
    entry.weight = weight;
    entry.hasArm = arm !== undefined;
    if (arm) v3.copy(entry.arm, arm);
  }

  public gather(out: Probes, field: Field): Probes {
    v3.set(out[0], 0, 0, 0);
    v3.set(out[1], 0, 0, 0);
    for (let index = 0; index < this.entryCount; index++) {
      const entry = this.entries[index];
      entry.addValue(out[entry.probe], v3.load(value, entry.body.fields[field], entry.node));
    }
    return out;
  }

  public scatter(field: Field, loads: Probes, factor: number): void {
    for (let index = 0; index < this.entryCount; index++) {
      const entry = this.entries[index];
      v3.scatter(entry.body.fields[field], entry.node, entry.load(value, loads[entry.probe]), factor);
    }
  }

  public measure(step: Field): void {
    this.gather(this.values, step);
    for (let probe = 0; probe < 2; probe++) v3.add(this.values[probe], this.values[probe], this.base[probe]);
  }

  /** The potential's slope at `length` along Newton's direction. */
  public slopeAt(length: number): number {
    for (let probe = 0; probe < 2; probe++)
      v3.addScaled(v3.copy(trial[probe], this.values[probe]), this.changes[probe], length);
    this.gradient(forces, trial);
    return v3.dot(forces[0], this.changes[0]) + v3.dot(forces[1], this.changes[1]);
  }

  /** Jᵀ·K·J for one entry's node. */
  public blockOf(entry: Entry): Mat3 {
    const K = this.stiffness(entry.probe);
    if (!entry.hasArm) return m3.addScaled(m3.clear(block), K, entry.weight ** 2);
    for (let row = 0; row < 3; row++) v3.store(half, row, entry.load(value, v3.load(trial[0], K, row)));
    for (let column = 0; column < 3; column++) {
      v3.store(block, column, entry.load(value, v3.set(trial[0], half[column], half[3 + column], half[6 + column])));
    }
    return block;
  }
}
