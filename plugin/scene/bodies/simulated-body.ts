import { empty } from "../../collections";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import * as rotation from "../../math/rotation";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { Backend, NodePositions, SolverMemory } from "../../solver/backend";
import type { BodyModel } from "../../solver/body-model";
import type { TimedSubstep, Timing } from "../../solver/integrator";
import { applyEdit, measureMotion } from "../../solver/motion";
import { EditKind, type Edit, type NodeState } from "../../solver/step";
import type { Anatomy } from "../anatomy/anatomy";
import type { Blend } from "../anatomy/blend";
import { massOffsetOf, originMoveOf, weighShape } from "../anatomy/weighted-shape";
import { LoadSet } from "../loads/load-set";
import type { Carried } from "../serialization/state";
import type { SoftMaterial } from "../soft-material";
import { chain, mapPoint, motionBetween, rotationOf, type AffineMap } from "../vectors";
import { BodyStep } from "./body-step";
import type { BodyTargets } from "./body-targets";
import { EditQueue } from "./edit-queue";
import { MotionEstimate } from "./motion-estimate";
import { carryEdits, type PendingForces } from "./pending-forces";
import { PinSet } from "./pin-set";
import { carriedTo, placesOf, remeasured, type PlacedState } from "./placed-state";
import { prepareBlend, RunningMaterial } from "./running-material";
import { mapBetween, type ScaledShape } from "./scaled-shape";
import { settlingBlendOf, settlingDragOf, settlingRateOf, stillnessOf } from "./settling";
import { Surroundings } from "./surroundings";
import type { Tape } from "./tape";

export { positionsIn, type PlacedState } from "./placed-state";

export interface BodySettings {
  readonly material: SoftMaterial;
  /** Overrules the material's density. */
  mass: number | undefined;
  readonly gravityFactor: number;
  /** Per second. */
  readonly linearDamping: number;
  readonly angularDamping: number;
}

const NO_EDITS: readonly Edit[] = [];
const scratch = /* @__PURE__ */ v3.vec3();

/** The host's side of a meshed body: what it has been told, what it is to be told, and where it is thought to be. */
export class SimulatedBody {
  public readonly estimate = new MotionEstimate();
  public readonly pins = new PinSet();
  /** While it follows a skeleton. */
  public targets: BodyTargets | undefined;
  public readonly loads: LoadSet;
  public readonly surroundings = new Surroundings();
  /** The origin that the backend's nodes are measured from. */
  public origin = v3.vec3();
  /** Rises whenever the nodes move. */
  public revision = 0;
  /** How many reports it has had. Each may bring new positions to the host. */
  public reports = 0;
  /** Seconds for which nothing has moved or disturbed it. */
  public stillFor = 0;
  /** See `settling.ts`. */
  public settlingRate = 0;
  public settlingDrag = 0;
  public isSettling = false;
  /** See `substeps.ts`: the seconds for which its last impact may go on, and the length of its last step, or 0. */
  public impactLeft = 0;
  public lastStep = 0;
  /** See `SoftStep.bounceStep`. */
  public bounceStep = 0;
  /** How the game has moved it since the last step, as a rigid motion. */
  public moved: AffineMap | undefined;
  public readonly gravity = v3.vec3();
  /** The last state that the host has seen. Until the backend takes the body, it is the body. */
  public copy!: PlacedState;
  /** What a restore has left to do until a backend takes the body. */
  public unresumed: { readonly carried: Carried; readonly action: () => void } | undefined;
  /** From a restore until the next step: what the world knew when the state was read. */
  public restored: { readonly timing: Timing | undefined; readonly isGrounded: boolean } | undefined;
  private copyRevision = 0;
  /** Where the targets were when the copy was made. */
  private copyTargets: Float64Array | undefined;
  private memory: { readonly revision: number; readonly value: SolverMemory } | undefined;
  private backend: Backend | undefined;
  private readonly queue = new EditQueue(this.estimate, this);
  private material: RunningMaterial;
  private weighedFor: Blend;

  public constructor(
    public scaled: ScaledShape,
    private readonly settings: BodySettings,
    private readonly forces: PendingForces,
    public readonly anatomy: Anatomy,
  ) {
    this.loads = new LoadSet(this.model.elementCount);
    this.material = new RunningMaterial((this.weighedFor = anatomy.blend));
  }

  public get model(): BodyModel {
    return this.scaled.model;
  }

  /** The materials that it runs with. */
  public get blend(): Blend {
    return this.material.value;
  }

  /** The rotation that best takes the rest shape to the present one. */
  public get rotation(): Mat3 {
    return rotationOf(this.estimate.motion.fit);
  }

  public get isCopyCurrent(): boolean {
    return this.copyRevision === this.revision;
  }

  /** Those that the nodes have yet to feel. */
  public get waitingEdits(): readonly Edit[] {
    return this.queue.edits;
  }

  public get isRunning(): boolean {
    return this.backend !== undefined;
  }

  public get mass(): number {
    return this.settings.mass ?? this.anatomy.density * this.scaled.volume;
  }

  /** Those of the backend, unless they date from before the body was last put somewhere. */
  public get livePositions(): NodePositions | undefined {
    const positions = this.backend?.positionsOf(this);
    const isOverruled = positions?.host && this.backend?.reportsLate && !this.estimate.isReported;
    return isOverruled ? undefined : positions;
  }

  /** From the targets, on a backend whose nodes on the host are of an earlier step than those. */
  public get lateOffsets(): Float64Array | undefined {
    return this.backend?.reportsLate ? this.livePositions?.offsets : undefined;
  }

  /** Of a solid with targets: see `BodyTargets.unposer`. */
  public get strainedCopy(): Float64Array | undefined {
    return this.targets?.unposer(this.model, this.copyTargets)?.(this.copy);
  }

  /** As `Backend.prepare`, for all that the body uses. */
  public prepare(backend: Backend): Promise<void> | undefined {
    return prepareBlend(backend, this.model, this.blend, this.targets && ["targets"]);
  }

  /** Hands the body to a backend when that has compiled what it needs, unless by then it is no longer wanted. */
  public launch(backend: Backend, isWanted: () => boolean): Promise<void> | undefined {
    this.material = new RunningMaterial(this.anatomy.blend);
    const compiling = this.prepare(backend);
    if (!compiling) this.start(backend);
    return compiling?.then(() => (isWanted() ? this.start(backend) : undefined));
  }

  /** Takes up a change of material, or returns the wait for its shader. */
  public refreshMaterial(): Promise<void> | undefined {
    const { blend } = this.anatomy;
    if (blend !== this.weighedFor) this.reweigh();
    if (!this.backend || blend === this.blend) return undefined;
    const compiling = this.material.change(this.backend, this.model, blend);
    if (!compiling) this.stillFor = 0;
    return compiling;
  }

  private start(backend: Backend): void {
    const { unresumed } = this;
    const state = this.guessState();
    backend.write(this, this.model, state);
    this.backend = backend;
    this.adopt(state);
    if (unresumed && this.queue.edits.length === 0) this.resume(unresumed.carried, unresumed.action);
  }

  public stop(): void {
    this.backend?.release(this);
    this.backend = undefined;
  }

  public write(state: PlacedState): void {
    const [centre, turn] = [this.estimate.centre, this.rotation];
    this.backend?.write(this, this.model, state);
    this.queue.edits = [];
    this.adopt(state);
    const move = motionBetween(centre, this.estimate.centre, m3.multiplyTranspose(m3.mat3(), this.rotation, turn));
    this.noteMove(move);
    for (const { leader, nodes } of this.pins.groups) leader?.reseat(placesOf(this.model, state, nodes), move.linear);
    if (this.pins.holdsAll) this.queue.keepMotion();
  }

  /** Goes on from a body that has been cut. Its nodes have not been moved, so nothing is carried after them. */
  public succeed(old: SimulatedBody, state: PlacedState): void {
    this.write(state);
    this.loads.time = old.loads.time;
    [this.moved, this.impactLeft, this.lastStep] = [old.moved, old.impactLeft, old.lastStep];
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

  /** `at` is in world space. A force or a torque must be for the step of `h` that is about to be built. */
  public edit(edit: Edit, h?: number): void {
    this.queue.add(edit, h);
    this.stillFor = 0;
  }

  /** A body that is held stands still, and solid. Its motion and its edits wait until it is let go. */
  public hold(isHeld: boolean): void {
    if (isHeld === this.pins.holdsAll) return;
    this.pins.holdsAll = isHeld;
    this.stillFor = 0;
    if (isHeld) this.queue.keepMotion();
    else this.queue.renew();
  }

  public teleport(centre: Vec3, orientation: Mat3 | undefined): void {
    const turn = orientation ? m3.multiplyTranspose(m3.mat3(), orientation, this.rotation) : m3.mat3(1);
    const move = motionBetween(this.estimate.centre, centre, turn);
    // The host may not know quite where the body is, but it must know exactly how far attached nodes have gone.
    if (this.pins.hasLeader) return this.carry(move);
    const edits: Edit[] = [{ kind: EditKind.centre, value: v3.vec3() }];
    if (orientation) edits.push({ kind: EditKind.orient, value: rotation.toVector(v3.vec3(), orientation) });
    this.relocate(move, centre, edits);
  }

  /** Teleports the body by a rigid motion. */
  public carry(move: AffineMap): void {
    const turn: Edit = { kind: EditKind.turn, value: rotation.toVector(v3.vec3(), move.linear) };
    this.relocate(move, mapPoint(move, this.origin), [turn]);
  }

  /** Gives the body another rest size. Its nodes stay where they are, and their strain then takes them there. */
  public remodel(scaled: ScaledShape): void {
    this.flush();
    const toOld = mapBetween(scaled, this.scaled);
    this.copy = remeasured(this.copy, this.model, scaled.model);
    this.scaled = scaled;
    this.stillFor = 0;
    this.loads.remodel();
    const { fit } = this.estimate.motion;
    m3.multiply(fit, fit, toOld);
    const step = this.describe(new BodyStep(), []);
    const [change, axes] = [m3.addIdentity(toOld, -1), m3.mat3(1)];
    for (const row of [0, 3, 6])
      step.edits.push({ kind: EditKind.reshape, value: axes.slice(row, row + 3), at: change.slice(row, row + 3) });
    this.backend?.edit(step);
  }

  /** Gives the body the model for its materials' densities, whose origin may be another. No node moves. */
  public reweigh(): void {
    const scaled = weighShape(this.scaled, (this.weighedFor = this.anatomy.blend));
    if (scaled === this.scaled) return;
    this.flush();
    const move = originMoveOf(scaled, massOffsetOf(this.scaled));
    const { centre, fit } = this.estimate.motion;
    v3.add(centre, centre, m3.apply(scratch, fit, move));
    this.copy = remeasured(this.copy, this.model, scaled.model);
    this.scaled = scaled;
    const step = this.describe(new BodyStep(), []);
    v3.scale(step.originShift, move, -1);
    this.backend?.edit(step);
  }

  /** The state of the present model as it is now: at once if the host has it, and otherwise when the device has sent it. */
  public read(): PlacedState | Promise<PlacedState> {
    this.flush();
    if (!this.backend || this.isCopyCurrent) return this.copy;
    const { origin, revision, model } = this;
    const targets = this.targets?.positions.slice();
    const keep = (state: NodeState): PlacedState => {
      const placed = { ...state, origin };
      if (revision > this.copyRevision)
        [this.copy, this.copyRevision, this.copyTargets] = [remeasured(placed, model, this.model), revision, targets];
      return placed;
    };
    const state = this.backend.read(this);
    return state instanceof Promise ? state.then(keep) : keep(state);
  }

  /** What the backend carries besides the nodes. Call it after `read`. There is none if the device is lost. */
  public readMemory(): SolverMemory | undefined | Promise<SolverMemory | undefined> {
    const { revision } = this;
    if (this.memory?.revision === revision) return this.memory.value;
    const memory = this.backend?.readMemory(this);
    if (!(memory instanceof Promise)) return memory;
    return memory.then(
      (value) => (this.memory = { revision, value }).value,
      () => undefined,
    );
  }

  /** Call it after `write`. As soon as the body runs, it gives the backend its memory, and then runs `action`. */
  public resume(carried: Carried, action: () => void): void {
    if (!this.backend) return void (this.unresumed = { carried, action });
    if (carried.memory) this.backend.writeMemory(this, carried.memory);
    action();
  }

  /** Passes all that the host keeps of the body from step to step through a tape. */
  public carryOver(tape: Tape): void {
    this.stillFor = tape.value("stillFor", this.stillFor);
    this.settlingRate = tape.value("settlingRate", this.settlingRate);
    this.settlingDrag = tape.value("settlingDrag", this.settlingDrag);
    this.impactLeft = tape.value("impactLeft", this.impactLeft);
    this.lastStep = tape.value("lastStep", this.lastStep);
    this.anatomy.isTwitching = tape.value("isTwitching", this.anatomy.isTwitching);
    tape.numbers("gravity", this.gravity);
    this.targets?.carryOver(tape.part("targets"));
    if (tape.isPlaying) this.copyTargets = this.targets?.positions.slice();
    this.estimate.carryOver(tape.part("estimate"));
    this.surroundings.carryOver(tape.part("surroundings"));
    this.loads.carryOver(tape.part("loads"));
  }

  /** The state as well as it is known without waiting. */
  public recentState(): PlacedState {
    return this.backend && !this.backend.reportsLate ? (this.read() as PlacedState) : this.guessState();
  }

  /** The last copy, carried to where the body is now thought to be. */
  public guessState(): PlacedState {
    const { model, copy, origin } = this;
    if (this.isCopyCurrent)
      return { ...copy, origin, displacements: copy.displacements.slice(), velocities: copy.velocities.slice() };
    if (this.targets && this.copyTargets) return this.targets.carryCopy(copy, this.copyTargets, origin);
    return carriedTo(this.estimate, model, copy, origin);
  }

  /** Notices what has changed since the last step. Call it before asking whether the body sleeps. */
  public poll(worldGravity: Vec3): void {
    const gravity = v3.scale(scratch, worldGravity, this.settings.gravityFactor);
    if (!v3.equal(gravity, this.gravity)) this.stillFor = 0;
    v3.copy(this.gravity, gravity);
    if (this.pins.holdsAll) return;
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

  /** Describes the body for a step. `receive` must follow, if the step is reported. Forces last through its substeps. */
  public enter(step: BodyStep, { timing: { h, previous }, start, share, hasMoreSubsteps }: TimedSubstep): void {
    const { estimate, pins, settings } = this;
    // The origin moves by multiples of this. A power of two leaves f32 displacements without rounding them all differently.
    const quantum = 2 ** Math.ceil(Math.log2(this.model.radius / 2));
    const shift = v3.subtract(step.originShift, estimate.centreToRef(scratch), this.origin);
    for (let axis = 0; axis < 3; axis++) shift[axis] = quantum * Math.trunc(shift[axis] / quantum);
    const editOrigin = this.origin;
    // Copies of the state share the old one.
    if (v3.dot(shift, shift) !== 0) this.origin = v3.add(v3.vec3(), this.origin, shift);
    this.describe(step, pins.holdsAll ? NO_EDITS : this.queue.edits, editOrigin);
    const angularDamping = settings.angularDamping + (this.isSettling ? this.settlingDrag : 0);
    v3.set(step.keptShares, keptShare(settings.linearDamping, h), keptShare(angularDamping, h), 0);
    if (!pins.holdsAll) this.queue.spend(hasMoreSubsteps, step.keptShares);
    step.historyScale = previous / (this.lastStep || previous);
    step.bounceStep = this.model.isStretched ? 0 : this.bounceStep;
    this.lastStep = h;
    this.anatomy.isTwitching &&= hasMoreSubsteps;
    this.impactLeft = Math.max(this.impactLeft - h, 0);
    pins.takeMoves(empty(step.pinMoves), this.origin, hasMoreSubsteps ? share / (1 - start) : 1);
    step.targets = this.targets?.take(step, h, pins.numberOf(this.targets.group));
    this.revision++;
    step.number = estimate.advance(h);
  }

  public receive(step: BodyStep, { h }: Timing): void {
    const { number, result, origin, keptShares, scaled } = step;
    v3.scale(result.velocity, result.velocity, keptShares[0]);
    v3.scale(result.angularVelocity, result.angularVelocity, keptShares[1]);
    if (scaled !== this.scaled) m3.multiply(result.fit, result.fit, mapBetween(this.scaled, scaled));
    this.settlingRate = settlingRateOf(step);
    this.settlingDrag = settlingDragOf(step);
    this.reports++;
    this.estimate.report(number, h, result, origin);
    // The sites of a beam that spins about its own axis stand still.
    const rolling = v3.length(result.angularVelocity) * (this.model.thin?.halfThickness ?? 0);
    const stillness = stillnessOf((this.estimate.speed + rolling) / this.model.radius, this.settlingRate > 0);
    this.stillFor = stillness > 0 ? this.stillFor + stillness * h : 0;
  }

  private relocate(move: AffineMap, origin: Vec3, edits: readonly Edit[]): void {
    this.flush();
    const guess = this.guessState();
    for (const edit of edits) applyEdit(this.model, this.mass, guess, edit, guess.velocities);
    const isExact = !this.backend || this.isCopyCurrent;
    this.targets?.carry(move);
    this.adopt({ ...guess, origin, history: undefined });
    this.backend?.edit(this.describe(new BodyStep(), edits));
    if (!isExact) this.copyRevision = -1;
    this.noteMove(move);
    for (const group of this.pins.groups) group.carry(move);
    carryEdits(this.queue.edits, move);
    carryEdits(this.forces.edits, move);
  }

  private noteMove(move: AffineMap): void {
    this.moved = this.moved ? chain(this.moved, move) : move;
  }

  /** Applies the edits that wait, with no step. */
  private flush(): void {
    if (this.queue.edits.length === 0 || this.pins.holdsAll) return;
    const edits = this.queue.edits.splice(0);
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
    this.unresumed = this.restored = undefined;
    this.copy = state;
    this.copyTargets = this.targets?.positions.slice();
    this.origin = state.origin;
    this.copyRevision = ++this.revision;
    this.stillFor = 0;
    this.estimate.reset(measureMotion(this.model, state), state.origin, this.queue.edits.length > 0);
  }

  private describe(step: BodyStep, edits: readonly Edit[], editOrigin: Vec3 = this.origin): BodyStep {
    const { model, origin, estimate } = this;
    step.key = this;
    step.scaled = this.scaled;
    step.model = model;
    // A body that its muscles are moving is not coming to rest, however slow it is.
    const blend = this.isSettling && !this.anatomy.isTwitching ? settlingBlendOf(this.blend) : this.blend;
    step.material = blend.mean;
    step.makeup = this.anatomy.makeupOf(this.scaled, blend);
    step.density = this.mass / model.volume;
    step.pins = this.pins.pinningOf(model);
    step.loading = this.loads.from(origin);
    step.agitation = v3.distance(estimate.motion.minVelocity, estimate.motion.maxVelocity);
    step.speed = estimate.speed;
    v3.copy(step.gravity, this.gravity);
    v3.copy(step.origin, origin);
    empty(step.pairs);
    empty(step.edits);
    for (const edit of edits) step.edits.push({ ...edit, at: edit.at && v3.subtract(v3.vec3(), edit.at, editOrigin) });
    return step;
  }
}

function keptShare(damping: number, h: number): number {
  return Math.max(1 - damping * h, 0);
}
