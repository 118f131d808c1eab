import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate";
import { COLORS } from "../gallery/colors";
import type { Stage } from "../gallery/stage";

export const DOOR = { width: 1.6, height: 2.2, z: 2.5 };
export const TRAMPOLINE = { width: 2.2, x: -3, y: 0.9, z: 0.9 };

const HALF_WIDTH = 5;
const BACK = -7;
const WALL = { height: 3, thickness: 0.4, color: "#eef1f8" };
const RAMP = { length: 3.6, rise: 1.8 };

/** The rigid part of the level: walls with a door, and a trampoline's frame with a ramp up to it. */
export function buildYard(stage: Stage): void {
  const { height, thickness, color } = WALL;
  stage.floor();
  const side = HALF_WIDTH - DOOR.width / 2;
  for (const sign of [-1, 1]) {
    stage.block("wall", {
      size: [side, height, thickness],
      at: [sign * (HALF_WIDTH - side / 2), height / 2, DOOR.z],
      color,
    });
    stage.block("wall", {
      size: [thickness, 1.2, DOOR.z - BACK],
      at: [sign * HALF_WIDTH, 0.6, (DOOR.z + BACK) / 2],
      color,
    });
  }
  stage.block("wall", { size: [2 * HALF_WIDTH, 1.2, thickness], at: [0, 0.6, BACK], color });
  const lintel = height - DOOR.height;
  stage.block("lintel", { size: [DOOR.width, lintel, thickness], at: [0, height - lintel / 2, DOOR.z], color });

  const { width, x, y, z } = TRAMPOLINE;
  const [edge, bar] = [width / 2 + 0.07, 0.1];
  for (const sign of [-1, 1]) {
    stage.block("frame", { size: [bar, bar, 2 * edge + bar], at: [x + sign * edge, y, z] });
    stage.block("frame", { size: [2 * edge - bar, bar, bar], at: [x, y, z + sign * edge] });
    for (const end of [-1, 1])
      stage.block("leg", { size: [0.08, y, 0.08], at: [x + sign * edge, y / 2, z + end * edge] });
  }
  const ramp = stage.prop("ramp", {
    size: [1.1, 0.08, Math.hypot(RAMP.length, RAMP.rise)],
    at: [x, RAMP.rise / 2 - 0.04, z - edge - RAMP.length / 2],
    color: COLORS.lemon,
  });
  ramp.rotationQuaternion = Quaternion.FromEulerAngles(-Math.atan2(RAMP.rise, RAMP.length), 0, 0);
  new PhysicsAggregate(ramp, PhysicsShapeType.BOX, { mass: 0 }, stage.scene);
}
