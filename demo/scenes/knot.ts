import { CreateTorusKnot } from "@babylonjs/core/Meshes/Builders/torusKnotBuilder";
import { SoftBody, SoftMaterial } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";

export default {
  title: "Torus knot",
  hint: "Babylon's own torus knot, made soft in one line. Pick it up by a loop.",
  view: { target: [0, 0.35, 0], distance: 2.4, tilt: 0.5 },

  build(stage) {
    stage.floor();
    const knot = CreateTorusKnot(
      "knot",
      { radius: 0.3, tube: 0.085, radialSegments: 128, tubularSegments: 20 },
      stage.scene,
    );
    stage.show(knot, COLORS.grape, [0, 0.8, 0]).rotation.x = 0.9;
    new SoftBody(knot, { material: SoftMaterial.Jelly({ youngModulus: 1e5 }), selfCollision: true });
  },
} satisfies GalleryScene;
