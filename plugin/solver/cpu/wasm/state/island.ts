import { Contact } from "../assemble/contact";
import { Row } from "../assemble/row";
import { List, scratch } from "../memory";
import { IslandStep, Step } from "../shared";
import { Body } from "./body";
import { RigidBody } from "./rigid-body";
import { SoftBody } from "./soft-body";

/** The bodies and the links that are being stepped together. The soft bodies come first among `bodies`. */
@unmanaged
export class Island {
  public step: Step;
  public input: IslandStep;
  public bodies: List<Body>;
  public softs: List<SoftBody>;
  public rigids: List<RigidBody>;
  public rows: List<Row>;
  public contacts: List<Contact>;

  public static create(step: Step, input: IslandStep): Island {
    const island = scratch.make<Island>();
    island.step = step;
    island.input = input;
    island.bodies = scratch.list<Body>();
    island.softs = scratch.list<SoftBody>();
    island.rigids = scratch.list<RigidBody>();
    island.rows = scratch.list<Row>();
    island.contacts = scratch.list<Contact>();
    return island;
  }

  public add(body: Body): void {
    body.index = this.bodies.length;
    this.bodies.push(body);
    if (body.isRigid) this.rigids.push(changetype<RigidBody>(body));
    else this.softs.push(changetype<SoftBody>(body));
  }
}
