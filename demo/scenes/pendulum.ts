import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftBody, SoftJoint, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";

const HEIGHT = 1.7;
const LENGTH = 0.65;

export default {
  title: "Double pendulum",
  hint: "Two rubber links on revolute joints. Lift the lower one and let it go; try slow motion.",
  view: { target: [0, 1.1, 0], distance: 3.8, tilt: 0.15 },

  build(stage) {
    stage.floor();
    stage.prop("post", { size: [0.1, HEIGHT + 0.1, 0.1], at: [0, (HEIGHT + 0.1) / 2, 0.25] });
    stage.prop("axle", { size: [0.035, 0.035, 0.35], at: [0, HEIGHT, 0.08], color: COLORS.coal });

    const shape = SoftShape.CreateBox({
      width: LENGTH + 0.1,
      height: 0.1,
      depth: 0.1,
      cells: [5, 1, 1],
      element: "q27",
    });
    const material = SoftMaterial.Rubber({ youngModulus: 6e5 });
    const upper = new SoftBody(stage.meshOf(shape, "upper link", COLORS.sky, [LENGTH / 2, HEIGHT, 0]), { material });
    const lower = new SoftBody(stage.meshOf(shape, "lower link", COLORS.orange, [1.5 * LENGTH, HEIGHT, -0.1]), {
      material,
    });

    const axis = Vector3.Forward();
    new SoftJoint("revolute", null, upper, { pivot: new Vector3(0, HEIGHT, 0), axis });
    new SoftJoint("revolute", upper, lower, { pivot: new Vector3(LENGTH, HEIGHT, -0.05), axis });
  },
} satisfies GalleryScene;
