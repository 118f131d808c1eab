// The rigid-mode level is dense, so it has room for only so many translations and turns. In a larger island bodies share
// them. The level still holds the motion of the island as a whole, so solving it still keeps momentum.
import * as m3 from "../../math/mat3";
import { Mat3 } from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { Vec3 } from "../../math/vec3";
import { List, scratch } from "../../memory";
import { Body } from "../../state/body";
import { Island } from "../../state/island";
import { SoftBody } from "../../state/soft-body";

const MOST_GROUPS = 64;

const value = v3.vec3();

@unmanaged
export class ModeGroup {
  public bodies: List<Body>;
  /** Of all of them, about their common centre of mass. */
  public massTerm: f64;
  public inertiaTerm: Mat3;

  /** Writes those, and each body's `modeOffset`. A step does not say where a rigid body is, so those have none. */
  public measure(): void {
    const centre = v3.clear(value);
    this.massTerm = 0;
    for (let index = 0; index < this.bodies.length; index++) {
      const body = this.bodies[index];
      this.massTerm += body.massTerm;
      v3.addScaled(centre, this.placeOf(body), body.massTerm);
    }
    m3.clear(this.inertiaTerm);
    for (let index = 0; index < this.bodies.length; index++) {
      const body = this.bodies[index];
      const offset = v3.addScaled(body.modeOffset, centre, -1 / this.massTerm);
      m3.addIdentity(m3.addScaled(this.inertiaTerm, body.inertiaTerm, 1), body.massTerm * v3.dot(offset, offset));
      m3.addOuter(this.inertiaTerm, offset, offset, -body.massTerm);
    }
  }

  /** From the first body's centre, to `modeOffset`. */
  private placeOf(body: Body): Vec3 {
    const own = changetype<SoftBody>(body);
    const first = changetype<SoftBody>(this.bodies[0]);
    if (body.isRigid) return v3.clear(body.modeOffset);
    v3.subtract(body.modeOffset, own.input.origin, first.input.origin);
    return v3.addScaled(v3.addScaled(body.modeOffset, own.endCentre, 1), first.endCentre, -1);
  }
}

/** Gives each free body its `modeIndex`, and each pinned one −1. */
export function groupFreeBodies(island: Island): List<ModeGroup> {
  const groups = scratch.list<ModeGroup>();
  const softs = scratch.list<Body>();
  for (let index = 0; index < island.softs.length; index++) {
    island.softs[index].modeIndex = -1;
    if (island.softs[index].pinnedCount === 0) softs.push(island.softs[index]);
  }
  const rigids = changetype<List<Body>>(island.rigids);
  share(groups, softs, MOST_GROUPS - min(rigids.length, MOST_GROUPS / 2));
  share(groups, rigids, MOST_GROUPS - groups.length);
  return groups;
}

function share(groups: List<ModeGroup>, bodies: List<Body>, room: i32): void {
  const first = groups.length;
  for (let index = 0; index < bodies.length; index++) {
    const body = bodies[index];
    body.modeIndex = first + (index * min(room, bodies.length)) / bodies.length;
    body.modeOffset = scratch.doubles(3);
    if (body.modeIndex === groups.length) {
      const group = scratch.make<ModeGroup>();
      group.bodies = scratch.list<Body>();
      group.inertiaTerm = scratch.doubles(9);
      groups.push(group);
    }
    groups[body.modeIndex].bodies.push(body);
  }
}
