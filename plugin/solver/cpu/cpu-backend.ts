import { empty, obtain } from "../../collections";
import type { Backend } from "../backend";
import type { BodyModel } from "../body-model";
import { copyMotion } from "../motion";
import {
  isSoft,
  type Island,
  type Key,
  type NodeState,
  type RigidStep,
  type RowStep,
  type SoftStep,
  type Step,
  type Term,
} from "../step";
import { toleranceOf, usesModes } from "../tolerance";
import { ContactFinder } from "./detection";
import { IslandParts } from "./island-parts";
import { NewtonSolver } from "./newton";
import { RigidBody } from "./rigid-body";
import { Row } from "./row";
import { SoftBody } from "./soft-body";
import { ThinBody } from "./thin-body";

interface Soft {
  readonly body: SoftBody;
  readonly contacts: ContactFinder;
  readonly positions: { readonly host: Float64Array };
}

/** The solver in f64, on the calling thread. */
export class CpuBackend implements Backend {
  public readonly name = "cpu";
  public readonly reportsLate = false;
  public readonly dispatches = 0;
  public readonly gpuBytes = 0;
  private readonly softs = new Map<Key, Soft>();
  private readonly rigids = new Map<Key, RigidBody>();
  private readonly rows = new Map<Key, Row>();
  private readonly parts = new IslandParts();
  private readonly solver = new NewtonSolver(this.parts);
  /** Those of the island that is being solved. */
  private readonly finders: ContactFinder[] = [];

  public prepare(): undefined {
    return undefined;
  }

  public write(key: Key, model: BodyModel, state: NodeState): void {
    this.softs.get(key)?.body.dispose();
    const body = model.thin ? new ThinBody(model, model.thin, state) : new SoftBody(model, state);
    this.softs.set(key, { body, contacts: new ContactFinder(body), positions: { host: body.positions } });
  }

  public edit(input: SoftStep): void {
    this.softOf(input.key).body.edit(input);
  }

  public read(key: Key): NodeState {
    return this.softOf(key).body.read();
  }

  public step(step: Step): undefined {
    for (const island of step.islands) this.solve(island, step);
    this.parts.clear();
    empty(this.finders);
    step.isReported = true;
  }

  public positionsOf(key: Key): { host: Float64Array } {
    return this.softOf(key).positions;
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
    const { parts, finders } = this;
    this.begin(island, step);
    for (const finder of finders) finder.retreatGuess();
    this.solver.solve(island.result, toleranceOf(island, step), step);
    const { failed } = island.result;

    let absorption = 0;
    if (!failed && timing.carry !== 0) {
      for (const row of parts.rows) if (row.isInImpact) absorption = 1;
      for (const finder of finders) absorption = Math.max(absorption, finder.absorption);
    }
    for (let index = 0; index < finders.length; index++) {
      const body = parts.softs[index];
      body.finish(timing, failed, absorption);
      copyMotion(body.input.result, body.motion);
      body.input.result.contactCount = finders[index].finish(failed);
    }
    for (const input of island.rigids)
      this.rigidOf(input).finish(input, timing, failed, absorption, island.softs[0].gravity);
    for (const row of parts.rows) row.finish(failed);
  }

  /** Starts each body's step, and gathers the island's parts. */
  private begin(island: Island, { timing }: Step): void {
    const { parts, finders } = this;
    parts.clear();
    parts.usesModes = usesModes(island);
    empty(finders);
    for (const input of island.softs) {
      const { body, contacts } = this.softOf(input.key);
      body.begin(input, timing);
      parts.addBody(body);
      finders.push(contacts);
    }
    for (const input of island.rigids) {
      const body = this.rigidOf(input);
      body.begin(input, timing);
      parts.addBody(body);
    }
    for (const input of island.rows) {
      const row = this.rowOf(input);
      const grip = input.grip
        ? Math.max(-input.grip.friction * this.rowOf(input.grip.row).multiplier, (input.lower - input.upper) / 2)
        : 0;
      row.begin(input, this.ownerOf, grip);
      parts.addRow(row);
    }
    for (const finder of finders) {
      finder.detect(timing.h, this.bodyOf, this.rigidOf);
      for (let index = 0; index < finder.count; index++) parts.addContact(finder.contacts[index]);
    }
  }

  private readonly bodyOf = ({ key }: SoftStep): SoftBody => this.softOf(key).body;

  private readonly ownerOf = ({ body }: Term): SoftBody | RigidBody =>
    isSoft(body) ? this.bodyOf(body) : this.rigidOf(body);

  private softOf(key: Key): Soft {
    return this.softs.get(key) as Soft;
  }

  private readonly rigidOf = ({ key }: RigidStep): RigidBody => obtain(this.rigids, key, () => new RigidBody());

  private rowOf({ key }: RowStep): Row {
    return obtain(this.rows, key, () => new Row());
  }
}
