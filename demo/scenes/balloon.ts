import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftBody, SoftLoad, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";

export default {
  title: "Balloon",
  hint: "A hollow rubber ball, filled with gas. The up and down arrows pump it up and let it down.",
  view: { target: [0, 0.55, 0], distance: 3.2, tilt: 0.25 },
  inputs: ["arrows"],

  build(stage) {
    stage.floor();
    const shape = SoftShape.CreateSphere({ diameter: 0.6, thickness: 0.04 });
    const material = new SoftMaterial({ youngModulus: 2e4, poissonRatio: 0.35, density: 60, damping: 0.05 });
    const balloon = new SoftBody(stage.meshOf(shape, "balloon", COLORS.grape, [0, 0.9, 0]), { material });
    SoftLoad.Wind(balloon, Vector3.Zero());
    // Nothing else would stop it rolling.
    balloon.setAngularDamping(3);

    const gas = SoftLoad.Inflate(balloon, 0);
    let wanted = 3000;
    stage.onStep.add((dt) => {
      wanted = Math.min(Math.max(wanted + 3000 * dt * stage.controls.forward, 100), 9000);
      gas.value = wanted * Math.min(stage.time, 1);
      stage.say(`The gas would have ${gas.value.toFixed(0)} Pa in the unstretched ball`);
    });
  },
} satisfies GalleryScene;
