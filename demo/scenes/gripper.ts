import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftBody, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";
import { createRoundedBox } from "../props/rounded-box";

const CYCLE_SECONDS = 7;

/** Eases from 0 to 1 over the second that follows `start`. */
function ease(time: number, start: number): number {
  return (1 - Math.cos(Math.PI * Math.min(Math.max(time - start, 0), 1))) / 2;
}

export default {
  title: "Gripper",
  hint: "Two Havok jaws squeeze a jelly, and friction alone lifts it. Try to pull it out.",
  view: { target: [0, 0.65, 0], distance: 2.8, turn: 0.25, tilt: 0.2 },

  build(stage) {
    stage.floor();
    const shape = SoftShape.CreateBox({ size: 0.4 });
    const mesh = stage.show(createRoundedBox("jelly", 0.4, stage.scene, 16), COLORS.lime, [0, 0.2, 0]);
    new SoftBody(mesh, { shape, material: SoftMaterial.Jelly({ friction: 0.9, damping: 0.25 }) });

    const rail = stage.prop("rail", { size: [0.9, 0.08, 0.16], at: [0, 0.6, 0], color: COLORS.coal });
    stage.prop("ram", { size: [0.08, 6, 0.08], at: [0, 3, 0] }).parent = rail;
    const jaws = [-1, 1].map((side) => {
      const body = stage.block("jaw", { size: [0.06, 0.48, 0.26], at: [0.35 * side, 0.32, 0] });
      body.setMotionType(PhysicsMotionType.ANIMATED);
      return { side, body };
    });

    stage.onStep.add((dt) => {
      const time = stage.time % CYCLE_SECONDS;
      const reach = 0.35 - 0.17 * (ease(time, 0.2) - ease(time, 4));
      const lift = 0.55 * (ease(time, 1.4) - ease(time, 5.5));
      rail.position.y = 0.6 + lift;
      for (const { side, body } of jaws) {
        const target = new Vector3(reach * side, 0.32 + lift, 0);
        body.setLinearVelocity(target.subtract(body.transformNode.position).scale(1 / dt));
      }
    });
  },
} satisfies GalleryScene;
