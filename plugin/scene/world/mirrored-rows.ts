import { obtain } from "../../collections";
import { mirrorJoint, type MirroredRow } from "../../havok/mirrored-joints";
import { rigidContactRows } from "../../havok/rigid-contact-rows";
import type { RigidWorld } from "../../havok/rigid-world";
import type { Backend } from "../../solver/backend";
import { rowOf } from "../../solver/rows";
import type { Key, RowStep } from "../../solver/step";
import type { StepContext } from "../joints/anchor";
import type { IslandMembers } from "./island-builder";

/** By what they belong to, and then by their name. */
type Keys = Map<object, Map<string, Key>>;

/** Repeats Havok's own joints and contacts in the solve. A row keeps its key for as long as each step has it. */
export class MirroredRows {
  private keys: Keys = new Map();
  private oldKeys: Keys = new Map();

  public constructor(private readonly rigid: RigidWorld) {}

  public add(
    members: IslandMembers,
    { timing, share, hasMoreSubsteps, proxyOf }: StepContext,
    rows: RowStep[],
    receivers: (() => void)[],
  ): void {
    const addRows = (owner: object, mirrored: readonly MirroredRow[]): void => {
      const keys = obtain(this.keys, owner, () => new Map<string, Key>());
      const old = this.oldKeys.get(owner);
      const own = new Map<string, RowStep>();
      for (const { name, primitive, traits, grip, restraint } of mirrored) {
        const key = keys.get(name) ?? old?.get(name) ?? {};
        old?.delete(name);
        keys.set(name, key);
        const gripped = grip && { grip: { row: own.get(grip.name) as RowStep, friction: grip.friction } };
        const row = rowOf(key, primitive, timing, { ...traits, ...gripped });
        own.set(name, row);
        if (restraint && !hasMoreSubsteps) receivers.push(this.rigid.restraints.add(restraint, row));
      }
      rows.push(...own.values());
    };
    for (const joint of members.havokJoints) {
      const [a, b] = joint.ends.map(proxyOf);
      const mirrored = mirrorJoint(this.rigid.plugin, joint.constraint, a, b, timing.h, share);
      if (mirrored.some(({ isSpring }) => isSpring)) a.isObstructed = b.isObstructed = true;
      addRows(joint, mirrored);
    }
    const softMass = members.softs.reduce((sum, { body }) => sum + body.mass, 0);
    if (members.rigidContacts.length > 0)
      addRows(members.proxies[0], rigidContactRows(members.rigidContacts, softMass, timing, share));
  }

  /** Lets go of the rows that the step has done without. */
  public endStep(backend: Backend): void {
    if (this.oldKeys.size + this.keys.size === 0) return;
    for (const keys of this.oldKeys.values()) for (const key of keys.values()) backend.release(key);
    this.oldKeys = this.keys;
    this.keys = new Map();
  }
}
