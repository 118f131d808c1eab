import { combine } from "../../math/field";
import * as m3 from "../../math/mat3";
import * as rotation from "../../math/rotation";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { BodyModel } from "../body-model";
import { fallingShare, type Timing } from "../integrator";
import { applyEdit, meanOf, measureMotion, noMotion } from "../motion";
import { Tuning } from "../settings";
import { EditKind, type NodeState, type Pinning, type SoftStep } from "../step";
import { Body } from "./body";
import { CoarseSolver } from "./coarse-solver";
import { Elasticity } from "./elasticity";
import { addFields, SurfaceLoads } from "./loads";
import { MovingSurface } from "./moving-surface";
import { SolidLevels } from "./solid-levels";

const [value, arm, turn, mean] = Array.from({ length: 4 }, () => v3.vec3());
const [F, R, block, swing] = Array.from({ length: 4 }, () => m3.mat3());

export class SoftBody extends Body {
  public input!: SoftStep;
  public readonly motion = noMotion();
  /** How the material about each node has turned. */
  public readonly rotations: Float64Array;
  public readonly surface: MovingSurface;
  private pins: Pinning | undefined;
  private loads: SurfaceLoads | undefined;
  public readonly coarse = new CoarseSolver(this);
  private levels: SolidLevels | undefined;
  private readonly stiffening: Float64Array;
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
    protected readonly elasticity: Elasticity = new Elasticity(model),
  ) {
    super(model.nodeCount);
    this.displacements.set(state.displacements);
    this.velocities.set(state.velocities);
    this.velocityChanges.set(state.history?.velocityChanges ?? []);
    this.lags.set(state.history?.lags ?? []);
    this.isFresh = !state.history;
    this.rotations = new Float64Array(9 * model.nodeCount);
    this.stiffening = new Float64Array(model.nodeCount);
    this.surface = new MovingSurface(model, this);

    this.place();
  }

  public dispose(): void {
    this.elasticity.dispose();
    this.coarse.dispose();
    this.levels?.dispose();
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
    for (let node = 0; node < this.nodeCount; node++) {
      v3.scatter(this.predicted, node, v3.gather(v3.copy(value, gravity), this.product, node, 1), implicitStep ** 2);
    }
    this.inertia = input.density / implicitStep ** 2;
    this.mu = material.mu + material.viscousMu / h;
    this.lambda = material.lambda + material.viscousLambda / h;
    this.massTerm = this.inertia * this.model.volume;
    m3.addScaled(m3.clear(this.inertiaTerm), this.motion.inertia, this.massTerm);
    v3.addScaled(v3.copy(this.endCentre, this.motion.centre), this.motion.velocity, h);
    this.extrapolate(timing);
    const inverted = this.elasticity.begin(material, h, this, this.rotations.fill(0), this.stiffening.fill(1));
    const excess = this.energy / (Tuning.TANGLED_ENERGY * (material.lambda + 2 * material.mu));
    this.isUntangling = this.elasticity.isUntangling =
      Math.max(inverted / Tuning.TANGLED_SHARE, excess) > this.model.volume;
    if (this.isUntangling) this.untangle();
    this.orientNodes();
    if (input.pairs.length > 0) this.surface.follow(this.rotations);
    const { table, surfaces } = input.loading;
    if (table !== this.loads?.table) this.loads = table && new SurfaceLoads(table, this);
    this.loads?.begin(surfaces, h);
  }

  /** Aims the step at the rest shape. Contacts and joints still hold, and `finish` takes the velocity back out. */
  private untangle(): void {
    if (!rotation.polar(R, this.motion.fit)) m3.addIdentity(m3.clear(R), 1);
    this.stiffening.fill(1);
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
      m3.store(this.rotations, node, R);
      v3.add(value, m3.apply(value, R, v3.load(value, this.model.mesh.positions, node)), this.endCentre);
      v3.store(this.predicted, node, v3.gather(value, this.positions, node, -1));
      if (this.input.pins.groups[node] === 0) v3.store(this.step, node, value);
    }
  }

  /** Evaluates the first guess, and trades it for a rigid motion if that costs less energy. */
  public evaluateGuess(h: number): void {
    let budget = this.energy;
    this.evaluate();
    if (this.energy <= budget || this.isUntangling) return;
    if (this.pinnedNodes.length > 0) v3.set(mean, 0, 0, 0);
    else meanOf(mean, this.model, this.step);
    v3.scale(turn, this.motion.angularVelocity, this.pinnedNodes.length > 0 ? 0 : h);
    m3.addIdentity(rotation.fromVector(swing, turn), -1);
    const rigidStep = (node: number): Vec3 =>
      v3.add(
        value,
        m3.apply(value, swing, v3.subtract(arm, v3.load(arm, this.positions, node), this.motion.centre)),
        mean,
      );
    for (let node = 0; node < this.nodeCount; node++) {
      v3.gather(rigidStep(node), this.step, node, -1);
      budget += this.inertia * this.model.massDiagonal[node] * v3.dot(value, value);
    }
    if (this.energy <= 2 * budget || this.input.pinMoves.some(({ offset }) => v3.length(offset) > 0)) return;
    for (let node = 0; node < this.nodeCount; node++)
      if (this.input.pins.groups[node] === 0) v3.store(this.step, node, rigidStep(node));
    this.evaluate();
  }

  public evaluate(): void {
    const { step, predicted, product } = this;
    combine(product, step, predicted, -1);
    this.energy = this.elasticity.addForces(
      this.elasticity.fields.multiplyMass(this.gradient, product, this.inertia),
      step,
    );
    this.loads?.addForces(this.gradient);
  }

  public multiply(shift: number): void {
    this.elasticity.multiply(this.product, this.search, this.inertia, shift);
    this.loads?.addProduct(this.product, this.search, shift === 0);
  }

  public override invertDiagonal(): void {
    super.invertDiagonal();
    (this.levels ??= new SolidLevels(this)).update();
  }

  public override precondition(): void {
    (this.levels as SolidLevels).apply();
  }

  public modeAt(out: Vec3, node: number, translation: v3.Numbers, spin: v3.Numbers): Vec3 {
    return v3.addCross(v3.copy(out, translation), spin, this.armOf(node));
  }

  /** By the true rotation, because its tangent would strain a stiff body. */
  public override moveRigidly(translation: Vec3, spin: Vec3): void {
    m3.addIdentity(rotation.fromVector(swing, spin), -1);
    for (let node = 0; node < this.nodeCount; node++)
      v3.scatter(this.step, node, v3.add(value, m3.apply(value, swing, this.armOf(node)), translation), 1);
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

  /** Turns each node's mean F into a rotation, and from that makes its diagonal block. */
  private orientNodes(): void {
    const { model } = this;
    for (let node = 0; node < this.nodeCount; node++) {
      if (!rotation.polar(R, m3.load(F, this.rotations, node)) && !rotation.polar(R, this.motion.fit))
        m3.addIdentity(m3.clear(R), 1);
      m3.store(this.rotations, node, R);
      m3.multiplyTranspose(F, m3.multiply(swing, R, m3.load(F, model.gradientMoments, node)), R);
      m3.addScaled(m3.clear(block), F, (this.lambda + this.mu) * this.stiffening[node]);
      m3.store(
        this.diagonal,
        node,
        m3.addIdentity(block, this.mu * m3.trace(F) + this.inertia * model.massDiagonal[node]),
      );
    }
  }

  /** Nodes keep their velocity, bent along the body's spin. Keeping their acceleration would amplify the solver's error. */
  protected extrapolate({ h, carry }: Timing): void {
    const { gravity, pins, pinMoves } = this.input;
    const isFree = pins.count === 0 ? 1 : 0;
    v3.scale(mean, gravity, isFree * this.falling * h * h * (carry > 0 ? 0.5 : 1));
    rotation.fromVector(swing, v3.scale(turn, this.motion.angularVelocity, isFree * h));
    for (let node = 0; node < this.nodeCount; node++) {
      if (pins.groups[node] > 0) {
        const move = pinMoves[pins.groups[node] - 1];
        v3.add(value, m3.apply(value, move.linear, v3.load(value, this.positions, node)), move.offset);
      } else {
        v3.subtract(arm, v3.load(arm, this.positions, node), this.motion.centre);
        v3.subtract(value, m3.apply(value, swing, arm), arm);
        v3.gather(v3.add(value, v3.addCross(value, arm, turn), mean), this.velocities, node, h);
      }

      v3.store(this.step, node, value);
    }
  }
}

function pinnedNodesOf({ groups }: Pinning): number[] {
  return [...groups.keys()].filter((node) => groups[node] > 0);
}
