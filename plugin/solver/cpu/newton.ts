import { combine, dot, isBelow } from "../../math/field";
import { Tuning } from "../settings";
import type { Convergence, Step } from "../step";
import { judge, type Tolerance } from "../tolerance";
import { Field, type Body } from "./body";
import { updateCaps, type Contact } from "./contact";
import type { IslandParts } from "./island-parts";
import { probes, type Link } from "./link";
import { Preconditioner } from "./preconditioner";
import type { SoftBody } from "./soft-body";
import type { ThinBody } from "./thin-body";

const [changes, forces] = [probes(), probes()];

/** Minimises one island's Φ (paper, section 7) by Newton's method, with conjugate gradients inside. */
export class NewtonSolver {
  private readonly bodies: readonly Body[];
  private readonly softs: readonly SoftBody[];
  private readonly thins: readonly ThinBody[];
  private readonly rigids: readonly Body[];
  private readonly links: readonly Link[];
  private readonly contacts: readonly Contact[];
  private readonly preconditioner: Preconditioner;
  private linearIterations = 0;
  private shift = 0;

  public constructor(parts: IslandParts) {
    ({ bodies: this.bodies, softs: this.softs, thins: this.thins } = parts);
    ({ rigids: this.rigids, links: this.links, contacts: this.contacts } = parts);
    this.preconditioner = new Preconditioner(parts);
  }

  /** Solves the island that the parts are now of. */
  public solve(result: Convergence, tolerance: Tolerance, { effort, timing: { h } }: Step): void {
    const { limit, aim } = tolerance;
    this.linearIterations = this.shift = 0;
    this.preconditioner.begin();
    for (const body of this.softs) body.evaluateGuess(h);
    for (const body of this.rigids) body.evaluate();
    let newtonIterations = 0;
    let error: number;
    let length = 0;
    for (;;) {
      const capShare = Math.min(Tuning.CAP_DECAY ** (newtonIterations - Tuning.FULL_CAP_UPDATES), 1);
      this.linearise(length > 0 ? capShare : 0, length === 1);
      this.preconditioner.update(newtonIterations === 0);
      error = this.preconditioner.apply();
      if (!(error > (newtonIterations > 0 ? limit : Tuning.NEGLIGIBLE_SHARE * limit))) break;
      const budgets = error > Tuning.UNSAFE_ERROR * limit ? Tuning.UNSAFE_BUDGETS : 1;
      const allowed = budgets * effort.linearIterations;
      if (newtonIterations >= budgets * effort.newtonIterations || this.linearIterations >= allowed) break;
      newtonIterations++;
      const { shift } = this;
      length = this.findDirection(error, aim, allowed) ? this.searchLine() : 0;
      if (length === 1 && this.shift === shift) this.shift /= Tuning.SHIFT_GROWTH;
    }
    this.preconditioner.balanceMomentum();
    for (const contact of this.contacts) contact.settle();
    result.failed = !Number.isFinite(error);
    for (const { step } of this.bodies) result.failed ||= !isBelow(step, Tuning.MAX_SPEED * h);
    result.newtonIterations = newtonIterations;
    result.linearIterations = this.linearIterations;
    result.residual = error;
    judge(result, tolerance);
  }

  private linearise(capShare: number, wasWholeStep: boolean): void {
    for (const { residual, gradient } of this.bodies)
      for (let at = 0; at < residual.length; at++) residual[at] = -gradient[at];
    for (const link of this.links) link.measure(Field.step);
    if (capShare > 0) updateCaps(this.contacts, capShare);
    for (const link of this.links) {
      link.linearise(wasWholeStep);
      link.gradient(forces, link.values);
      link.scatter(Field.residual, forces, -1);
    }
    for (const body of this.softs) body.clearPinned(body.residual);
  }

  /** Conjugate gradients. Where the matrix proves indefinite it stops short, and may have found nothing. */
  private findDirection(firstError: number, aim: number, allowed: number): boolean {
    const { bodies } = this;
    const target = Math.min(Math.max(aim, Tuning.TIGHTEST_FORCING * firstError), Tuning.LOOSEST_FORCING * firstError);
    for (const body of bodies) {
      body.direction.fill(0);
      body.search.set(body.preconditioned);
    }
    for (const body of this.thins) body.response.fill(0);
    for (let iteration = 0, error = firstError; iteration < Tuning.LONGEST_LINEAR_SOLVE; iteration++) {
      this.linearIterations++;
      const curvature = this.multiply();
      if (!(curvature > 0)) {
        this.shift = Math.max(Tuning.FIRST_SHIFT, Tuning.SHIFT_GROWTH * this.shift);
        return iteration > 0;
      }
      for (const body of bodies) {
        combine(body.direction, body.direction, body.search, error / curvature);
        combine(body.residual, body.residual, body.product, -error / curvature);
      }
      for (const body of this.thins) combine(body.response, body.response, body.ownProduct, error / curvature);
      const next = this.preconditioner.apply();
      if (next <= target || this.linearIterations >= allowed) break;
      for (const { search, preconditioned } of bodies) combine(search, preconditioned, search, next / error);
      error = next;
    }
    return true;
  }

  private multiply(): number {
    for (const body of this.bodies) body.multiply(this.shift);
    for (const link of this.links) {
      if (!link.isActive) continue;
      link.multiply(forces, link.gather(changes, Field.search), this.shift === 0);
      link.scatter(Field.product, forces, 1);
    }
    let curvature = 0;
    for (const body of this.bodies) {
      body.clearPinned(body.product);
      curvature += dot(body.product, body.search);
    }
    return curvature;
  }

  /**
   * Goes by the slope of Φ, which f32 resolves long after Φ itself has drowned in rounding. The bodies' share of it is
   * interpolated, so that the kink where a contact closes is found without visiting any element. Returns the length.
   */
  private searchLine(): number {
    // Beams and shells go by their linear model.
    const thinStart = slopeOf(this.thins);
    let thinRise = 0;
    let length = 1;
    for (const body of this.thins) {
      thinRise += dot(body.response, body.direction);
      length = Math.min(length, Tuning.LARGEST_TURN / body.largestTurn);
    }
    for (const link of this.links) link.gather(link.changes, Field.direction);
    const start = slopeOf(this.bodies);
    const allowance = Tuning.SLOPE_SHARE * Math.abs(start + this.linkSlope(0));
    let taken = 0;
    let expected = -Infinity;
    for (let attempt = 0; attempt <= Tuning.BACKTRACKS; attempt++) {
      for (const body of this.bodies) {
        combine(body.step, body.step, body.direction, length - taken);
        body.evaluate(length);
      }
      taken = length;
      const end = slopeOf(this.bodies) - slopeOf(this.thins) + thinStart + length * thinRise;
      if (end + this.linkSlope(length) <= allowance || end - expected <= allowance) break;
      // A slope that has shot up is far from linear, and interpolating it would give far too short a step.
      let low = end - start > 8 * allowance ? length / 4 : 0;
      for (let bisection = 0; bisection < Tuning.BISECTIONS; bisection++) {
        const middle = (low + length) / 2;
        if (start + ((end - start) * middle) / taken + this.linkSlope(middle) <= 0) low = middle;
        else length = middle;
      }
      expected = Math.min(start + ((end - start) * length) / taken, start + 4 * allowance);
    }
    return taken;
  }

  private linkSlope(length: number): number {
    let sum = 0;
    for (const link of this.links) sum += link.slopeAt(length);
    return sum;
  }
}

function slopeOf(bodies: readonly Body[]): number {
  let sum = 0;
  for (const { gradient, direction } of bodies) sum += dot(gradient, direction);
  return sum;
}
