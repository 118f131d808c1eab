// Solves an island for its contact forces, as a rigid-body engine does, with each body's implicit matrix in place of its
// mass. Each pass sweeps the contacts, and then evaluates again only the bodies that this has moved.
import { noiseOf } from "../../assemble/batch-elasticity";
import { Contact } from "../../assemble/contact";
import { endPositions, findEndCentre, moveRigidly } from "../../integrate/motion";
import { addWrench, combine, multiplySparse } from "../../math/field";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { Doubles, List, scratch, Span } from "../../memory";
import { Tuning } from "../../shared";
import { RESIDUAL } from "../../state/body";
import { Island } from "../../state/island";
import { SoftBody } from "../../state/soft-body";
import { Compliance } from "./compliance";
import { ContactConstraint } from "./contact-constraint";
import { errorOf, settleForces, sweepCount } from "./sweeps";

/** A body is evaluated again when its error is this share of its part of what the pass aims for. It must be below 1. */
const MOVED_SHARE: f64 = 0.5;

@unmanaged
export class ForceSolver {
  private island: Island;
  /** By the bodies' places in the island. */
  private compliances: List<Compliance>;
  private constraints: List<ContactConstraint>;
  /** By the contacts' places. Only one that has touched has any. */
  private constraintOf: Span<ContactConstraint | null>;

  /** Returns false, with the bodies back at their first guess, if it ends too far from an answer to be safe. */
  public static solve(island: Island): bool {
    const own = scratch.make<ForceSolver>();
    const softs = island.softs;
    const guesses = scratch.span<Doubles>(softs.length);
    const energies = scratch.doubles(softs.length);
    own.island = island;
    own.compliances = scratch.list<Compliance>();
    own.constraints = scratch.list<ContactConstraint>();
    own.constraintOf = scratch.span<ContactConstraint | null>(island.contacts.length);
    for (let index = 0; index < softs.length; index++) {
      const body = softs[index];
      guesses[index] = scratch.doubles(body.size);
      guesses[index].copy(body.step, body.size);
      energies[index] = body.energy;
      own.compliances.push(Compliance.ofSolid(body, body.restInverse!, island.step.h));
    }
    for (let index = 0; index < island.rigids.length; index++)
      own.compliances.push(Compliance.ofRigid(island.rigids[index]));
    own.iterate();
    const isSafe = island.input.error <= island.input.unsafeError;
    if (isSafe) own.finish();
    for (let index = 0; !isSafe && index < softs.length; index++) {
      softs[index].step.copy(guesses[index], softs[index].size);
      softs[index].energy = energies[index];
    }
    return isSafe;
  }

  private iterate(): void {
    const island = this.island;
    const result = island.input;
    let massTerm: f64 = 0;
    let target = Tuning.NEGLIGIBLE_SHARE * result.limit;
    for (let index = 0; index < island.softs.length; index++) {
      massTerm += island.softs[index].massTerm;
      target += noiseOf(island.softs[index]);
    }
    while (true) {
      this.followBodies();
      const unsettled = settleForces(this.compliances, this.constraints, target);
      const error = errorOf(this.compliances);
      result.iterations++;
      result.linearIterations += sweepCount;
      result.error = error + unsettled;
      if (result.error <= target || !isFinite(result.error)) return;
      // However small the error begins, it must fall, so that a body at rest converges fully.
      if (result.iterations === 1) target = max(min(Tuning.LOOSEST_FORCING * error, result.limit), target);
      const budgets = result.error > result.unsafeError ? i32(Tuning.UNSAFE_BUDGETS) : 1;
      if (result.iterations >= budgets * island.step.newtonIterations) return;
      if (result.linearIterations >= budgets * island.step.linearIterations) return;
      const least = (MOVED_SHARE * max(target, Tuning.LOOSEST_FORCING * error)) / massTerm;
      for (let index = 0; index < island.softs.length; index++)
        if (this.compliances[index].error > least * island.softs[index].massTerm) this.compliances[index].relinearise();
    }
  }

  /** Measures the contacts of the bodies that have moved, and takes in those that have come to touch. */
  private followBodies(): void {
    const contacts = this.island.contacts;
    const compliances = this.compliances;
    for (let index = 0; index < contacts.length; index++) {
      const contact = contacts[index];
      const far = contact.entries[contact.entryCount - 1].body;
      if (!compliances[contact.entries[0].body.index].hasMoved && !compliances[far.index].hasMoved) continue;
      contact.measure();
      const known = this.constraintOf[index];
      if (known) known.follow();
      else if (isTouching(contact)) {
        const constraint = ContactConstraint.create(contact, compliances);
        this.constraintOf[index] = constraint;
        this.constraints.push(constraint);
      }
    }
    for (let index = 0; index < compliances.length; index++) {
      compliances[index].hasMoved = false;
      compliances[index].knownTerms = compliances[index].termCount;
    }
  }

  private finish(): void {
    const island = this.island;
    const contacts = island.contacts;
    const constraints = this.constraints;
    for (let index = 0; index < island.bodies.length; index++) {
      this.compliances[index].giveWay();
      island.bodies[index].residual = scratch.doubles(island.bodies[index].size);
    }
    for (let index = 0; index < constraints.length; index++) {
      constraints[index].report();
      constraints[index].contact.scatter(RESIDUAL, constraints[index].contact.force);
    }
    for (let index = 0; index < island.softs.length; index++)
      if (island.softs[index].pinnedCount === 0) balance(island.softs[index]);
    for (let index = 0; index < contacts.length; index++) {
      const constraint = this.constraintOf[index];
      contacts[index].measure();
      if (constraint) constraint.rewind();
      else v3.clear(contacts[index].law.shear);
    }
  }
}

function isTouching(contact: Contact): bool {
  return (
    contact.pair.modulus > 0 && (contact.law.depth(contact.values) > 0 || v3.dot(contact.force, contact.force) > 0)
  );
}

/**
 * Moves a free body rigidly until its inertia takes exactly the contacts' forces, which are in `residual`. Those are
 * equal and opposite, so the island keeps its momentum however far it is from its answer, and however large it is.
 */
function balance(body: SoftBody): void {
  const wrench = scratch.doubles(6);
  combine(body.spare, body.predicted, body.step, -1, body.size);
  const inertial = multiplySparse(scratch.doubles(body.size), body.model.mass, body.spare, body.inertia);
  combine(body.residual, body.residual, inertial, 1, body.size);
  findEndCentre(body);
  addWrench(wrench, body.residual, endPositions(body), body.endCentre, body.nodeCount);
  const turn = m3.apply(wrench.from(3), m3.invert(scratch.doubles(9), body.inertiaTerm), wrench.from(3));
  moveRigidly(body, v3.scale(wrench, wrench, 1 / body.massTerm), turn);
}
