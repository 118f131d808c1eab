import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import type { HP_BodyId } from "@babylonjs/havok";
import { rigidTerms } from "../constraints/probe";
import * as m3 from "../math/mat3";
import * as rotation from "../math/rotation";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import { WHOLE_STEP, type Substep, type Timing } from "../solver/integrator";
import { Turning, type Probe, type RigidOffset, type RigidStep } from "../solver/step";
import { unbraked } from "./drag";
import { ImpulseAccumulator, noOffset } from "./impulse-accumulator";
import { dataOf, handleOf, havokOf, type BodyData } from "./internals";
import { readPose, type Pose } from "./pose";
import { PoseWatch, type PoseTables } from "./pose-watch";
import type { Correction } from "./restraints";
import type { ColliderSurface } from "./shape-surface";
import { fallOf, poseAfter, travelAfter, unwind, type StepPath } from "./step-path";

export interface RigidState extends Pose {
  readonly velocity: Vec3;
  readonly angularVelocity: Vec3;
}

/** Babylon locks an axis with an inertia of zero. In the solver it gets this many m² instead. */
export const LOCKED_INERTIA = 1e6;
/** A body that moves farther than its velocity explains, by this many metres, was teleported. */
const DYNAMIC_JUMP = 0.02;
/** A body without a velocity of its own was teleported if it moves faster than this, in m/s. */
const FASTEST_ANIMATION = 60;
/** Below these a body counts as still: m/s at a point so many metres from its centre, and m/s². */
const STILL_SPEED = 4e-3;
const STILL_LEVER = 0.25;
const STILL_ACCELERATION = 0.05;

export function placePoint({ position, rotation: R }: Pose, local: v3.Numbers): Vec3 {
  const point = m3.apply(v3.vec3(), R, local);
  return v3.add(point, point, position);
}

function isZero(value: number): boolean {
  return value === 0;
}

/** One Havok body, or one thin instance, as the solver sees it over a step. Everything is in world space. */
export class RigidProxy implements StepPath {
  public start: RigidState;
  public end: RigidState;
  public centre = v3.vec3();
  public readonly travel = v3.vec3();
  public readonly turn = v3.vec3();
  public readonly fall = v3.vec3();
  /** What Havok did to the velocity, gravity included, in this step and in the last. */
  public acceleration = v3.vec3();
  public earlierAcceleration = v3.vec3();
  /** Zero unless the body is dynamic. */
  public mass = 0;
  public gravityFactor = 1;
  /** The body's unknowns in this step, if it has joined the solve. */
  public step: RigidStep | undefined;
  /** Whether Havok may undo a correction unforeseen: through a spring, or a dynamic body that is not in the solve. */
  public isObstructed = false;
  public accumulator = new ImpulseAccumulator();
  /** Seconds for which nothing has moved it, or changed the way that Havok pulls on it. */
  public stillFor = 0;
  /** Steps since something last asked for it. */
  public idleSteps = 0;
  /** Whether Havok moves it, and so has its pose. */
  public readonly isHavoks: boolean = true;
  /** Stand for the soft bodies that it is paired with, in this step and in the last. */
  private neighbours = 0;
  private earlierNeighbours = 0;
  private readonly watch = new PoseWatch(this);
  /** For a static body that stood still in the last step, the catalog's revision then. It need not be read again. */
  private parkedAt = -1;
  private earlierStart: RigidState | undefined;
  private isStatic = false;
  private localCentre = v3.vec3();
  protected inertia = m3.mat3();
  private isNew = true;

  public constructor(
    private readonly plugin: HavokPlugin,
    public readonly body: PhysicsBody,
    public readonly index: number,
  ) {
    this.start = this.end = this.read();
  }

  public get isAlive(): boolean {
    return dataOf(this)?.hpBodyId !== undefined;
  }

  /** That of the body's region, before its `gravityFactor`. */
  public get worldGravity(): v3.Numbers {
    return (dataOf(this) as BodyData).worldRegion.gravity;
  }

  /** How far the solver's copy may be, during the step, from where Havok's began it. */
  public get reach(): number {
    return v3.length(this.travel) + this.accumulator.strayFrom(this.centre);
  }

  /** In the last step. */
  protected get isNearSoftBody(): boolean {
    return this.earlierNeighbours !== 0;
  }

  /** Notes that the broad phase has paired it with the soft body of this id. */
  public meet(id: number): void {
    this.neighbours += id;
  }

  /** How one of its shapes meets soft bodies. */
  public surfaceFrom(surface: ColliderSurface): ColliderSurface {
    return surface;
  }

  /** Havok's copy at this moment. */
  public read(): RigidState {
    const havok = havokOf(this.plugin);
    const { id } = this.handle;
    return {
      ...readPose(this.plugin, this),
      velocity: v3.vec3(...havok.HP_Body_GetLinearVelocity(id)[1]),
      angularVelocity: v3.vec3(...havok.HP_Body_GetAngularVelocity(id)[1]),
    };
  }

  public beforeHavok(tables: PoseTables, revision: number): void {
    if (!this.staysParked(tables, revision)) this.start = this.read();
    // What held it up may have gone, and left it among bodies that sleep.
    if (this.mass > 0 && this.neighbours !== this.earlierNeighbours) this.stillFor = -Infinity;
    this.earlierNeighbours = this.neighbours;
    this.neighbours = 0;
    this.isNew = false;
    this.step = undefined;
    this.isObstructed = false;
  }

  /** The coming step begins at `pose`, and not where the last one ended. */
  public teleport(pose: Pose): void {
    if (v3.distance(pose.position, this.start.position) > DYNAMIC_JUMP) this.stillFor = -Infinity;
    this.start = { ...this.start, ...pose };
  }

  /** For a proxy that is made after Havok's step, of a body that began the step at `pose`. */
  public startFrom({ position, rotation: R }: Pose, h: number): void {
    const { end } = this;
    const mean = position.map((value, axis) => (end.position[axis] - value) / h);
    // One that Havok has stopped on the way was faster than it is now.
    const wasStopped =
      this.body.getMotionType(this.index) === PhysicsMotionType.DYNAMIC && v3.length(mean) > v3.length(end.velocity);
    this.start = {
      ...end,
      position: position.slice(),
      rotation: R.slice(),
      velocity: wasStopped ? mean : end.velocity,
    };
    this.isNew = false;
  }

  public afterHavok(h: number, tables: PoseTables, revision: number): void {
    if (this.staysParked(tables, revision)) this.stillFor += h;
    else this.follow(h);
    if (this.isStatic && this.stillFor > 0) this.parkedAt = revision;
  }

  private staysParked(tables: PoseTables, revision: number): boolean {
    if (!this.isStatic || this.watch.hasMoved(tables) || this.parkedAt !== revision) this.parkedAt = -1;
    return this.parkedAt >= 0;
  }

  protected follow(h: number): void {
    this.end = this.read();
    this.readMass();
    const endCentre = placePoint(this.end, this.localCentre);
    const distance = v3.distance(endCentre, placePoint(this.start, this.localCentre));
    const explained = 1.5 * h * (v3.length(this.start.velocity) + v3.length(this.end.velocity));
    const hasJumped = distance > explained + (this.mass > 0 ? DYNAMIC_JUMP : FASTEST_ANIMATION * h);
    if (this.isNew || hasJumped) this.start = this.stepBack(endCentre, h);
    this.measure(h, hasJumped);
  }

  /** Works out the step's motion from its `start` and `end`. */
  protected measure(h: number, hasJumped: boolean): void {
    const endCentre = placePoint(this.end, this.localCentre);
    this.centre = placePoint(this.start, this.localCentre);
    v3.subtract(this.travel, endCentre, this.centre);
    const isTurned = this.end.rotation.some((value, entry) => value !== this.start.rotation[entry]);
    rotation.toVector(
      this.turn,
      isTurned ? m3.multiplyTranspose(m3.mat3(), this.end.rotation, this.start.rotation) : m3.mat3(1),
    );
    if (this.mass > 0) unwind(this.turn, this.end.angularVelocity, h);
    const earlier = (this.earlierAcceleration = this.acceleration);
    this.acceleration = this.end.velocity.map((value, axis) => (value - this.start.velocity[axis]) / h);
    if (this.mass === 0) v3.set(this.fall, 0, 0, 0);
    else fallOf(this.fall, this.acceleration, v3.scale(v3.vec3(), this.worldGravity, this.gravityFactor), h);

    const speed = this.mass > 0 ? this.speedOver(h) : Math.sign(v3.length(this.travel) + v3.length(this.turn));
    this.earlierStart = this.start;
    const isStill = !hasJumped && speed < STILL_SPEED && v3.distance(earlier, this.acceleration) < STILL_ACCELERATION;
    this.stillFor = isStill ? Math.max(this.stillFor + h, 0) : 0;
  }

  /** One that leans on both a soft and a rigid body may keep a small, steady velocity that takes it nowhere. */
  private speedOver(h: number): number {
    const { start, earlierStart: earlier = start } = this;
    const claimed = v3.length(start.velocity) + STILL_LEVER * v3.length(start.angularVelocity);
    if (earlier === start) return claimed;
    const turn = rotation.toVector(v3.vec3(), m3.multiplyTranspose(m3.mat3(), start.rotation, earlier.rotation));
    const moved = v3.distance(start.position, earlier.position) + STILL_LEVER * v3.length(turn);
    const gained =
      v3.distance(start.velocity, earlier.velocity) +
      STILL_LEVER * v3.distance(start.angularVelocity, earlier.angularVelocity);
    return Math.min(claimed, moved / h + gained);
  }

  /** Gives back what Havok's braking of slow bodies took in this step. See `drag.ts`. */
  public undoDrag(h: number): void {
    const { worldGravity } = this;
    const [, damping] = havokOf(this.plugin).HP_Body_GetLinearDamping(this.handle.id);
    const motion = { velocity: this.start.velocity, worldGravity, gravityFactor: this.gravityFactor, damping };
    const free = unbraked(motion, this.end.velocity, h);
    if (!free) return;
    const position = v3.addScaled(v3.add(v3.vec3(), this.end.position, free.travel), this.travel, -1);
    this.write({ ...this.end, position, velocity: free.velocity });
    // Read back, because Havok rounds the position.
    this.end = this.read();
    v3.subtract(this.travel, placePoint(this.end, this.localCentre), this.centre);
  }

  /** Makes the body one of the step's unknowns. */
  public join(timing: Timing, substep: Substep): RigidStep {
    const { mass, inertia, endVelocity } = this;
    const { start, share } = substep;
    const travel = travelAfter(v3.vec3(), this, start + share);
    v3.subtract(travel, travel, travelAfter(v3.vec3(), this, start));
    const motion = { travel, turn: v3.scale(v3.vec3(), this.turn, share), endVelocity };
    const centre = v3.add(v3.vec3(), this.centre, this.travel);
    return (this.step = this.accumulator.open(timing, { key: this, mass, inertia, ...motion }, centre, substep));
  }

  /** A point (`weight` 1) or a direction (`weight` 0) that is fixed in the body. */
  public probe(local: Vec3, weight: number, { start, share }: Substep = WHOLE_STEP): Probe {
    const [first, last] = [poseAfter(this, start), poseAfter(this, start + share)];
    const [constant, end] = [first, last].map((pose) =>
      v3.addScaled(m3.apply(v3.vec3(), pose.rotation, local), pose.position, weight),
    );
    const arm = v3.addScaled(end.slice(), placePoint(last, this.localCentre), -weight);
    return {
      constant,
      travel: v3.subtract(end, end, constant),
      terms: rigidTerms(this.step, weight, arm, Turning.both),
    };
  }

  public outstanding(): Correction {
    return { ...this.accumulator.outstanding(this.isObstructed), presentVelocity: this.endVelocity };
  }

  /** Moves Havok's copy towards the solver's. */
  public correct(correction: RigidOffset): void {
    this.accumulator.record(correction);
    const { displacement, velocity } = correction;
    if (displacement.every(isZero) && velocity.every(isZero)) return;
    const now = this.read();
    const turned = m3.multiply(m3.mat3(), rotation.fromVector(m3.mat3(), displacement.subarray(3)), now.rotation);
    const centre = v3.gather(placePoint(now, this.localCentre), displacement, 0, 1);
    this.write({
      position: v3.subtract(centre, centre, m3.apply(v3.vec3(), turned, this.localCentre)),
      rotation: turned,
      velocity: v3.gather(now.velocity, velocity, 0, 1),
      angularVelocity: v3.gather(now.angularVelocity, velocity, 1, 1),
    });
  }

  /** Once the body has left the solve, applies the rest of its last impulse. Returns whether there was any. */
  public flushImpulse(): boolean {
    const { tail, isAwaitingReports } = this.accumulator;
    if (this.step || isAwaitingReports || !tail) return false;
    this.correct({ ...noOffset(), velocity: tail });
    this.accumulator = new ImpulseAccumulator();
    return true;
  }

  /** Undoes Havok's step, for a body that is held by something which is not being solved. */
  public hold(): void {
    if (this.mass > 0) this.write(this.start);
  }

  private get endVelocity(): Float64Array {
    return Float64Array.of(...this.end.velocity, ...this.end.angularVelocity);
  }

  private get handle(): { id: HP_BodyId; origin: { x: number; y: number; z: number } } {
    return handleOf(this) as NonNullable<ReturnType<typeof handleOf>>;
  }

  protected write({ position, rotation: R, velocity, angularVelocity }: RigidState): void {
    const havok = havokOf(this.plugin);
    const { id, origin } = this.handle;
    havok.HP_Body_SetQTransform(id, [
      [position[0] - origin.x, position[1] - origin.y, position[2] - origin.z],
      rotation.toQuaternion(R),
    ]);
    havok.HP_Body_SetLinearVelocity(id, [velocity[0], velocity[1], velocity[2]]);
    havok.HP_Body_SetAngularVelocity(id, [angularVelocity[0], angularVelocity[1], angularVelocity[2]]);
  }

  private readMass(): void {
    const havok = havokOf(this.plugin);
    const { id } = this.handle;
    const [, [centre, mass, moments, orientation]] = havok.HP_Body_GetMassProperties(id);
    this.localCentre = v3.vec3(centre[0] || 0, centre[1] || 0, centre[2] || 0);
    const [, motionType] = havok.HP_Body_GetMotionType(id);
    this.isStatic = motionType === havok.MotionType.STATIC;
    this.mass = motionType === havok.MotionType.DYNAMIC && mass > 0 ? mass : 0;
    if (this.mass === 0) return;
    this.gravityFactor = havok.HP_Body_GetGravityFactor(id)[1];
    const axes = m3.multiply(m3.mat3(), this.end.rotation, rotation.fromQuaternion(m3.mat3(), ...orientation));
    this.inertia = m3.mat3();
    moments.forEach((moment, index) => {
      const axis = [axes[index], axes[3 + index], axes[6 + index]];
      m3.addOuter(this.inertia, axis, axis, mass * (moment > 0 ? Math.min(moment, LOCKED_INERTIA) : LOCKED_INERTIA));
    });
  }

  /** Where a body that was not watched must have been. */
  private stepBack(centre: Vec3, h: number): RigidState {
    const { velocity, angularVelocity } = this.end;
    const back = rotation.fromVector(m3.mat3(), v3.scale(v3.vec3(), angularVelocity, -h));
    const R = m3.multiply(m3.mat3(), back, this.end.rotation);
    const position = v3.addScaled(
      v3.subtract(v3.vec3(), centre, m3.apply(v3.vec3(), R, this.localCentre)),
      velocity,
      -h,
    );
    return v3.length(velocity) + v3.length(angularVelocity) > 0
      ? { position, rotation: R, velocity, angularVelocity }
      : this.end;
  }
}
