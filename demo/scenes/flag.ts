import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftBody, SoftLoad, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";

const [WIDTH, HEIGHT] = [1.5, 0.9];

export default {
  title: "Flag",
  hint: "A shell of 2 mm in a gusty wind. The up and down arrows change the wind.",
  view: { target: [0.6, 1.4, 0], distance: 4.2, tilt: 0.15 },
  inputs: ["arrows"],

  build(stage) {
    stage.floor();
    stage.prop("pole", { size: [0.05, 2.2, 0.05], at: [-0.025, 1.1, 0] });
    const shape = SoftShape.CreateShell({ width: WIDTH, depth: HEIGHT, thickness: 0.002, cells: [5, 3] });
    const mesh = stage.meshOf(shape, "flag", COLORS.cherry, [WIDTH / 2, 1.7, 0]);
    mesh.rotation.x = Math.PI / 2;
    const material = new SoftMaterial({ youngModulus: 5e5, poissonRatio: 0.3, density: 150, damping: 0.3 });
    const flag = new SoftBody(mesh, { material });
    flag.pin((point) => point.x < 0.001 - WIDTH / 2, { hinge: true });

    let speed = 7;
    SoftLoad.Wind(flag, (time) => new Vector3(1, 0, 0.25 * Math.sin(5 * time)).scale(speed));
    stage.onStep.add((dt) => {
      speed = Math.min(Math.max(speed + 5 * dt * stage.controls.forward, 0), 12);
      stage.say(`Wind: ${speed.toFixed(1)} m/s`);
    });
  },
} satisfies GalleryScene;
