// How one body yields to forces. With its matrix as L·Lᵀ, a force f is kept as L⁻¹·f, and moves the body by L⁻ᵀ of that.
// A force on one node then has few entries, and the work of one force along the motion from another is their dot product.
import { BatchElasticity } from "../../assemble/batch-elasticity";
import { preferRigidGuess } from "../../integrate/predict";
import { invertRoot } from "../../math/dense";
import * as m3 from "../../math/mat3";
import { blend, inner, laneOf, mul, narrow } from "../../math/quad";
import { plus, setLane, splat, sum, widen } from "../../math/quad";
import * as v3 from "../../math/vec3";
import { Doubles, Quads, scratch, Span } from "../../memory";
import { Body } from "../../state/body";
import { RigidBody } from "../../state/rigid-body";
import { SoftBody } from "../../state/soft-body";
import { RestInverse } from "./rest-inverse";

/** Quads of four terms each, by which a body's compliance may differ from that at rest. Then it starts again. */
export const TERM_QUADS = 6;
/** Each BFGS update adds one term and takes one away. */
export const SIGNS = f32x4(1, -1, 1, -1);
/** One move gives a body at most this share of μ·V in energy. Beyond it, its compliance says little. */
const LARGEST_MOVE: f64 = 0.02;
/** A move is taken back in part when the forces against it rise to this many times those behind it. */
const MOST_OVERSHOOT: f64 = 1.5;
const BACKTRACKS = 4;
/** One update takes the stiffness along a move down to no less than this share. Less lets a buckling body run away. */
const LEAST_STIFFENING: f64 = 0.6;
/** The terms are f32, and where they cancel all but this share of the compliance at rest, it is rounding. */
const LEAST_COMPLIANCE: f64 = 0.01;

const value = v3.vec3();

@unmanaged
export class Compliance {
  public body: Body;
  /** Of a solid. */
  public inverse: RestInverse | null;
  /** L⁻¹ is this times the inverse's own. */
  public scale: f64;
  /** Of a rigid body: L⁻¹ of its two blocks. */
  public roots: Doubles;
  /** The quads of each vector. */
  public count: i32;
  /** The forces that are out of balance at the body's `step`: those of the contacts, less its own `gradient`. */
  public load: Quads;
  private gradient: Quads;
  /** The compliance is I + Σ ±u·uᵀ over so many `terms`, and `termLoads` holds ±u·`load` for each. */
  public termCount: i32;
  public terms: Span<Quads>;
  public termLoads: Quads;
  /** rᵀ·A⁻¹·r of the `load`, when it was last measured. */
  public error: f64;
  /** Sums the energy of every change of its load, so that a contact can tell whether it is worth another look. */
  public disturbance: f64;
  /** Whether it has moved since the contacts were measured, and how many of its terms they have taken up. */
  public hasMoved: bool;
  public knownTerms: i32;
  /** The load and the terms' loads before the last sweep, and the way that they have been going. */
  private earlier: Quads;
  private trend: Quads;
  private disturbanceBefore: f64;
  private elasticity: BatchElasticity;
  private motion: Quads;
  private change: Quads;
  private nodal: Quads;

  public static ofRigid(body: RigidBody): Compliance {
    const own = Compliance.create(body, 2);
    own.roots = scratch.doubles(18);
    for (let node = 0; node < 2; node++) {
      const root = invertRoot(m3.copy(m3.at(own.roots, node), m3.at(body.diagonal, node)));
      v3.subtract(value, v3.at(body.predicted, node), v3.at(body.step, node));
      own.load[node] = narrow(m3.apply(value, root, m3.apply(value, m3.at(body.diagonal, node), value)));
    }
    return own;
  }

  public static ofSolid(body: SoftBody, inverse: RestInverse, h: f64): Compliance {
    const own = Compliance.create(body, inverse.pattern.count);
    const startEnergy = body.energy;
    own.inverse = inverse;
    own.elasticity = BatchElasticity.create(body, false);
    own.scale = 1 / sqrt(body.inertia);
    own.gradient = scratch.quads(own.count);
    own.change = scratch.quads(own.count);
    own.nodal = scratch.quads(body.nodeCount);
    own.terms = scratch.span<Quads>(4 * TERM_QUADS);
    own.evaluate(own.gradient);
    if (preferRigidGuess(body, startEnergy, h)) own.evaluate(own.gradient);
    blend(own.load, 0, own.load, -1, own.gradient, own.count);
    return own;
  }

  private static create(body: Body, count: i32): Compliance {
    const own = scratch.make<Compliance>();
    own.body = body;
    own.count = count;
    own.hasMoved = true;
    own.load = scratch.quads(count + TERM_QUADS);
    own.termLoads = own.load.from(count);
    own.earlier = scratch.quads(count + TERM_QUADS);
    own.trend = scratch.quads(count + TERM_QUADS);
    own.motion = scratch.quads(count);
    return own;
  }

  /** Call it before the first of a run of sweeps. */
  public beginSweeps(): void {
    this.earlier.copy(this.load, this.count + TERM_QUADS);
    this.trend.clear(this.count + TERM_QUADS);
    this.error = this.energyOf(this.load);
    this.disturbanceBefore = this.disturbance;
  }

  /** Takes up what a sweep has done to the load, and returns the energy of that. */
  public endSweep(): f64 {
    if (this.disturbance === this.disturbanceBefore) return 0;
    this.error = this.energyOf(this.load);
    blend(this.earlier, 1, this.load, -1, this.earlier, this.count + TERM_QUADS);
    return this.energyOf(this.earlier);
  }

  /** Carries the load on along its trend, as each contact does its force. */
  public extrapolate(share: f64): void {
    const size = this.count + TERM_QUADS;
    const isChanged = this.disturbance !== this.disturbanceBefore;
    blend(this.load, 1, this.load, share, this.trend, size);
    blend(this.trend, share, this.trend, isChanged ? 1 : 0, this.earlier, size);
    this.earlier.copy(this.load, size);
    this.disturbanceBefore = this.disturbance;
  }

  /** Of a load that is followed by its terms' loads. */
  private energyOf(load: Quads): f64 {
    let terms = f32x4.splat(0);
    for (let at = 0, own = load.from(this.count); 4 * at < this.termCount; at++)
      terms = plus(terms, SIGNS, mul(own[at], own[at]));
    const atRest = inner(load, load, this.count);
    return max(atRest + sum(terms), LEAST_COMPLIANCE * atRest);
  }

  /** Moves the body as far as its load would take it. */
  public giveWay(): void {
    this.findMotion();
    this.move(this.inverse ? this.trustedLength : 1);
  }

  /** The share of a solid's motion that its compliance can answer for. */
  private get trustedLength(): f64 {
    const body = changetype<SoftBody>(this.body);
    return min(sqrt((LARGEST_MOVE * body.mu * body.model.volume) / this.error), 1);
  }

  private findMotion(): void {
    this.motion.copy(this.load, this.count);
    for (let term = 0; term < this.termCount; term++)
      blend(this.motion, 1, this.motion, laneOf(this.termLoads, term >> 2, term & 3), this.terms[term], this.count);
  }

  /** `giveWay` for a solid, which is then evaluated again. What its forces did on the way corrects its compliance. */
  public relinearise(): void {
    const count = this.count;
    const change = this.change;
    let length = this.trustedLength;
    let overshoot: f64;
    this.findMotion();
    this.move(length);
    const descent = inner(this.motion, this.load, count);
    for (let attempt = 0; ; attempt++) {
      this.evaluate(change);
      blend(change, 1, change, -1, this.gradient, count);
      overshoot = inner(change, this.motion, count) / descent;
      if (overshoot <= MOST_OVERSHOOT || attempt === BACKTRACKS) break;
      // Between the secant's root and a parabola's, because a crushed element stiffens faster than linearly.
      const shorter = length * max(sqrt(sqrt(overshoot)) / overshoot, 0.25);
      this.move(shorter - length);
      length = shorter;
    }
    blend(this.gradient, 1, this.gradient, 1, change, count);
    // Powell's damping, which keeps the compliance positive.
    const stiffening = overshoot / length;
    const trust = stiffening < LEAST_STIFFENING ? (1 - LEAST_STIFFENING) / (1 - stiffening) : 1;
    blend(this.nodal, trust, change, (1 - trust) * length, this.load, count);
    blend(this.load, 1, this.load, -1, change, count);
    blend(this.motion, length, this.motion, 0, this.motion, count);
    this.learn(this.motion, this.nodal);
    this.termLoads.clear(TERM_QUADS);
    for (let term = 0; term < this.termCount; term++)
      setLane(this.termLoads, term >> 2, term & 3, signOf(term) * inner(this.terms[term], this.load, count));
    this.hasMoved = true;
    this.disturbance += this.error + this.energyOf(this.load);
  }

  /** The BFGS update that makes `motion` the answer to `force`. */
  private learn(motion: Quads, force: Quads): void {
    const count = this.count;
    if (this.termCount === 4 * TERM_QUADS) this.termCount = this.knownTerms = 0;
    const added = scratch.quads(count);
    const expected = scratch.quads(count);
    expected.copy(force, count);
    for (let term = 0; term < this.termCount; term++)
      blend(expected, 1, expected, signOf(term) * inner(this.terms[term], force, count), this.terms[term], count);
    const work = inner(motion, force, count);
    const root = sqrt(work + inner(expected, force, count));
    if (!(work > 0 && root < Infinity)) return;
    blend(added, root / work, motion, -1 / root, expected, count);
    blend(expected, 1 / root, expected, 0, expected, count);
    this.terms[this.termCount++] = added;
    this.terms[this.termCount++] = expected;
  }

  /** Adds `length` times `motion` to the body's step. */
  private move(length: f64): void {
    const inverse = this.inverse;
    const step = this.body.step;
    if (!inverse) {
      for (let node = 0; node < 2; node++) {
        m3.applyTranspose(value, m3.at(this.roots, node), widen(value, this.motion[node]));
        v3.addScaled(v3.at(step, node), value, length);
      }
      return;
    }
    const frames = changetype<SoftBody>(this.body).frames!;
    const nodes = inverse.pattern.nodes;
    const nodal = this.nodal;
    nodal.copy(this.motion, this.count);
    inverse.solveUpper(nodal);
    for (let column = 0; column < this.count; column++)
      v3.addScaled(
        v3.at(step, nodes[column]),
        widen(value, frames.turn(nodes[column], nodal[column])),
        length * this.scale,
      );
  }

  /** Writes L⁻¹ times the gradient of the body's own inertia, elasticity and viscosity. */
  private evaluate(out: Quads): void {
    const body = changetype<SoftBody>(this.body);
    const inverse = this.inverse!;
    const forces = this.elasticity.evaluate();
    const posed = body.posed;
    const frames = body.frames!;
    const nodes = inverse.pattern.nodes;
    const scale = splat(this.scale);
    for (let column = 0; column < this.count; column++) {
      const force = mul(forces[nodes[column]], scale);
      out[column] = frames.turnBack(nodes[column], posed ? posed.frames.turn(nodes[column], force) : force);
    }
    inverse.solveLower(out);
  }
}

function signOf(term: i32): f64 {
  return term & 1 ? -1 : 1;
}
