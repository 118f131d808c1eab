import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Doubles, Span } from "../memory";
import { Body, Field, STEP } from "../state/body";

/** Two vectors, one after the other. */
export type Probes = Span<f64>;

/** A term of one of a link's probes: `weight`·x + x × `arm`. Only a rigid body's turn has an arm. */
@unmanaged
export class Entry {
  public weight: f64;
  public body: Body;
  public node: i32;
  public probe: i32;
  public arm: Vec3 | null;

  /** Of those that follow it in memory. */
  @inline
  @operator("[]")
  public at(index: i32): Entry {
    return changetype<Entry>(changetype<usize>(this) + usize(index) * offsetof<Entry>());
  }

  public set(body: Body, node: i32, probe: i32, weight: f64, arm: Vec3 | null): void {
    this.body = body;
    this.node = node;
    this.probe = probe;
    this.weight = weight;
    this.arm = arm;
  }

  @inline
  public addValue(out: Vec3, x: Vec3): void {
    const arm = this.arm;
    v3.addScaled(out, x, this.weight);
    if (arm) v3.addCross(out, x, arm);
  }

  /** Adds the load on the node when `force` acts on the probe. */
  @inline
  public addLoad(out: Vec3, force: Vec3): Vec3 {
    const arm = this.arm;
    v3.addScaled(out, force, this.weight);
    return arm ? v3.addCross(out, arm, force) : out;
  }
}

/** A contact or a constraint row: a potential of two vectors, its probes, that are linear in the nodes. */
@unmanaged
export class Link {
  public isRow: bool;
  /** Whether the last linearisation gave it any stiffness. */
  public isActive: bool;
  public entryCount: i32;
  public entries: Entry;
  /** The probes when no node moves, at the present iterate, and their change along Newton's direction. */
  public base: Probes;
  public values: Probes;
  public changes: Probes;

  public setProbes(room: Doubles): void {
    this.base = room;
    this.values = room.from(6);
    this.changes = room.from(12);
  }

  public gather(out: Probes, field: Field): Probes {
    v3.clear(out);
    v3.clear(out.from(3));
    return this.addTerms(out, field);
  }

  public scatter(field: Field, loads: Probes): void {
    for (let index = 0; index < this.entryCount; index++) {
      const entry = this.entries[index];
      entry.addLoad(v3.at(entry.body.field(field), entry.node), v3.at(loads, entry.probe));
    }
  }

  /** Writes `values` for the bodies' present `step`. */
  public measure(): void {
    v3.copy(this.values, this.base);
    v3.copy(this.values.from(3), this.base.from(3));
    this.addTerms(this.values, STEP);
  }

  /** Nearly every term is a plain one of the first probe. Those are summed in registers. */
  // prettier-ignore
  private addTerms(out: Probes, field: Field): Probes {
    let x = out[0], y = out[1], z = out[2];
    v3.clear(out);
    for (let left = this.entryCount, entry = this.entries; left > 0; left--, entry = entry[1]) {
      const value = v3.at(entry.body.field(field), entry.node), weight = entry.weight;
      if (entry.probe !== 0 || entry.arm) entry.addValue(v3.at(out, entry.probe), value);
      else { x += weight * value[0]; y += weight * value[1]; z += weight * value[2]; }
    }
    return v3.set(out, out[0] + x, out[1] + y, out[2] + z);
  }
}

/** The room that `setProbes` needs. */
export const PROBE_VALUES = 18;
