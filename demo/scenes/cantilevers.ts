import { SoftBody, SoftMaterial, SoftShape } from "babylon-tlfea";
import { flavour } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";

const LENGTH = 0.6;

export default {
  title: "Cantilevers",
  hint: "One shape in five materials, with their real constants. Pull a tip down and let it go.",
  view: { target: [0.1, 0.55, -0.2], distance: 2.8, turn: 0.6, tilt: 0.25 },

  build(stage) {
    stage.floor();
    stage.block("wall", { size: [2, 0.9, 0.1], at: [0, 0.45, 0.06] });
    const shape = SoftShape.CreateBox({ width: 0.14, height: 0.12, depth: LENGTH, cells: [1, 1, 5], element: "q27" });
    const materials = [
      SoftMaterial.Plastic(),
      SoftMaterial.Rubber(),
      SoftMaterial.Foam(),
      SoftMaterial.Silicone(),
      SoftMaterial.Jelly(),
    ];

    materials.forEach((material, index) => {
      const x = 0.38 * (index - 2);
      const mesh = stage.meshOf(shape, `${material.name} beam`, flavour(4 - index), [x, 0.75, -LENGTH / 2]);
      new SoftBody(mesh, { material }).pin((point) => point.z > LENGTH / 2 - 0.001);
      stage.label(material.name, [x, index % 2 === 0 ? 0.97 : 1.08, 0]);
    });
  },
} satisfies GalleryScene;
