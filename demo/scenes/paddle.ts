import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftBody, SoftJoint, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLORS, flavour } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";

/** rad/s. The arrows go no faster. */
const TOP_SPEED = 6;

export default {
  title: "Motor and paddle",
  hint: "A motor turns a soft paddle through Havok crates, and past a post. The arrows change its speed.",
  view: { target: [0, 0.1, 0], distance: 3.4, tilt: 0.7 },
  inputs: ["arrows"],

  build(stage) {
    stage.floor();
    stage.prop("shaft", { size: [0.06, 0.36, 0.06], at: [0, 0.18, 0], color: COLORS.coal });
    stage.block("post", { size: [0.1, 0.4, 0.1], at: [0, 0.2, 0.74] });
    for (let index = 0; index < 6; index++) {
      const [angle, radius] = [-0.5 - 0.42 * index, 0.4 + 0.22 * (index % 2)];
      const at = [radius * Math.cos(angle), 0.09, radius * Math.sin(angle)] as const;
      stage.block("crate", { size: [0.18, 0.18, 0.18], at, mass: 1, color: flavour(index) });
    }

    const shape = SoftShape.CreateBox({ width: 1.5, height: 0.22, depth: 0.07, cells: [10, 1, 1], element: "q27" });
    const mesh = stage.meshOf(shape, "paddle", COLORS.mint, [0, 0.18, 0]);
    const paddle = new SoftBody(mesh, {
      material: SoftMaterial.Rubber({ density: 300, friction: 0.2, restitution: 0 }),
    });
    const joint = new SoftJoint("revolute", null, paddle, {
      pivot: new Vector3(0, 0.18, 0),
      axis: Vector3.Up(),
      motor: { speed: 1.5, maxForce: 150 },
    });

    stage.onStep.add((dt) => {
      const change = 3 * (stage.controls.forward + stage.controls.sideways) * dt;
      // The arrows only add to the motor as it is, so what is set in the Inspector stays.
      const { motor } = joint;
      if (!motor || joint.isDisposed) return stage.say("No motor");
      const speed = motor.speed + change;
      if (change !== 0 && Math.abs(speed) <= Math.max(TOP_SPEED, Math.abs(motor.speed)))
        joint.motor = { ...motor, speed };
      stage.say(`${motor.speed.toFixed(1)} rad/s`);
    });
  },
} satisfies GalleryScene;
