import { FaceSearch } from "../../contact/face-search";
import { ContactTuning } from "../../contact/settings";
import { multiplyField } from "../../fem/sparse";
import * as m3 from "../../math/mat3";
import * as rotation from "../../math/rotation";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { BodyModel } from "../body-model";
import type { Timing } from "../integrator";
import { applyEdit, measureMotion, type MeasuredMotion } from "../motion";
import { EditKind, type NodeState, type SoftStep } from "../step";
import { Body } from "./body";
import { CoarseSolver } from "./coarse-solver";
import { Elasticity } from "./elasticity";

const [value, arm, turn, mean] = Array.from({ length: 4 }, () => v3.vec3());
const [F, R, block, swing] = Array.from({ length: 4 }, () => m3.mat3());

export class SoftBody extends Body {
  public input!: SoftStep;
  public motion: MeasuredMotion;
  /** How the material about each node has turned. */
  public readonly rotations: Float64Array;
  public readonly faces: FaceSearch;
  public readonly coarse = new CoarseSolver(this);
  private readonly elasticity: Elasticity;
  private readonly stiffening: Float64Array;
  /** The coefficient of the unit-density mass matrix, and the Lamé constants with viscosity counted in. */
  public inertia = 0;
  public mu = 0;
  public lambda = 0;
  private energy = 0;
  private isFresh = true;
  /** The history of the body as a whole: how its velocity and its angular momentum per unit mass last changed. */
  private readonly meanChange = v3.vec3();
  private readonly spinChange = v3.vec3();

  public constructor(
    public readonly model: BodyModel,
    state: NodeState,
  ) {
    super(model.nodeCount);
    this.displacements.set(state.displacements);
    this.velocities.set(state.velocities);
    this.rotations = new Float64Array(9 * model.nodeCount);
    this.stiffening = new Float64Array(model.nodeCount);
    this.faces = new FaceSearch(model);
    this.elasticity = new Elasticity(model);
    this.motion = this.place();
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
    this.motion = this.place();
  }

  public begin(input: SoftStep, timing: Timing): void {
    const { h, implicitStep, previous } = timing;
    const { material, gravity, pins } = input;
    if (pins !== this.input?.pins) this.pinnedNodes = [...pins.groups.keys()].filter((node) => pins.groups[node] > 0);
    this.input = input;
    this.edit(input);
    for (let node = 0; this.isFresh && node < this.nodeCount; node++) {
      v3.store(this.velocityChanges, node, v3.scale(value, gravity, previous));
      v3.store(this.lags, node, v3.scale(value, value, -previous / 2));
    }
    if (this.isFresh) {
      v3.scale(this.meanChange, gravity, previous);
      this.spinChange.fill(0);
    }
    this.isFresh = false;
    this.predict(timing, implicitStep);
    for (let node = 0; node < this.nodeCount; node++) {
      v3.scatter(this.predicted, node, v3.gather(v3.copy(value, gravity), this.product, node, 1), implicitStep ** 2);
    }
    this.inertia = input.density / implicitStep ** 2;
    this.mu = material.mu + material.viscousMu / h;
    this.lambda = material.lambda + material.viscousLambda / h;
    this.massTerm = this.inertia * this.model.volume;
    m3.addScaled(m3.clear(this.inertiaTerm), this.motion.inertia, this.massTerm);
    this.elasticity.begin(material, h, this.displacements, this.rotations.fill(0), this.stiffening.fill(1));
    this.orientNodes();
    this.extrapolate(timing);
  }

  /** Evaluates the first guess, and trades it for a plain translation if that costs less energy. */
  public evaluateGuess(): void {
    let budget = this.energy;
    this.evaluate();
    if (this.energy <= budget) return;
    v3.set(mean, 0, 0, 0);
    for (let node = 0; this.pinnedNodes.length === 0 && node < this.nodeCount; node++) {
      v3.gather(mean, this.step, node, this.model.nodeVolumes[node] / this.model.volume);
    }
    for (let node = 0; node < this.nodeCount; node++) {
      v3.gather(v3.copy(value, mean), this.step, node, -1);
      budget += this.inertia * this.model.massDiagonal[node] * v3.dot(value, value);
    }
    if (this.energy <= 2 * budget || this.input.pinMoves.some(({ offset }) => v3.length(offset) > 0)) return;
    for (let node = 0; node < this.nodeCount; node++)
      if (this.input.pins.groups[node] === 0) v3.store(this.step, node, mean);
    this.evaluate();
  }

  public evaluate(): void {
    const { step, predicted, product } = this;
    for (let at = 0; at < step.length; at++) product[at] = step[at] - predicted[at];
    this.energy = this.elasticity.addForces(multiplyField(this.gradient, this.model.mass, product, this.inertia), step);
  }

  public multiply(shift: number): void {
    this.elasticity.addProduct(
      multiplyField(this.product, this.model.mass, this.search, this.inertia),
      this.search,
      shift,
    );
  }

  public modeAt(out: Vec3, node: number, translation: v3.Numbers, spin: v3.Numbers): Vec3 {
    return v3.addCross(v3.copy(out, translation), spin, this.armOf(node));
  }

  public addWrench(sums: Float64Array, index: number, node: number, load: Vec3): void {
    v3.scatter(sums, index, load, 1);
    v3.scatter(sums, index + 1, v3.cross(arm, this.armOf(node), load), 1);
  }

  public finish(timing: Timing, failed: boolean, absorption: number): void {
    const before = this.motion;
    if (failed) {
      this.stop();
      this.energy = 0;
    } else this.advance(timing, timing.implicitStep);
    for (const node of this.pinnedNodes)
      v3.store(this.velocities, node, v3.scale(value, v3.load(value, this.step, node), 1 / timing.h));
    this.clearPinned(this.velocityChanges);
    this.clearPinned(this.lags);
    this.motion = this.place();
    this.absorbImpact(timing, before, this.pinnedNodes.length > 0 ? 0 : absorption);
    this.isFresh = failed;
  }

  /** Only the rigid motion is absorbed, so that the wobble lives on. */
  private absorbImpact(timing: Timing, before: MeasuredMotion, absorption: number): void {
    const { velocity, angularVelocity, inertia } = this.motion;
    const update = (history: Vec3, change: Vec3): Vec3 => {
      const surprise = v3.addScaled(change.slice(), history, -timing.h / timing.previous);
      v3.subtract(history, change, v3.scale(surprise, surprise, absorption));
      return surprise;
    };
    const linear = update(this.meanChange, v3.subtract(value, velocity, before.velocity));
    m3.apply(turn, before.inertia, before.angularVelocity);
    const angular = update(this.spinChange, v3.subtract(value, m3.apply(value, inertia, angularVelocity), turn));
    if (absorption === 0) return;
    m3.apply(angular, m3.invert(block, inertia), angular);
    for (let node = 0; node < this.nodeCount; node++)
      this.absorb(timing, node, this.modeAt(value, node, linear, angular));
    this.motion = this.place();
  }

  private place(): MeasuredMotion {
    for (let at = 0; at < this.positions.length; at++)
      this.positions[at] = this.model.mesh.positions[at] + this.displacements[at];
    return measureMotion(this.model, this);
  }

  private armOf(node: number): Vec3 {
    return v3.subtract(arm, v3.load(arm, this.positions, node), this.motion.centre);
  }

  /** Turns each node's mean F into a rotation, and from that makes its diagonal block and its inset position. */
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
      v3.scale(
        value,
        m3.apply(value, R, v3.load(value, model.surface.normals, node)),
        -ContactTuning.INSET * model.spacing,
      );
      v3.store(this.faces.inset, node, v3.gather(value, this.positions, node, 1));
    }
    this.faces.refit();
  }

  /** Nodes keep their velocity, bent along the body's spin. Keeping their acceleration would amplify the solver's error. */
  private extrapolate({ h, carry, previous }: Timing): void {
    const { gravity, pins, pinMoves } = this.input;
    const isFree = pins.count === 0 ? 1 : 0;
    const falling = Math.min(
      Math.max(v3.dot(this.meanChange, gravity) / (previous * v3.dot(gravity, gravity) || 1), 0),
      1,
    );
    v3.scale(mean, gravity, isFree * falling * h * h * (carry > 0 ? 0.5 : 1));
    rotation.fromVector(swing, v3.scale(turn, this.motion.angularVelocity, isFree * h));
    for (let node = 0; node < this.nodeCount; node++) {
      if (pins.groups[node] > 0) {
        const move = pinMoves[pins.groups[node] - 1];
        v3.add(value, m3.apply(value, move.linear, v3.load(value, this.positions, node)), move.offset);
      } else {
        v3.subtract(value, m3.apply(value, swing, this.armOf(node)), arm);
        v3.gather(v3.add(value, v3.addCross(value, arm, turn), mean), this.velocities, node, h);
      }
      v3.store(this.step, node, value);
    }
  }
}
