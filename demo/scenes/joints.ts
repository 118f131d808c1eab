import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftBody, SoftJoint, SoftMaterial, SoftShape, type SoftJointOptions, type SoftJointType } from "babylon-tlfea";
import { flavour } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";
import { drawCord } from "../props/cord";

const TOP = 1.3;
const LENGTH = 0.6;

export default {
  title: "Seven joints",
  hint: "Each bar hangs from the world by another joint, and got the same kick. Drag them to feel what each one frees.",
  view: { target: [0.1, 0.95, 0], distance: 4.6, turn: 0.3, tilt: 0.2 },

  build(stage) {
    stage.floor();
    const shape = SoftShape.CreateBox({ width: 0.14, height: LENGTH, depth: 0.14, cells: [1, 3, 1], element: "q27" });
    const material = SoftMaterial.Silicone();
    const axis = Vector3.Forward();
    const types: SoftJointType[] = [
      "fixed",
      "revolute",
      "universal",
      "spherical",
      "distance",
      "prismatic",
      "cylindrical",
    ];

    types.forEach((type, index) => {
      const x = 0.5 * (index - 3);
      const anchor = new Vector3(x, TOP, 0);
      const top = type === "distance" ? TOP - 0.3 : TOP;
      const bar = new SoftBody(stage.meshOf(shape, type, flavour(index), [x, top - LENGTH / 2, 0]), { material });
      const extras: Partial<Record<SoftJointType, Partial<SoftJointOptions>>> = {
        distance: { pivotB: new Vector3(x, top, 0) },
        prismatic: { axis, limits: { min: -0.5, max: 0.5 } },
      };
      new SoftJoint(type, null, bar, { pivot: anchor, ...(extras[type] ?? { axis }) });

      const slides = type === "prismatic" || type === "cylindrical";
      stage.prop("mount", { size: [0.05, 0.05, slides ? 1.3 : 0.2], at: [x, TOP + 0.025, 0] });
      stage.label(type, [x, TOP + (index % 2 === 0 ? 0.2 : 0.36), 0]);
      bar.applyImpulse(new Vector3(3, 0, -4), new Vector3(x + 0.05, top - LENGTH, 0));

      if (type === "distance") drawCord(stage, anchor, bar, new Vector3(0, LENGTH / 2, 0));
      // A cylindrical joint has no limits, so this rail ends in stops.
      if (type === "cylindrical")
        for (const z of [-0.6, 0.6]) stage.block("stop", { size: [0.07, 0.12, 0.1], at: [x, TOP - 0.01, z] });
    });
  },
} satisfies GalleryScene;
