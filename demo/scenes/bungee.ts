import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftBody, SoftJoint, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";

const TOP = 2.1;
const LENGTH = 0.8;

export default {
  title: "Weight on a band",
  hint: "A 60 kg Havok box hangs from 1.2 kg of rubber. Pull the band sideways.",
  view: { target: [0, 1.25, 0], distance: 4.3, tilt: 0.15 },

  build(stage) {
    stage.floor();
    stage.block("lintel", { size: [2.1, 0.1, 0.16], at: [0, TOP + 0.06, 0] });
    for (const x of [-1, 1]) stage.block("post", { size: [0.1, TOP, 0.1], at: [x, TOP / 2, 0] });

    const shape = SoftShape.CreateBox({ width: 0.07, height: LENGTH, depth: 0.02, cells: [1, 8, 1], element: "q27" });
    const mesh = stage.meshOf(shape, "band", COLORS.orange, [0, TOP - LENGTH / 2, 0]);
    const band = new SoftBody(mesh, { material: SoftMaterial.Rubber() });
    band.pin((point) => point.y > LENGTH / 2 - 0.001);

    const weight = stage.block("weight", {
      size: [0.4, 0.4, 0.4],
      at: [0, TOP - LENGTH - 0.2, 0],
      mass: 60,
      color: COLORS.coal,
    });
    const joint = new SoftJoint("fixed", band, weight, { pivot: new Vector3(0, TOP - LENGTH, 0) });
    weight.setLinearVelocity(new Vector3(0.8, 0, 0));
    weight.setAngularVelocity(new Vector3(0, 1.5, 0));

    stage.onStep.add(() => stage.say(`The joint carries ${joint.reactionForce.length().toFixed(0)} N`));
  },
} satisfies GalleryScene;
