import { SoftBody, SoftMaterial, SoftShape } from "babylon-tlfea";
import { flavour } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";
import { createGlassBin } from "../props/glass-bin";
import { createRoundedBox } from "../props/rounded-box";

export default {
  title: "Pile of jellies",
  hint: "Nine bodies that share one shape. Pull one up from the bottom.",
  view: { target: [0, 0.5, 0], distance: 3.2, tilt: 0.45 },

  build(stage) {
    stage.floor();
    createGlassBin(stage, { width: 1.02, height: 1, depth: 1.02 });

    const shape = SoftShape.CreateBox({ size: 0.34, cells: [2, 2, 2] });
    const material = SoftMaterial.Jelly({ youngModulus: 2.5e4, damping: 0.4 });
    for (let index = 0; index < 9; index++) {
      const angle = (2 * Math.PI * index) / 3 + 0.4 * Math.floor(index / 3);
      const at = [0.26 * Math.cos(angle), 0.25 + 0.14 * index, 0.26 * Math.sin(angle)] as const;
      const mesh = stage.show(createRoundedBox(`jelly ${index + 1}`, 0.34, stage.scene), flavour(index), at);
      mesh.rotation.y = -angle;
      new SoftBody(mesh, { shape, material });
    }
  },
} satisfies GalleryScene;
