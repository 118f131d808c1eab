import { SoftBody, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";
import { createPudding } from "../props/pudding";
import { createRoundedBox } from "../props/rounded-box";

export default {
  title: "Falling jellies",
  hint: "Drag a jelly and throw it at the others. Drag the floor to look around.",
  view: { target: [0, 0.45, 0], distance: 3.2 },

  build(stage) {
    stage.floor();
    const material = SoftMaterial.Jelly({ youngModulus: 2.5e4 });

    // Any mesh will do: the body fills it with elements.
    const pudding = stage.show(createPudding("pudding", 0.8, stage.scene), COLORS.cherry, [0, 0.7, 0]);
    new SoftBody(pudding, { material, maxElements: 120 });

    // Or choose the elements yourself.
    const cube = stage.show(createRoundedBox("cube", 0.45, stage.scene), COLORS.lime, [-0.85, 1, 0]);
    cube.rotation.set(0.2, 0.3, -0.3);
    new SoftBody(cube, { material, shape: SoftShape.CreateBox({ size: 0.45, cells: [2, 2, 2] }) });

    const ball = stage.meshOf(SoftShape.CreateSphere({ diameter: 0.5 }), "ball", COLORS.lemon, [0.85, 1.3, 0]);
    new SoftBody(ball, { material });
  },
} satisfies GalleryScene;
