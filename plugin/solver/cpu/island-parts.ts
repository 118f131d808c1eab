import { empty } from "../../collections";
import type { Body } from "./body";
import type { Contact } from "./contact";
import type { Link } from "./link";
import type { RigidBody } from "./rigid-body";
import type { Row } from "./row";
import { SoftBody } from "./soft-body";
import { ThinBody } from "./thin-body";

/** The bodies and the links of the island that is being solved, by kind. One island after another fills it. */
export class IslandParts {
  public readonly bodies: Body[] = [];
  public readonly softs: SoftBody[] = [];
  public readonly thins: ThinBody[] = [];
  public readonly rigids: RigidBody[] = [];
  public readonly links: Link[] = [];
  public readonly rows: Row[] = [];
  public readonly contacts: Contact[] = [];
  public usesModes = false;
  private readonly lists: unknown[][] = [
    this.bodies,
    this.softs,
    this.thins,
    this.rigids,
    this.links,
    this.rows,
    this.contacts,
  ];

  public clear(): void {
    for (const list of this.lists) empty(list);
  }

  public addBody(body: SoftBody | RigidBody): void {
    this.bodies.push(body);
    if (body instanceof SoftBody) this.softs.push(body);
    else this.rigids.push(body);
    if (body instanceof ThinBody) this.thins.push(body);
  }

  public addRow(row: Row): void {
    this.links.push(row);
    this.rows.push(row);
  }

  public addContact(contact: Contact): void {
    this.links.push(contact);
    this.contacts.push(contact);
  }
}
