import { SoftBody, SoftMaterial } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";
import { importModelAsync } from "../props/model";
import { createPudding } from "../props/pudding";

export default {
  title: "Your own model",
  hint: "Drop a .glb, .obj, .stl, Gmsh .msh, .vtk, or TetGen's .node with its .ele. The file stays on your machine.",
  view: { target: [0, 0.55, 0], distance: 3 },
  input: "files",

  build(stage) {
    stage.floor();
    const material = SoftMaterial.Jelly({ youngModulus: 1.5e5, damping: 0.5 });
    const pudding = stage.show(createPudding("pudding", 0.8, stage.scene), COLORS.mint, [0, 0.7, 0]);
    let body = new SoftBody(pudding, { material, maxElements: 120 });

    stage.onFiles.add(async (files) => {
      const { name } = files[0];
      try {
        stage.say(`Reading ${name}…`);
        const { node, shape } = await importModelAsync(stage, files);
        body.transformNode.dispose();
        body = new SoftBody(node, { shape, material });
        await body.whenReadyAsync();
        stage.say(`${name}: ${shape.elementCount} elements, ${body.mass.toFixed(0)} kg`);
      } catch (error) {
        stage.say(`${name}: ${error instanceof Error ? error.message : error}`);
      }
    });
  },
} satisfies GalleryScene;
