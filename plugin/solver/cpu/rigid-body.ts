import * as m3 from "../../math/mat3";
import * as rotation from "../../math/rotation";
import * as v3 from "../../math/vec3";
import { fallingShare, sharedPart, type Timing } from "../integrator";
import type { RigidStep } from "../step";
import { Body } from "./body";

const [block, swing, spin] = [m3.mat3(), m3.mat3(), m3.mat3()];

const value = v3.vec3();

/** Turns `out` further, in world space. */
function turnBy(out: m3.Mat3, turn: v3.Numbers): m3.Mat3 {
  return m3.load(out, m3.multiply(block, rotation.fromVector(swing, turn), out), 0);
}

/** Node 0 is the translation away from Havok's copy, and node 1 the turn. */
export class RigidBody extends Body {
  /** These map an arm of Havok's copy at the step's end to the offset of its tip at the start, and to the solver's arm. */
  public readonly startShift = m3.mat3();
  public readonly endTurn = m3.mat3(1);
  /** The turn's step if nothing acts on the body, with which `endTurn` is exact. */
  public readonly guess = v3.vec3();
  private readonly earlierChanges = new Float64Array(6);
  /** A 3×3 block for each node: its own, and the inverse of that with what its links add. */
  private readonly diagonal = new Float64Array(18);
  private readonly inverseDiagonal = new Float64Array(18);

  public constructor() {
    super(2);
  }

  public begin({ mass, inertia, turn, delivered }: RigidStep, timing: Timing): void {
    v3.scatter(this.displacements, 0, delivered.displacement, -1);
    for (let at = 0; at < 6; at++) this.velocities[at] -= delivered.velocity[at];
    this.predict(timing, timing.rigidStep);
    for (let at = 0; at < 6; at++)
      this.step[at] = this.predicted[at] + (1 - timing.carry) * timing.rigidStep * this.steadyChange(at);
    this.orient(timing.h, turn, delivered.displacement);
    const scale = 1 / (timing.rigidStep * timing.implicitStep);
    this.massTerm = mass * scale;
    m3.addScaled(m3.clear(this.inertiaTerm), inertia, scale);
    m3.store(this.diagonal, 0, m3.addIdentity(m3.clear(block), this.massTerm));
    m3.store(this.diagonal, 1, this.inertiaTerm);
  }

  public evaluate(): void {
    for (let node = 0; node < 2; node++) {
      v3.gather(v3.load(value, this.step, node), this.predicted, node, -1);
      v3.store(this.gradient, node, m3.apply(value, this.diagonal, value, node));
    }
  }

  public multiply(): void {
    for (let node = 0; node < 2; node++) {
      v3.store(this.product, node, m3.apply(value, this.diagonal, v3.load(value, this.search, node), node));
    }
  }

  public invertDiagonal(): void {
    for (let node = 0; node < 2; node++) {
      m3.addScaled(m3.load(block, this.diagonal, node), m3.load(swing, this.linkDiagonal, node), 1);
      m3.store(this.inverseDiagonal, node, m3.invert(block, block));
    }
  }

  public precondition(): void {
    for (let node = 0; node < 2; node++)
      v3.store(
        this.preconditioned,
        node,
        m3.apply(value, this.inverseDiagonal, v3.load(value, this.residual, node), node),
      );
  }

  public modeAt(out: v3.Vec3, node: number, translation: v3.Numbers, turn: v3.Numbers): v3.Vec3 {
    return v3.copy(out, node === 0 ? translation : turn);
  }

  public addWrench(sums: Float64Array, index: number, node: number, load: v3.Vec3): void {
    v3.scatter(sums, index + node, load, 1);
  }

  public addResidualWrench(sums: Float64Array, index: number): void {
    for (let at = 0; at < 6; at++) sums[3 * index + at] += this.residual[at];
  }

  public addModeCorrection(translation: v3.Vec3, turn: v3.Vec3): void {
    v3.scatter(this.preconditioned, 0, translation, 1);
    v3.scatter(this.preconditioned, 1, turn, 1);
  }

  public moveRigidly(translation: v3.Vec3, turn: v3.Vec3): void {
    v3.scatter(this.step, 0, translation, 1);
    v3.scatter(this.step, 1, turn, 1);
  }

  public finish(input: RigidStep, timing: Timing, failed: boolean, absorption: number, gravity: v3.Vec3): void {
    this.earlierChanges.set(this.velocityChanges);
    if (failed) this.stop();
    else this.advance(timing, timing.rigidStep);
    v3.subtract(value, v3.load(value, this.step, 1), this.guess);
    v3.store(this.displacements, 1, rotation.toVector(value, turnBy(this.endTurn, value)));
    for (let node = 0; absorption > 0 && node < 2; node++) {
      // Havok's copy falls freely, so the history of a body that is held up is the opposite of gravity.
      const { h } = timing;
      const [change, lag] = [v3.load(v3.vec3(), this.velocityChanges, node), v3.load(v3.vec3(), this.lags, node)];
      const held = node === 0 ? fallingShare(v3.scale(value, change, -1), gravity, h) : 0;
      v3.scale(change, v3.addScaled(change, gravity, held * h), absorption);
      this.absorb(h, node, change, v3.scale(lag, v3.addScaled(lag, gravity, (-held * h * h) / 2), absorption));
    }
    input.result = {
      displacement: this.displacements.slice(),
      velocity: this.velocities.slice(),
      velocityChange: this.velocityChanges.slice(),
    };
  }

  /** See `Turning`. The offset that is left is the one that `guess` is to be added to. */
  private orient(h: number, turn: v3.Vec3, delivered: Float64Array): void {
    const { startShift, endTurn, guess } = this;
    rotation.fromVector(spin, turn);
    rotation.fromVector(endTurn, v3.scale(value, v3.load(value, delivered, 1), -1));
    turnBy(endTurn, v3.load(value, this.displacements, 1));
    m3.multiplyTranspose(startShift, m3.addIdentity(m3.load(block, endTurn, 0), -1), spin);
    m3.load(endTurn, m3.multiplyTranspose(block, endTurn, spin), 0);
    turnBy(endTurn, v3.add(value, turn, v3.scale(guess, v3.load(guess, this.velocities, 1), h)));
    v3.store(this.displacements, 1, v3.subtract(value, rotation.toVector(value, endTurn), guess));
    this.positions.set(this.displacements);
  }

  /** The part of the last change of velocity that the one before shared: a load, and not a blow. */
  private steadyChange(at: number): number {
    return sharedPart(this.velocityChanges[at], this.earlierChanges[at]);
  }
}
