import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CharacterSupportedState, PhysicsCharacterController } from "@babylonjs/core/Physics/v2/characterController";
import { PhysicsShapeCapsule } from "@babylonjs/core/Physics/v2/physicsShape";
import { G, vec, type Stage, type Triple } from "../../support/stage";

export const HEIGHT = 1.8;
export const RADIUS = 0.3;

/** How games drive a controller: by setting its velocity outright, or through `calculateMovement`. */
export type Style = "direct" | "eased";

/** A controller of 80 kg with its feet at a place, and the loop that a game would run it with. */
export function createPlayer(stage: Stage, [x, y, z]: Triple, style: Style = "direct", dt = 1 / 60) {
  const shape = { capsuleHeight: HEIGHT, capsuleRadius: RADIUS };
  const controller = new PhysicsCharacterController(vec(x, y + HEIGHT / 2, z), shape, stage.scene);
  controller.characterMass = 80;
  const gravity = vec(0, -G, 0);
  const player = {
    controller,
    /** Along x, in m/s. */
    speed: 0,
    jump: 0,
    isSupported: false,
    get feet() {
      return controller.getPosition().subtract(vec(0, HEIGHT / 2, 0));
    },
    move() {
      const support = controller.checkSupport(dt, Vector3.Down());
      player.isSupported = support.supportedState === CharacterSupportedState.SUPPORTED;
      const [now, wanted] = [controller.getVelocity(), vec(player.speed, 0, 0)];
      const { averageSurfaceNormal: normal, averageSurfaceVelocity: surface } = support;
      const velocity =
        style === "eased" && player.isSupported
          ? controller.calculateMovement(dt, vec(1, 0, 0), normal, now, surface, wanted, Vector3.Up())
          : wanted.add(vec(0, now.y - G * dt, 0));
      if (player.isSupported && player.jump > 0) [velocity.y, player.jump] = [player.jump, 0];
      controller.setVelocity(velocity);
      controller.integrate(dt, support, gravity);
    },
    /** Returns where the feet were after each move, which is where a game draws them. */
    async run(seconds: number) {
      const path: Vector3[] = [];
      const afterStep = () => {
        player.move();
        path.push(player.feet);
      };
      await stage.run(seconds, afterStep, dt);
      return path;
    },
  };
  return player;
}

/** The same capsule as a dynamic body that cannot topple. */
export function createCapsule(stage: Stage, [x, y, z]: Triple) {
  const end = HEIGHT / 2 - RADIUS;
  const shape = new PhysicsShapeCapsule(vec(0, -end, 0), vec(0, end, 0), RADIUS, stage.scene);
  const body = stage.rigid(shape, { at: [x, y + HEIGHT / 2, z], mass: 80 });
  body.setMassProperties({ mass: 80, inertia: vec() });
  return body;
}

export function spread(values: readonly number[]) {
  return Math.max(...values) - Math.min(...values);
}
