import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftBody, SoftJoint, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLORS, flavour } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";

const HALF_SPAN = 1.6;
const DECK = 1.1;
const PLANKS = 7;

export default {
  title: "Rope bridge",
  hint: "Two ropes carry Havok planks, and the planks carry crates. Yank a rope up to tip them off.",
  view: { target: [0, 0.9, 0], distance: 5, tilt: 0.35 },

  build(stage) {
    stage.floor();
    for (const side of [-1, 1])
      stage.block("bank", { size: [0.6, DECK + 0.06, 1.2], at: [side * (HALF_SPAN + 0.31), DECK / 2 + 0.03, 0] });

    const path = [new Vector3(-HALF_SPAN, 0, 0), new Vector3(HALF_SPAN, 0, 0)];
    const shape = SoftShape.CreateBeam({ path, radius: 0.025, segments: PLANKS + 1 });
    const material = new SoftMaterial({ youngModulus: 2e7, poissonRatio: 0.3, damping: 0.6 });
    const ropes = [-0.4, 0.4].map((z) => {
      const rope = new SoftBody(stage.meshOf(shape, "rope", COLORS.lemon, [0, DECK, z]), { material });
      rope.pin((point) => Math.abs(point.x) > HALF_SPAN - 0.001, { hinge: true });
      return rope;
    });

    for (let index = 1; index <= PLANKS; index++) {
      const x = HALF_SPAN * ((2 * index) / (PLANKS + 1) - 1);
      const plank = stage.block("plank", {
        size: [0.33, 0.04, 0.95],
        at: [x, DECK + 0.045, 0],
        mass: 4,
        color: "#b9793f",
      });
      for (const rope of ropes)
        new SoftJoint("fixed", rope, plank, { pivot: new Vector3(x, DECK, rope.transformNode.position.z) });
    }
    [-0.4, 0.8].forEach((x, index) =>
      stage.block("crate", {
        size: [0.3, 0.3, 0.3],
        at: [x, DECK + 0.25 + 0.2 * index, 0],
        mass: 12,
        color: flavour(2 * index),
      }),
    );
  },
} satisfies GalleryScene;
