import { SoftBody, SoftMaterial } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";
import { receiveModels } from "../props/model-drops";
import { FILE_KINDS } from "../props/model-files";
import { createPudding } from "../props/pudding";

export default {
  title: "Your own model",
  hint: `Drop a ${FILE_KINDS}. The file stays on your machine.`,
  view: { target: [0, 0.55, 0], distance: 3 },
  inputs: ["files"],

  build(stage) {
    stage.floor();
    const material = SoftMaterial.Jelly({ youngModulus: 1.5e5, damping: 0.5 });
    const pudding = stage.show(createPudding("pudding", 0.8, stage.scene), COLORS.mint, [0, 0.7, 0]);
    let body = new SoftBody(pudding, { material, maxElements: 120 });

    receiveModels(stage, { size: 1, isExclusive: true }, ({ node, shape }) => {
      node.position.y += 0.25;
      const replaced = body;
      body = new SoftBody(node, { shape, material });
      replaced.transformNode.dispose();
    });
  },
} satisfies GalleryScene;
