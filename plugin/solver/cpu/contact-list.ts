import { ContactTuning } from "../../contact/settings";
import * as v3 from "../../math/vec3";
import { Tuning } from "../settings";
import type { Pair } from "../step";
import { Field } from "./body";
import { Contact } from "./contact";
import type { SoftBody } from "./soft-body";

/** Of the contact that is being made. */
export const [point, normal] = [v3.vec3(), v3.vec3()];

/** One body's contacts in a step, each with the history that it had in the last. */
export class ContactList {
  public contacts: Contact[] = [];
  public count = 0;
  private previous: Contact[] = [];
  private previousCount = 0;
  private cursor = 0;
  protected h = 0;

  public constructor(protected readonly body: SoftBody) {}

  /** The largest absorption among the pairs that the step found in an impact. */
  public get absorption(): number {
    let largest = 0;
    for (let first = 0, index = 0; first < this.count; first = index) {
      const { pair } = this.contacts[first];
      let now = 0;
      let before = 0;
      let approach = 0;
      for (; index < this.count && this.contacts[index].pair === pair; index++) {
        now += this.contacts[index].law.normalForce(this.contacts[index].values[0]);
        before += this.contacts[index].pastPressure;
        approach += this.contacts[index].pastApproach;
      }
      const least =
        ContactTuning.IMPACT_CHANGE * Math.max(now, before) + ContactTuning.IMPACT_ACCELERATION * pair.properties.mass;
      if (approach > 0 || Math.abs(now - before) > least) largest = Math.max(largest, pair.properties.absorption);
    }
    return largest;
  }

  /** See `DEEPEST_GUESS`. Call it when every body has found its contacts. */
  public retreatGuess(): void {
    const { model, step, pinnedNodes } = this.body;
    if (model.thin || pinnedNodes.length > 0) return;
    let deepest = Tuning.DEEPEST_GUESS * model.spacing;
    v3.set(normal, 0, 0, 0);
    for (let index = 0; index < this.count; index++) {
      const { pair, law, values } = this.contacts[index];
      if (pair.soft || pair.rigid || pair.properties.modulus === 0 || law.depth(values[0]) <= deepest) continue;
      deepest = law.depth(values[0]);
      v3.scale(normal, law.normal, deepest - model.spacing);
    }
    if (v3.length(normal) > 0) for (let node = 0; node < model.nodeCount; node++) v3.scatter(step, node, normal, 1);
  }

  /** Ends each contact's step, and reports the pairs that touch. */
  public finish(failed: boolean): number {
    if (failed) this.count = 0;
    let touching = 0;
    for (const { result } of this.body.input.pairs) result.count = 0;
    for (let first = 0, index = 0; first < this.count; first = index) {
      const { pair } = this.contacts[first];
      const touch = pair.result;
      v3.copy(touch.point, v3.set(touch.normal, 0, 0, 0));
      touch.force = 0;
      let total = 0;
      const wasTouching = this.wasTouching(first);
      for (; index < this.count && this.contacts[index].pair === pair; index++) {
        const contact = this.contacts[index];
        const { law, values } = contact;
        law.rewind(values[0]);
        law.pressure = law.normalForce(values[0]);
        contact.depth = law.depth(values[0]);
        if (wasTouching || law.pressure === 0) contact.approach = 0;
        if (contact.depth <= 0) continue;
        touch.count++;
        total += contact.depth;
        touch.force += contact.acted;
        v3.addScaled(touch.point, contact.point, contact.depth);
        v3.addScaled(touch.normal, law.normal, contact.depth);
      }
      touch.force = Math.max(touch.force, 0);
      v3.scale(touch.point, touch.point, 1 / total);
      v3.normalize(touch.normal, touch.normal);
      touching += touch.count;
    }
    return touching;
  }

  /** Whether the pair whose contacts begin at `first` bore any force in the last step. */
  private wasTouching(first: number): boolean {
    const { contacts } = this;
    for (let index = first; index < this.count && contacts[index].pair === contacts[first].pair; index++)
      if (contacts[index].pastPressure > 0) return true;
    return false;
  }

  protected begin(h: number): void {
    const { previous } = this;
    this.previous = this.contacts;
    this.contacts = previous;
    this.previousCount = this.count;
    this.count = this.cursor = 0;
    this.h = h;
  }

  protected get margin(): number {
    return ContactTuning.MARGIN * this.body.model.spacing;
  }

  protected open(): Contact {
    const contact = (this.contacts[this.count] ??= new Contact());
    contact.entryCount = 0;
    v3.set(contact.base[0], 0, 0, 0);
    return contact;
  }

  /** Keeps the contact, with `normal` and at `point`, unless it is expected to stay clear. */
  protected close(contact: Contact, pair: Pair, candidate: number, gap: number, area: number, radius: number): void {
    const { law } = contact;
    contact.measure(Field.step);
    if (gap + Math.min(v3.dot(normal, contact.values[0]), 0) > this.margin) return;
    const past = this.pastOf(pair, candidate);
    law.pressure = contact.pastPressure = past?.law.pressure ?? 0;
    law.configure(pair.properties, area, radius, this.h);
    const sunk = Math.min(past?.depth ?? 0, pair.properties.give > 0 && radius === 0 ? law.loadedDepth : Infinity);
    // Only the overlap that the spring had earned pushes back at once. The rest is let go slowly.
    const ease = Math.max(1 - law.pressure / (ContactTuning.RELEASE_ACCELERATION * pair.properties.mass), 0);
    const earned = Math.max(sunk, 0) + ease * ContactTuning.RELEASE_RATE * this.body.model.spacing * this.h;
    contact.pastApproach = past?.approach ?? 0;
    law.gap = Math.max(gap, -earned) - this.h * reboundOf(pair, contact.pastApproach);
    const approach = -v3.dot(normal, contact.values[0]) / this.h;
    contact.approach = approach > ContactTuning.REBOUND_SPEED ? approach : 0;
    v3.copy(law.normal, normal);

    law.blendFriction(pair.properties, contact.values[0]);

    if (past) {
      v3.reject(law.shear, past.law.shear, normal);
      v3.copy(law.slip, past.law.slip);
    } else v3.copy(law.slip, v3.set(law.shear, 0, 0, 0));
    v3.copy(contact.point, point);
    contact.pair = pair;
    contact.pairId = pair.id;
    contact.candidate = candidate;
    this.count++;
  }

  /** Contacts are always found in the same order, so one pass through the last step's list serves them all. */
  protected pastOf({ id }: Pair, candidate: number): Contact | undefined {
    for (; this.cursor < this.previousCount; this.cursor++) {
      const past = this.previous[this.cursor];
      const order = past.pairId - id || past.candidate - candidate;
      if (order >= 0) return order === 0 ? past : undefined;
    }
    return undefined;
  }
}

function reboundOf({ properties }: Pair, approach: number): number {
  return Math.max(Math.min(properties.rebound * approach, approach - ContactTuning.REBOUND_SPEED), 0);
}
