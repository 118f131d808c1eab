import { addAffine, addWrench, combine } from "../../math/field";
import * as m3 from "../../math/mat3";
import * as rotation from "../../math/rotation";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { BodyModel } from "../body-model";
import { fallingShare, type Timing } from "../integrator";
import { applyEdit, meanOf, measureMotion, noMotion } from "../motion";
import { Tuning } from "../settings";
import { EditKind, type NodeState, type PinMove, type Pinning, type SoftStep } from "../step";
import { Body } from "./body";
import { CoarseSolver } from "./coarse-solver";
import { Elasticity } from "./elasticity";
import { addFields, SurfaceLoads } from "./loads";
import { MovingSurface } from "./moving-surface";
import { NodeFrames } from "./node-frames";

const [value, arm, turn, mean] = Array.from({ length: 4 }, () => v3.vec3());
const [R, block, swing] = Array.from({ length: 3 }, () => m3.mat3());

export class SoftBody extends Body {
  public input!: SoftStep;
  public readonly motion = noMotion();
  /** Of a solid. */
  public readonly frames: NodeFrames | undefined;
  public readonly surface: MovingSurface;
  private pins: Pinning | undefined;
  private loads: SurfaceLoads | undefined;
  public readonly coarse = new CoarseSolver(this);
  /** Scratch for a field. */
  private readonly spare = new Float64Array(3 * this.nodeCount);
  /** The coefficient of the unit-density mass matrix, and the Lamé constants with viscosity counted in. */
  public inertia = 0;
  public mu = 0;
  public lambda = 0;
  private energy = 0;
  private isFresh: boolean;
  private isUntangling = false;
  /** About where the centre of mass will be when the step ends. */
  private readonly endCentre = v3.vec3();
  /** The share of gravity that the body as a whole fell by in the last step. */
  private falling = 0;

  public constructor(
    public readonly model: BodyModel,
    state: NodeState,
    public readonly elasticity: Elasticity = new Elasticity(model),
  ) {
    super(model.nodeCount);
    this.displacements.set(state.displacements);
    this.velocities.set(state.velocities);
    this.velocityChanges.set(state.history?.velocityChanges ?? []);
    this.lags.set(state.history?.lags ?? []);
    this.isFresh = !state.history;
    this.frames = model.thin ? undefined : new NodeFrames(this);
    this.surface = new MovingSurface(model, this);

    this.place();
  }

  public dispose(): void {
    this.elasticity.dispose();
    this.coarse.dispose();
    this.frames?.dispose();
  }

  public read(): NodeState {
    const history = this.isFresh
      ? undefined
      : { velocityChanges: this.velocityChanges.slice(), lags: this.lags.slice() };
    return { displacements: this.displacements.slice(), velocities: this.velocities.slice(), history };
  }

  /** Leaves the accelerations that forces cause in `product`. */
  public edit({ edits, originShift, density }: SoftStep): void {
    const accelerations = this.product.fill(0);
    if (edits.length === 0 && v3.length(originShift) === 0) return;
    for (let node = 0; node < this.nodeCount; node++) v3.scatter(this.displacements, node, originShift, -1);
    for (const edit of edits) {
      applyEdit(this.model, density * this.model.volume, this, edit, accelerations);
      this.isFresh ||= edit.kind === EditKind.centre;
    }
    this.place();
  }

  public begin(input: SoftStep, timing: Timing): void {
    const { h, implicitStep, previous } = timing;
    const { material, gravity, pins } = input;
    if (pins !== this.pins) this.pinnedNodes = pinnedNodesOf((this.pins = pins));
    this.coarse.age++;
    this.input = input;
    this.edit(input);
    for (let node = 0; this.isFresh && node < this.nodeCount; node++) {
      v3.store(this.velocityChanges, node, v3.scale(value, gravity, previous));
      v3.store(this.lags, node, v3.scale(value, value, -previous / 2));
    }
    if (this.isFresh) this.falling = 1;
    this.isFresh = false;
    this.predict(timing, implicitStep);
    addFields(this.product, input.loading, this.positions);
    const { predicted, product: accelerations } = this;
    const fall = implicitStep * implicitStep;
    for (let at = 0; at < predicted.length; at += 3)
      for (let axis = 0; axis < 3; axis++) predicted[at + axis] += fall * (gravity[axis] + accelerations[at + axis]);
    this.inertia = input.density / fall;
    this.mu = material.mu + material.viscousMu / h;
    this.lambda = material.lambda + material.viscousLambda / h;
    this.massTerm = this.inertia * this.model.volume;
    m3.addScaled(m3.clear(this.inertiaTerm), this.motion.inertia, this.massTerm);
    v3.addScaled(v3.copy(this.endCentre, this.motion.centre), this.motion.velocity, h);
    this.extrapolate(timing);
    const inverted = this.elasticity.begin(material, h, this, this.frames?.clear());
    const excess = this.energy / (Tuning.TANGLED_ENERGY * (material.lambda + 2 * material.mu));
    this.isUntangling = this.elasticity.isUntangling =
      Math.max(inverted / Tuning.TANGLED_SHARE, excess) > this.model.volume;
    if (!rotation.polar(R, this.motion.fit)) m3.addIdentity(m3.clear(R), 1);
    if (this.isUntangling) this.untangle();
    this.frames?.orient(R);
    if (input.pairs.length > 0) this.surface.follow(this.frames);
    const { table, surfaces } = input.loading;
    if (table !== this.loads?.table) this.loads = table && new SurfaceLoads(table, this);
    this.loads?.begin(surfaces, h);
  }

  /** Aims the step at the rest shape, turned by R. Contacts and joints still hold, and `finish` takes the velocity back out. */
  private untangle(): void {
    this.frames?.clear();
    if (this.pinnedNodes.length > 0) this.endCentre.fill(0);
    for (const node of this.pinnedNodes) {
      v3.scale(value, m3.apply(value, R, v3.load(value, this.model.mesh.positions, node)), -1);
      v3.addScaled(
        this.endCentre,
        v3.gather(v3.gather(value, this.positions, node, 1), this.step, node, 1),
        1 / this.pinnedNodes.length,
      );
    }
    for (let node = 0; node < this.nodeCount; node++) {
      v3.add(value, m3.apply(value, R, v3.load(value, this.model.mesh.positions, node)), this.endCentre);
      v3.store(this.predicted, node, v3.gather(value, this.positions, node, -1));
      if (this.input.pins.groups[node] === 0) v3.store(this.step, node, value);
    }
  }

  /** Evaluates the first guess, and trades it for a rigid motion if that costs less energy. */
  public evaluateGuess(h: number): void {
    const { energy, spare, step, motion, pinnedNodes } = this;
    this.findGradient(!this.isUntangling);
    if (this.energy <= energy || this.isUntangling) return;
    if (pinnedNodes.length > 0) v3.set(mean, 0, 0, 0);
    else meanOf(mean, this.model, step);
    v3.scale(turn, motion.angularVelocity, pinnedNodes.length > 0 ? 0 : h);
    m3.addIdentity(rotation.fromVector(swing, turn), -1);
    const rigidStep = spare.fill(0);
    addAffine(rigidStep, this.positions, motion.centre, swing, mean);
    const { massDiagonal } = this.model;
    let excess = 0;
    for (let node = 0; node < massDiagonal.length; node++)
      for (let at = 3 * node; at < 3 * node + 3; at++) excess += massDiagonal[node] * (rigidStep[at] - step[at]) ** 2;
    if (this.energy <= 2 * (energy + this.inertia * excess) || this.input.pinMoves.some(isMoving)) return;
    for (let node = 0; node < this.nodeCount; node++)
      if (this.input.pins.groups[node] === 0) v3.store(step, node, v3.load(value, rigidStep, node));
    this.evaluate();
  }

  public evaluate(): void {
    this.findGradient(false);
  }

  private findGradient(isGuess: boolean): void {
    const { step, predicted, product, elasticity } = this;
    combine(product, step, predicted, -1);
    this.energy = elasticity.addForces(
      elasticity.fields.multiplyMass(this.gradient, product, this.inertia),
      step,
      isGuess,
    );
    this.loads?.addForces(this.gradient);
  }

  public multiply(shift: number): void {
    this.elasticity.multiply(this.product, this.search, this.inertia, shift);
    this.loads?.addProduct(this.product, this.search, shift === 0);
  }

  public invertDiagonal(): void {
    this.frames?.invertDiagonal();
  }

  public precondition(): void {
    this.frames?.precondition();
  }

  public modeAt(out: Vec3, node: number, translation: v3.Numbers, spin: v3.Numbers): Vec3 {
    return v3.addCross(v3.copy(out, translation), spin, this.armOf(node));
  }

  public addModeCorrection(translation: Vec3, spin: Vec3): void {
    addAffine(
      this.preconditioned,
      this.endPositions(),
      this.endCentre,
      m3.addCrossing(m3.clear(swing), spin, 1),
      translation,
    );
  }

  /** By the true rotation, because its tangent would strain a stiff body. */
  public moveRigidly(translation: Vec3, spin: Vec3): void {
    addAffine(
      this.step,
      this.endPositions(),
      this.endCentre,
      m3.addIdentity(rotation.fromVector(swing, spin), -1),
      translation,
    );
  }

  public addResidualWrench(sums: Float64Array, index: number): void {
    addWrench(sums, index, this.residual, this.endPositions(), this.endCentre);
  }

  public addWrench(sums: Float64Array, index: number, node: number, load: Vec3): void {
    v3.scatter(sums, index, load, 1);
    v3.scatter(sums, index + 1, v3.cross(arm, this.armOf(node), load), 1);
  }

  public finish(timing: Timing, failed: boolean, absorption: number): void {
    if (failed) {
      this.stop();
      this.energy = 0;
    } else this.advance(timing, timing.implicitStep);
    for (const node of this.pinnedNodes)
      v3.store(this.velocities, node, v3.scale(value, v3.load(value, this.step, node), 1 / timing.h));
    this.clearPinned(this.velocityChanges);
    this.clearPinned(this.lags);
    this.place();
    if (this.isUntangling) {
      v3.scale(value, this.motion.velocity, this.pinnedNodes.length > 0 ? 0 : 1);
      for (let node = 0; node < this.nodeCount; node++) v3.store(this.velocities, node, value);
      this.isFresh = true;
      this.place();
      return;
    }
    this.step.fill(0);
    v3.copy(this.endCentre, this.motion.centre);
    const { h } = timing;
    const { gravity, pins } = this.input;
    this.falling = fallingShare(meanOf(mean, this.model, this.velocityChanges), gravity, h);
    if (absorption === 0 || pins.count > 0) return;

    // Only the rigid motion is absorbed, so that the wobble lives on.
    const [change, spinChange] = this.rigidPartOf(this.velocityChanges);
    const [lag, spinLag] = this.rigidPartOf(this.lags);
    v3.addScaled(change, gravity, -this.falling * h);
    v3.addScaled(lag, gravity, (this.falling * h * h) / 2);
    for (const part of [change, spinChange, lag, spinLag]) v3.scale(part, part, absorption);
    for (let node = 0; node < this.nodeCount; node++) {
      this.absorb(h, node, this.modeAt(value, node, change, spinChange), this.modeAt(mean, node, lag, spinLag));
    }
    this.place();
  }

  /** The translation and the turn that best fit a field. */
  private rigidPartOf(field: Float64Array): [Vec3, Vec3] {
    const { nodeVolumes, volume } = this.model;
    const sums = new Float64Array(6);
    for (let node = 0; node < this.nodeCount; node++)
      this.addWrench(sums, 0, node, v3.scale(value, v3.load(value, field, node), nodeVolumes[node] / volume));
    return [sums.subarray(0, 3), m3.apply(v3.vec3(), m3.invert(block, this.motion.inertia), sums.subarray(3))];
  }

  private place(): void {
    combine(this.positions, this.model.mesh.positions, this.displacements, 1);
    measureMotion(this.model, this, this.motion);
  }

  /** At the end of the step, because that is where the internal forces have no torque. */
  private armOf(node: number): Vec3 {
    return v3.subtract(arm, v3.gather(v3.load(arm, this.positions, node), this.step, node, 1), this.endCentre);
  }

  private endPositions(): Float64Array {
    combine(this.spare, this.positions, this.step, 1);
    return this.spare;
  }

  /** Nodes keep their velocity, bent along the body's spin. Keeping their acceleration would amplify the solver's error. */
  protected extrapolate({ h, carry }: Timing): void {
    const { gravity, pins, pinMoves } = this.input;
    const isFree = pins.count === 0;
    v3.scale(mean, gravity, this.falling * h * h * (carry > 0 ? 0.5 : 1));
    const { step, velocities, positions } = this;
    for (let at = 0; at < step.length; at++) step[at] = h * velocities[at];
    if (isFree) {
      rotation.fromVector(swing, v3.scale(turn, this.motion.angularVelocity, h));
      addAffine(step, positions, this.motion.centre, m3.addCrossing(m3.addIdentity(swing, -1), turn, -1), mean);
    }
    for (const node of this.pinnedNodes) {
      const { linear, offset } = pinMoves[pins.groups[node] - 1];
      v3.store(step, node, v3.add(value, m3.apply(value, linear, v3.load(value, positions, node)), offset));
    }
  }
}

function isMoving({ offset }: PinMove): boolean {
  return v3.length(offset) > 0;
}

function pinnedNodesOf({ groups }: Pinning): number[] {
  return [...groups.keys()].filter((node) => groups[node] > 0);
}
