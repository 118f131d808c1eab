import { SoftBody, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLORS, flavour } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";
import { createCar } from "../props/car";
import { createRoundedBox } from "../props/rounded-box";

const PLACES = [
  [0, 0.9],
  [-1.7, 1.7],
  [1.7, 1.7],
  [-1.9, -0.6],
  [1.9, -0.6],
];
/** Whatever is lower than this has left the table. */
const FALLEN = -0.4;

export default {
  title: "Jelly derby",
  hint: "Drive with the arrow keys, WASD or the buttons. Push every jelly off the table, and stay on it yourself.",
  view: { target: [0, 0, 0], distance: 9.8, turn: 0.3, tilt: 0.62 },
  inputs: ["arrows"],

  build(stage) {
    stage.floor(-1.5);
    stage.block("table", { size: [6, 1.5, 6], at: [0, -0.75, 0], color: COLORS.chalk });
    const car = createCar(stage, [0, 0.4, -1.7]);

    const shape = SoftShape.CreateBox({ size: 0.7, cells: [2, 2, 2] });
    const material = SoftMaterial.Jelly({ youngModulus: 6e3, density: 90, friction: 0.3 });
    let jellies = PLACES.map(([x, z], index) => {
      const mesh = stage.show(createRoundedBox(`jelly ${index + 1}`, 0.7, stage.scene), flavour(index + 1), [
        x,
        0.6 + 0.15 * index,
        z,
      ]);
      mesh.rotation.y = index;
      return new SoftBody(mesh, { shape, material });
    });

    let seconds = 0;
    stage.onStep.add((dt) => {
      const { forward, sideways } = stage.controls;
      car.drive(forward, sideways);
      if (jellies.length === 0) return stage.say(`Cleared in ${seconds.toFixed(1)} s! Reset to beat it.`);
      if (car.node.position.y < FALLEN) return stage.say("You fell off. Reset to try again.");
      // The clock starts with the first move.
      if (seconds > 0 || forward !== 0 || sideways !== 0) seconds += dt;
      jellies = jellies.filter(({ transformNode }) => transformNode.position.y > FALLEN);
      stage.say(`${jellies.length} to go · ${seconds.toFixed(0)} s`);
    });
  },
} satisfies GalleryScene;
