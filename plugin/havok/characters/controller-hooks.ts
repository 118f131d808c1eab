/**
 * Babylon's controller asks Havok directly, and tells the plugin nothing of itself. So three of its public methods are
 * wrapped. In a scene without soft bodies they do just what they did.
 */
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CharacterSupportedState, PhysicsCharacterController } from "@babylonjs/core/Physics/v2/characterController";
import type { Scene } from "@babylonjs/core/scene";
import { bodyOfController } from "../internals";
import type { Character } from "./character";

export type CharacterFinder = (controller: PhysicsCharacterController, scene: Scene) => Character | undefined;

let isHooked = false;

export function hookControllers(find: CharacterFinder): void {
  if (isHooked) return;
  isHooked = true;
  const { prototype } = PhysicsCharacterController;
  const { integrate, moveWithCollisions, checkSupportToRef } = prototype;
  const sceneOf = (controller: PhysicsCharacterController): Scene =>
    bodyOfController(controller).transformNode.getScene();

  prototype.integrate = function (dt, surface, gravity): void {
    const character = dt > 0 && find(this, sceneOf(this));
    if (!character) return integrate.call(this, dt, surface, gravity);
    character.gravity.set(gravity.asArray());
    // Babylon would bend the velocity along a soft footing, whose slope is the solver's business.
    const rigid = character.footing ? { ...surface, supportedState: CharacterSupportedState.UNSUPPORTED } : surface;
    character.move(dt, this.getVelocity(), (velocity) => {
      this.setVelocity(velocity);
      integrate.call(this, dt, rigid, gravity);
    });
  };

  prototype.moveWithCollisions = function (displacement): void {
    const scene = sceneOf(this);
    const dt = scene.deltaTime / 1000;
    const character = dt > 0 && find(this, scene);
    if (!character) return moveWithCollisions.call(this, displacement);
    character.move(dt, displacement.scale(1 / dt), (velocity) => moveWithCollisions.call(this, velocity.scale(dt)));
  };

  prototype.checkSupportToRef = function (dt, direction, surface): void {
    checkSupportToRef.call(this, dt, direction, surface);
    const footing = find(this, sceneOf(this))?.footing;
    if (!footing || surface.supportedState === CharacterSupportedState.SUPPORTED) return;
    const normal = Vector3.FromArray(footing.normal);
    if (normal.dot(direction) >= 0) return;
    surface.supportedState = CharacterSupportedState.SUPPORTED;
    surface.isSurfaceDynamic = true;
    surface.averageSurfaceNormal.copyFrom(normal);
  };
}
