import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { PhysicsCharacterController } from "@babylonjs/core/Physics/v2/characterController";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import * as v3 from "../../math/vec3";
import type { Numbers, Vec3 } from "../../math/vec3";
import { HAVOK_FALL, sharedPart } from "../../solver/integrator";
import { slide } from "./slide";

/** A soft body that a character touches, or is about to. */
export interface SoftTouch {
  readonly body: object;
  /** The way that the character is pushed. */
  readonly normal: Vec3;
  /** Of the whole body. */
  readonly mass: number;
  readonly velocity: Vec3;
}

/** The soft bodies that a controller would meet on a move, each with the share of the move that comes before it. */
export type LookAhead = (from: Vec3, to: Vec3) => readonly (SoftTouch & { readonly fraction: number })[];

/** Kilograms, for a controller that has been given none. */
const USUAL_MASS = 70;
/** Babylon's default `characterStrength`. A character that has it pushes with its own weight on Earth. */
const UNLIMITED_STRENGTH = 1e38;
const EARTH_GRAVITY = 9.81;
/** m/s. A character that goes slower than this stands, and one that rises faster is jumping. */
const LEAST_SPEED = 0.05;
/** Seconds. Physics waits no longer than this for a slow device. */
const LONGEST_WAIT = 0.25;

/**
 * Makes a character controller a dynamic body of the solve, which cannot turn. The game sets its velocity at will, but
 * not into a soft body, which it can only push. On a soft footing it rises, falls and is carried as a rigid body is.
 */
export class Character {
  /** Of the solver's copy. It differs from the controller by the corrections that have been refused. */
  public readonly position: Vec3;
  public readonly velocity = v3.vec3();
  /** As the game last gave it to `integrate`. */
  public readonly gravity = v3.vec3();
  /** What it stands on. This outlasts the touch by the controller's `keepContactTolerance`, as on rigid ground. */
  public footing: SoftTouch | undefined;
  public isWalking = false;
  private touches: readonly SoftTouch[] = [];
  /** The controller's own velocity and position, as they were last left. */
  private readonly own = v3.vec3();
  private readonly place: Vec3;
  /** The velocity that the footing has given it. The controller gets it on leaving. */
  private readonly carry = v3.vec3();
  private footingHeight = 0;
  /** The seconds of its own moves since the last step. */
  private movedFor = 0;

  public constructor(
    private readonly plugin: HavokPlugin,
    public readonly controller: PhysicsCharacterController,
    private readonly lookAhead: LookAhead,
  ) {
    this.place = toVec3(controller.getPosition());
    this.position = this.place.slice();
  }

  public get mass(): number {
    const { characterMass } = this.controller;
    return characterMass > 0 && characterMass < Infinity ? characterMass : USUAL_MASS;
  }

  /** Its feet grip only while it stands, or it would drag what it walks on. */
  public get grips(): boolean {
    return this.footing !== undefined && !this.isWalking;
  }

  private get up(): Vec3 {
    return toVec3(this.controller.up);
  }

  /** Runs the controller's own move, with as much of the wanted velocity as soft bodies allow. */
  public move(dt: number, wanted: Vector3, run: (velocity: Vector3) => void): void {
    const { up, footing, carry, own, controller } = this;
    this.followTeleport();
    this.movedFor += dt;
    const velocity = toVec3(wanted);
    const rise = v3.dot(velocity, up);
    this.isWalking = v3.length(v3.reject(v3.vec3(), velocity, up)) > LEAST_SPEED;
    if (footing) {
      const isJumping = Math.min(rise, v3.dot(velocity, footing.normal)) > LEAST_SPEED;
      if (isJumping) v3.addScaled(carry, up, Math.max(rise - v3.dot(carry, up), 0));
      v3.addScaled(velocity, up, -rise);
    }
    for (const touch of this.touches) v3.add(velocity, velocity, this.resistance(touch, velocity, dt));
    const unspent = this.isWalking ? this.brake(velocity, dt) : v3.vec3();
    run(Vector3.FromArray(velocity));
    v3.add(own, toVec3(controller.getVelocity()), unspent);
    controller.setVelocity(Vector3.FromArray(own));
    v3.copy(this.place, toVec3(controller.getPosition()));
  }

  /** Takes what the last reported step says that it touches. */
  public feel(touches: readonly SoftTouch[]): void {
    this.touches = touches;
    const { up } = this;
    const floors = touches.filter((touch) => this.isFloor(touch.normal));
    if (floors.length === 0) return;
    // Only a footing's slope is walked along, so that of several the flattest counts.
    const flattest = floors.reduce((best, next) => (v3.dot(next.normal, up) > v3.dot(best.normal, up) ? next : best));
    if (!this.footing) this.handOver(v3.scale(v3.vec3(), up, -v3.dot(this.own, up)));
    this.footing = flattest;
    this.footingHeight = v3.dot(this.place, up);
  }

  /** Takes a step of `h`, which with the controller's own moves since the last is the path of the solver's copy. */
  public advance(h: number, worldGravity: Numbers, isNearSoftBody: boolean): { from: Vec3; velocity: Vec3 } {
    this.followTeleport();
    // The game may have moved it on while physics was paused.
    if (this.movedFor > h + LONGEST_WAIT) v3.addScaled(v3.copy(this.position, this.place), this.own, -h);
    this.movedFor = 0;
    const start = { from: this.position.slice(), velocity: this.velocity.slice() };
    if (!isNearSoftBody) this.letGo();
    if (this.footing) this.ride(this.footing, h, v3.length(this.gravity) > 0 ? this.gravity : worldGravity);
    v3.copy(this.position, this.place);
    v3.add(this.velocity, this.own, this.carry);
    return start;
  }

  /** Takes a correction from the solver. */
  public correct(position: Numbers, velocity: Numbers): void {
    const { up, own, footing } = this;
    const shift = v3.subtract(v3.vec3(), position, this.position);
    const change = v3.subtract(v3.vec3(), velocity, this.velocity);
    v3.copy(this.position, position);
    v3.copy(this.velocity, velocity);
    if (!footing && this.touches.length > 0) {
      // A slope that is too steep to stand on may slow its fall, but is not climbed.
      const fall = Math.max(-v3.dot(own, up), 0);
      const excess = Math.max(v3.dot(change, up) - fall, 0);
      v3.addScaled(change, up, -excess);
      if (fall === 0) v3.addScaled(shift, up, -Math.max(v3.dot(shift, up), 0));
    }
    this.followTeleport();
    this.shift(shift);
    const carried = this.grips ? change : v3.scale(v3.vec3(), up, footing ? v3.dot(change, up) : 0);
    v3.add(this.carry, this.carry, carried);
    this.push(v3.subtract(v3.vec3(), change, carried));
  }

  private ride(footing: SoftTouch, h: number, gravity: Numbers): void {
    const { up, carry } = this;
    const rise = v3.dot(carry, up);
    // Without grip, nothing in the solve takes it along.
    if (this.isWalking) v3.addScaled(v3.reject(carry, footing.velocity, up), up, rise);
    const fall = h * v3.dot(gravity, up);
    const met = this.shift(v3.addScaled(v3.scale(v3.vec3(), carry, h), up, HAVOK_FALL * h * fall));
    v3.addScaled(carry, up, fall);
    for (const normal of met) v3.addScaled(carry, normal, Math.max(-v3.dot(carry, normal), 0));
    if (this.touches.includes(footing)) return;
    const hasLeft = Math.abs(v3.dot(this.place, up) - this.footingHeight) > this.controller.keepContactTolerance;
    if (hasLeft || met.some((normal) => this.isFloor(normal))) this.leaveFooting();
  }

  /**
   * The level change of velocity by which a touch holds back a wanted velocity. Going into the body, the character
   * gains no more than its strength gives. Against a wall it also shares its speed with the body in every move, so
   * that it is stopped and does not ram; and it braces, so that it does not rebound.
   */
  private resistance(touch: SoftTouch, wanted: Vec3, dt: number): Vec3 {
    const { mass, controller } = this;
    const inward = v3.reject(v3.vec3(), v3.scale(v3.vec3(), touch.normal, -1), this.up);
    const steepness = v3.length(inward);
    if (steepness === 0) return inward;
    v3.normalize(inward, inward);
    const { characterStrength } = controller;
    const gain = dt * (characterStrength < UNLIMITED_STRENGTH ? characterStrength / mass : EARTH_GRAVITY);
    let approach = v3.dot(this.own, inward);
    if (!this.isFloor(touch.normal)) {
      const closing = approach + v3.dot(this.carry, inward) - v3.dot(touch.velocity, inward);
      approach -= (Math.max(closing, 0) * touch.mass) / (touch.mass + mass);
    }
    // A body at rest under a steady push has this velocity after each correction.
    approach = Math.max(approach, (HAVOK_FALL - 1) * gain);
    const effort = v3.scale(v3.vec3(), inward, v3.dot(wanted, inward) - approach);
    if (v3.dot(effort, inward) <= 0) return v3.vec3();
    // Speeding up along the surface takes strength too, or it would wedge itself into its own dent.
    const along = v3.cross(v3.vec3(), inward, this.up);
    const slip = v3.dot(wanted, along);
    v3.addScaled(effort, along, slip - sharedPart(slip, v3.dot(this.own, along)));
    return v3.scale(effort, effort, Math.min(gain / steepness / v3.length(effort) - 1, 0));
  }

  /**
   * Slows a move from where it would meet a soft wall, of which the solver may tell only some steps later. Returns the
   * change of velocity that the part of the move before the wall was spared.
   */
  private brake(velocity: Vec3, dt: number): Vec3 {
    const unspent = v3.vec3();
    for (const wall of this.lookAhead(this.place, v3.addScaled(this.place.slice(), velocity, dt))) {
      if (this.isFloor(wall.normal) || wall.body === this.footing?.body) continue;
      if (this.touches.some(({ body }) => body === wall.body)) continue;
      const change = this.resistance(wall, velocity, dt);
      v3.addScaled(velocity, change, 1 - wall.fraction);
      v3.addScaled(unspent, change, wall.fraction);
    }
    return unspent;
  }

  private isFloor(normal: Vec3): boolean {
    return v3.dot(normal, this.up) >= this.controller.maxSlopeCosine;
  }

  private shift(move: Vec3): Vec3[] {
    const met = slide(this.plugin, this.controller, move);
    v3.copy(this.place, toVec3(this.controller.getPosition()));
    return met;
  }

  private push(change: Vec3): void {
    v3.add(this.own, this.own, change);
    this.controller.setVelocity(this.controller.getVelocity().add(Vector3.FromArray(change)));
  }

  /** Moves some velocity from `carry` to the controller. */
  private handOver(velocity: Vec3): void {
    this.push(velocity);
    v3.subtract(this.carry, this.carry, velocity);
  }

  private leaveFooting(): void {
    if (this.footing) this.handOver(this.carry.slice());
    this.footing = undefined;
  }

  private letGo(): void {
    this.touches = [];
    this.leaveFooting();
  }

  /** After `setPosition`, the solver's copy has not travelled, and what carried the character is left behind. */
  private followTeleport(): void {
    const jump = v3.subtract(v3.vec3(), toVec3(this.controller.getPosition()), this.place);
    v3.add(this.position, this.position, jump);
    v3.copy(this.place, toVec3(this.controller.getPosition()));
    if (v3.length(jump) <= this.controller.keepContactTolerance) return;
    this.carry.fill(0);
    this.letGo();
  }
}

function toVec3({ x, y, z }: Vector3): Vec3 {
  return v3.vec3(x, y, z);
}
