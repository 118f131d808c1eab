import { obtain } from "../../collections";
import type { Backend } from "../backend";
import type { BodyModel } from "../body-model";
import {
  isSoft,
  type Island,
  type Key,
  type NodeState,
  type RigidStep,
  type RowStep,
  type SoftStep,
  type Step,
} from "../step";
import { toleranceOf, usesModes } from "../tolerance";

import { ContactFinder } from "./detection";
import type { Link } from "./link";
import { NewtonSolver } from "./newton";
import { RigidBody } from "./rigid-body";
import { Row } from "./row";
import { SoftBody } from "./soft-body";
import { ThinBody } from "./thin-body";

interface Soft {
  readonly body: SoftBody;
  readonly contacts: ContactFinder;
}

/** The solver in f64, on the calling thread. */
export class CpuBackend implements Backend {
  public readonly name = "cpu";
  public readonly dispatches = 0;
  public readonly gpuBytes = 0;
  private readonly softs = new Map<Key, Soft>();
  private readonly rigids = new Map<Key, RigidBody>();
  private readonly rows = new Map<Key, Row>();

  public prepare(): undefined {
    return undefined;
  }

  public write(key: Key, model: BodyModel, state: NodeState): void {
    this.softs.get(key)?.body.dispose();
    const body = model.thin ? new ThinBody(model, model.thin, state) : new SoftBody(model, state);
    this.softs.set(key, { body, contacts: new ContactFinder(body) });
  }

  public edit(input: SoftStep): void {
    this.softOf(input.key).body.edit(input);
  }

  public read(key: Key): NodeState {
    return this.softOf(key).body.read();
  }

  public step(step: Step): undefined {
    for (const island of step.islands) this.solve(island, step);
  }

  public positionsOf(key: Key): { host: Float64Array } {
    return { host: this.softOf(key).body.positions };
  }

  public release(key: Key): void {
    this.softs.get(key)?.body.dispose();
    for (const states of [this.softs, this.rigids, this.rows]) states.delete(key);
  }

  public dispose(): void {
    for (const { body } of this.softs.values()) body.dispose();
    for (const states of [this.softs, this.rigids, this.rows]) states.clear();
  }

  private solve(island: Island, step: Step): void {
    const { timing } = step;
    const bodyOf = (input: SoftStep): SoftBody => this.softOf(input.key).body;
    const softs = island.softs.map(({ key }) => this.softOf(key));
    const rigids = island.rigids.map(this.rigidOf);
    island.softs.forEach((input) => bodyOf(input).begin(input, timing));
    island.rigids.forEach((input, index) => rigids[index].begin(input, timing));

    const rows = island.rows.map((input) => {
      const row = this.rowOf(input);
      const grip = input.grip
        ? Math.max(-input.grip.friction * this.rowOf(input.grip.row).multiplier, (input.lower - input.upper) / 2)
        : 0;
      row.begin(input, ({ body }) => (isSoft(body) ? bodyOf(body) : this.rigidOf(body)), grip);
      return row;
    });
    const links: Link[] = [...rows];
    for (const { body, contacts } of softs) {
      body.coarse.age++;
      contacts.detect(timing.h, bodyOf, this.rigidOf);
      for (let index = 0; index < contacts.count; index++) links.push(contacts.contacts[index]);
    }

    for (const { contacts } of softs) contacts.retreatGuess();
    const solver = new NewtonSolver(island.softs.map(bodyOf), rigids, links, step.effort, usesModes(island));
    const { failed } = (island.result = solver.solve(toleranceOf(island, step), timing.h));

    const stopped = rows.some((row) => row.isInImpact) ? 1 : 0;
    const absorption =
      failed || timing.carry === 0 ? 0 : Math.max(stopped, ...softs.map(({ contacts }) => contacts.absorption));
    for (const { body, contacts } of softs) {
      body.finish(timing, failed, absorption);
      body.input.result = { ...body.motion, contactCount: contacts.finish(failed), droppedContacts: 0 };
    }
    island.rigids.forEach((input, index) =>
      rigids[index].finish(input, timing, failed, absorption, island.softs[0].gravity),
    );
    for (const row of rows) row.finish(failed);
  }

  private softOf(key: Key): Soft {
    return this.softs.get(key) as Soft;
  }

  private readonly rigidOf = ({ key }: RigidStep): RigidBody => obtain(this.rigids, key, () => new RigidBody());

  private rowOf({ key }: RowStep): Row {
    return obtain(this.rows, key, () => new Row());
  }
}
