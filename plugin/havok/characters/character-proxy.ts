import { PhysicsMaterialCombineMode } from "@babylonjs/core/Physics/v2/physicsMaterial";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { bodyOfController } from "../internals";
import { LOCKED_INERTIA, RigidProxy, type RigidState } from "../rigid-proxy";
import type { ColliderSurface } from "../shape-surface";
import type { Character } from "./character";

/** Enough to stand on a slope of 63°, where a controller stands on 60° by default. */
const GRIP = 2;

/** A character as the solver sees it. Havok's animated body only shows the broad phase where it is. */
export class CharacterProxy extends RigidProxy {
  public override readonly isHavoks = false;

  public constructor(
    plugin: HavokPlugin,
    public readonly character: Character,
  ) {
    super(plugin, bodyOfController(character.controller), 0);
  }

  public override read(): RigidState {
    // The base class reads before `character` is set.
    const character = this.character as Character | undefined;
    return character ? upright(character.position.slice(), character.velocity.slice()) : super.read();
  }

  public override surfaceFrom(surface: ColliderSurface): ColliderSurface {
    const { MAXIMUM, MULTIPLY } = PhysicsMaterialCombineMode;
    const [friction, frictionCombine] = this.character.grips ? [GRIP, MAXIMUM] : [0, MULTIPLY];
    return { ...surface, friction, staticFriction: friction, frictionCombine };
  }

  public override undoDrag(): void {}

  protected override follow(h: number): void {
    const { from, velocity } = this.character.advance(h, this.worldGravity, this.isNearSoftBody);
    this.start = upright(from, velocity);
    this.end = this.read();
    this.mass = this.character.mass;
    this.inertia = m3.mat3(this.mass * LOCKED_INERTIA);
    // The game overrules some of each correction.
    this.isObstructed = this.character.isWalking;
    this.measure(h, false);
  }

  protected override write({ position, velocity }: RigidState): void {
    this.character.correct(position, velocity);
  }
}

function upright(position: v3.Vec3, velocity: v3.Vec3): RigidState {
  return { position, rotation: m3.mat3(1), velocity, angularVelocity: v3.vec3() };
}
