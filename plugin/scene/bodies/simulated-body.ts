import { empty } from "../../collections";
import type { Material } from "../../fem/materials/material";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import * as rotation from "../../math/rotation";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { Backend, NodePositions } from "../../solver/backend";
import type { BodyModel } from "../../solver/body-model";
import type { Timing } from "../../solver/integrator";
import { applyEdit, measureMotion } from "../../solver/motion";
import { EditKind, type Edit, type NodeState } from "../../solver/step";
import { LoadSet } from "../loads/load-set";
import type { SoftMaterial } from "../soft-material";
import { mapPoint } from "../vectors";
import { BodyStep } from "./body-step";
import { MotionEstimate } from "./motion-estimate";
import { PinSet } from "./pin-set";
import type { ScaledShape } from "./scaled-shape";
import { settlingMaterialOf, touchesAnotherSoftBody } from "./settling";

/** A body's nodes, and the origin that they are measured from. */
export interface PlacedState extends NodeState {
  readonly origin: Vec3;
}

export interface BodySettings {
  readonly material: SoftMaterial;
  /** Overrules the material's density. */
  readonly mass: number | undefined;
  readonly gravityFactor: number;
}

export function positionsIn({ model }: SimulatedBody, { displacements }: PlacedState): Float64Array {
  return displacements.map((value, at) => value + model.mesh.positions[at]);
}

/** A body whose fastest node covers less than this share of its radius in a second is still. */
const STILL_RATE = 0.004;

const scratch = /* @__PURE__ */ v3.vec3();

/** The host's side of a meshed body: what it has been told, what it is to be told, and where it is thought to be. */
export class SimulatedBody {
  public readonly model: BodyModel;
  public readonly estimate = new MotionEstimate();
  public readonly pins = new PinSet();
  public readonly loads: LoadSet;
  /** The origin that the backend's nodes are measured from. */
  public origin = v3.vec3();
  /** Rises whenever the nodes move. */
  public revision = 0;
  /** How many reports it has had. Each may bring new positions to the host. */
  public reports = 0;
  /** Seconds for which nothing has moved or disturbed it. */
  public stillFor = 0;
  /** See `settling.ts`. */
  public isInHeap = false;
  public isSettling = false;
  public readonly gravity = v3.vec3();
  /** The last state that the host has seen. Until the backend takes the body, it is the body. */
  public copy!: PlacedState;
  private copyRevision = 0;
  private backend: Backend | undefined;
  private edits: Edit[] = [];
  /** The origin moves by multiples of this. A power of two leaves f32 displacements without rounding them all differently. */
  private readonly quantum: number;
  /** The material that the backend is ready for. It may lag while a shader compiles. */
  private material: Material;
  private awaited: { model: Material["model"]; compiling: Promise<void> } | undefined;

  public constructor(
    public readonly scaled: ScaledShape,
    private readonly settings: BodySettings,
  ) {
    this.model = scaled.model;
    this.quantum = 2 ** Math.ceil(Math.log2(this.model.radius / 2));
    this.loads = new LoadSet(this.model.elementCount);
    this.material = settings.material.resolved;
  }

  public get isRunning(): boolean {
    return this.backend !== undefined;
  }

  public get mass(): number {
    return this.settings.mass ?? this.settings.material.density * this.scaled.volume;
  }

  /** Those of the backend, unless they date from before the body was last put somewhere. */
  public get livePositions(): NodePositions | undefined {
    const positions = this.backend?.positionsOf(this);
    const isOverruled = positions?.host && this.backend?.reportsLate && !this.estimate.isReported;
    return isOverruled ? undefined : positions;
  }

  /** Hands the body to a backend when that has compiled what it needs, unless by then it is no longer wanted. */
  public launch(backend: Backend, isWanted: () => boolean): Promise<void> | undefined {
    this.material = this.settings.material.resolved;
    const compiling = backend.prepare(this.model, this.material);
    if (!compiling) this.start(backend);
    return compiling?.then(() => (isWanted() ? this.start(backend) : undefined));
  }

  /** Takes up a change of material, or returns the wait for its shader. */
  public refreshMaterial(): Promise<void> | undefined {
    const material = this.settings.material.resolved;
    return this.backend && material !== this.material ? this.changeMaterial(this.backend, material) : undefined;
  }

  private changeMaterial(backend: Backend, material: Material): Promise<void> | undefined {
    if (material.model !== this.material.model) {
      // One that was refused stays refused, and the body keeps its old material.
      if (this.awaited?.model === material.model) return this.awaited.compiling;
      const compiling = backend.prepare(this.model, material)?.then(() => (this.awaited = undefined));
      this.awaited = compiling && { model: material.model, compiling };
      if (compiling) return compiling;
    }
    this.material = material;
    this.stillFor = 0;
    return undefined;
  }

  private start(backend: Backend): void {
    const state = this.guessState();
    backend.write(this, this.model, state);
    this.backend = backend;
    this.adopt(state);
  }

  public stop(): void {
    this.backend?.release(this);
    this.backend = this.awaited = undefined;
  }

  public write(state: PlacedState): void {
    this.backend?.write(this, this.model, state);
    this.edits = [];
    this.adopt(state);
  }

  /** Puts each node at `place` of its rest position in the model's space, at rest. */
  public arrange(origin: Vec3, place: (rest: Vec3, node: number) => v3.Numbers): void {
    const { positions } = this.model.mesh;
    const displacements = new Float64Array(positions.length);
    const point = v3.vec3();
    for (let node = 0; node < this.model.nodeCount; node++) {
      v3.copy(point, place(v3.load(point, positions, node), node));
      v3.store(displacements, node, v3.gather(point, positions, node, -1));
    }
    this.write({ origin, displacements, velocities: new Float64Array(positions.length) });
  }

  /** `at` is in world space. */
  public edit(kind: Edit["kind"], value: Vec3, at?: Vec3): void {
    this.edits.push({ kind, value, at });
    this.stillFor = 0;
    const size = v3.length(value);
    // A blow at a point moves the nodes there several times faster than the body.
    const spread = at ? 4 : 1;
    if (kind === EditKind.impulse)
      this.estimate.expect((spread * size) / this.mass, 0, v3.scale(v3.vec3(), value, 1 / this.mass));
    if (kind === EditKind.force) this.estimate.expect((spread * size * TYPICAL_STEP) / this.mass, 0);
    if (kind === EditKind.linearVelocity) {
      const change = v3.subtract(v3.vec3(), value, this.estimate.velocity);
      this.estimate.expect(v3.length(change), 0, change);
    }
    if (kind === EditKind.angularVelocity) this.estimate.expect(size * this.model.radius, 0);
  }

  public teleport(centre: Vec3, orientation: Mat3 | undefined): void {
    this.flush();
    const edits: Edit[] = [{ kind: EditKind.centre, value: v3.vec3() }];
    if (orientation) edits.push({ kind: EditKind.orient, value: rotation.toVector(v3.vec3(), orientation) });
    const guess = this.guessState();
    for (const edit of edits) applyEdit(this.model, this.mass, guess, edit, guess.velocities);
    const isExact = !this.backend || this.copyRevision === this.revision;
    this.adopt({ ...guess, origin: centre, history: undefined });
    this.backend?.edit(this.describe(new BodyStep(), edits));
    if (!isExact) this.copyRevision = -1;
  }

  /** The state as it is now: at once if the host has it, and otherwise when the device has sent it. */
  public read(): PlacedState | Promise<PlacedState> {
    this.flush();
    if (!this.backend || this.copyRevision === this.revision) return this.copy;
    const { origin, revision } = this;
    const keep = (state: NodeState): PlacedState => {
      const placed = { ...state, origin };
      if (revision > this.copyRevision) [this.copy, this.copyRevision] = [placed, revision];
      return placed;
    };
    const state = this.backend.read(this);
    return state instanceof Promise ? state.then(keep) : keep(state);
  }

  /** The state as well as it is known without waiting. */
  public recentState(): PlacedState {
    return this.backend && !this.backend.reportsLate ? (this.read() as PlacedState) : this.guessState();
  }

  /** The last copy, carried to where the body is now thought to be. */
  public guessState(): PlacedState {
    const { model, copy, origin } = this;
    if (this.copyRevision === this.revision)
      return { ...copy, origin, displacements: copy.displacements.slice(), velocities: copy.velocities.slice() };
    const then = measureMotion(model, copy);
    const {
      velocity,
      motion: { fit, angularVelocity },
    } = this.estimate;
    const centre = v3.subtract(v3.vec3(), this.estimate.centre, origin);
    // No linear map describes a bent beam or shell.
    const change =
      !model.thin && m3.determinant(then.fit) > 0
        ? m3.multiply(m3.mat3(), fit, m3.invert(m3.mat3(), then.fit))
        : m3.mat3(1);
    const state = { origin, displacements: copy.displacements.slice(), velocities: copy.velocities.slice() };
    const arm = v3.vec3();
    for (let node = 0; node < model.nodeCount; node++) {
      v3.gather(v3.load(arm, model.mesh.positions, node), copy.displacements, node, 1);
      m3.apply(arm, change, v3.subtract(arm, arm, then.centre));
      v3.store(state.velocities, node, v3.addCross(velocity.slice(), angularVelocity, arm));
      v3.store(state.displacements, node, v3.gather(v3.add(arm, arm, centre), model.mesh.positions, node, -1));
    }
    return state;
  }

  /** Notices what has changed since the last step. Call it before asking whether the body sleeps. */
  public poll(worldGravity: Vec3): void {
    const gravity = v3.scale(scratch, worldGravity, this.settings.gravityFactor);
    if (!v3.equal(gravity, this.gravity)) this.stillFor = 0;
    v3.copy(this.gravity, gravity);
    for (const group of this.pins.groups) {
      const move = group.poll();
      if (!move) continue;
      const { centre } = this.estimate;
      const turn = m3.addIdentity(move.linear.slice(), -1);
      this.estimate.expect(
        0,
        v3.distance(mapPoint(move, centre), centre) + Math.sqrt(m3.contract(turn, turn)) * this.model.radius,
      );
      this.stillFor = 0;
    }
  }

  /** Describes the body for a step. `receive` must follow, if the step is reported. */
  public enter(step: BodyStep, { h }: Timing): void {
    const { estimate, quantum } = this;
    const shift = v3.subtract(step.originShift, estimate.centreToRef(scratch), this.origin);
    for (let axis = 0; axis < 3; axis++) shift[axis] = quantum * Math.trunc(shift[axis] / quantum);
    // Copies of the state share the old one.
    if (v3.dot(shift, shift) !== 0) this.origin = v3.add(v3.vec3(), this.origin, shift);
    this.describe(step, this.edits);
    empty(this.edits);
    empty(step.pinMoves);
    for (const group of this.pins.groups) step.pinMoves.push(group.take(this.origin));
    this.revision++;
    step.number = estimate.advance(h);
  }

  public receive(step: BodyStep, { h }: Timing): void {
    const { number, result, origin } = step;
    this.isInHeap = touchesAnotherSoftBody(step);
    this.reports++;
    this.estimate.report(number, h, result, origin);
    this.stillFor = this.estimate.speed < STILL_RATE * this.model.radius ? this.stillFor + h : 0;
  }

  /** Applies every edit but the forces, which need a step to act in. */
  private flush(): void {
    const edits = this.edits.filter(({ kind }) => kind !== EditKind.force);
    if (edits.length === 0) return;
    this.edits = this.edits.filter(({ kind }) => kind === EditKind.force);
    const step = this.describe(new BodyStep(), edits);
    if (this.backend) {
      this.backend.edit(step);
      this.revision++;
    } else {
      const state = this.guessState();
      for (const edit of step.edits) applyEdit(this.model, this.mass, state, edit, state.velocities);
      this.adopt(state);
    }
  }

  private adopt(state: PlacedState): void {
    this.copy = state;
    this.origin = state.origin;
    this.copyRevision = ++this.revision;
    this.stillFor = 0;
    this.estimate.reset(measureMotion(this.model, state), state.origin, this.edits.length > 0);
  }

  private describe(step: BodyStep, edits: readonly Edit[]): BodyStep {
    const { model, origin, estimate } = this;
    step.key = this;
    step.model = model;
    step.material = this.isSettling ? settlingMaterialOf(this.material) : this.material;
    step.density = this.mass / model.volume;
    step.pins = this.pins.pinningOf(model);
    step.loading = this.loads.from(origin);
    step.agitation = v3.distance(estimate.motion.minVelocity, estimate.motion.maxVelocity);
    step.speed = estimate.speed;
    v3.copy(step.gravity, this.gravity);
    v3.copy(step.origin, origin);
    empty(step.pairs);
    empty(step.edits);
    for (const edit of edits) step.edits.push({ ...edit, at: edit.at && v3.subtract(v3.vec3(), edit.at, origin) });
    return step;
  }
}

/** Seconds. It only sizes the search for neighbours. */
const TYPICAL_STEP = 1 / 30;
