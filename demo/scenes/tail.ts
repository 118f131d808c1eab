import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder";
import { SoftBody, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";

const LENGTH = 1;

export default {
  title: "Animated tail",
  hint: "The head is an ordinary animated node, and the tail is attached to it. A bone works the same way.",
  view: { target: [0, 0.6, 0.2], distance: 3, turn: 1.2, tilt: 0.35 },

  build(stage) {
    const { scene } = stage;
    stage.floor();
    const head = stage.show(CreateSphere("head", { diameter: 0.42 }, scene), COLORS.orange, [0, 0.8, -0.3]);
    for (const x of [-0.08, 0.08])
      stage.show(CreateSphere("eye", { diameter: 0.07 }, scene), COLORS.coal, [x, 0.06, -0.17]).parent = head;

    const cone = { height: LENGTH, diameterBottom: 0.24, diameterTop: 0.06, subdivisions: 24 };
    const mesh = stage.show(CreateCylinder("tail", cone, scene), COLORS.orange, [0, 0.8, LENGTH / 2 - 0.2]);
    mesh.rotation.x = Math.PI / 2;
    // The drawn mesh need not match the elements that carry it.
    const shape = SoftShape.CreateCylinder({ diameter: 0.2, height: LENGTH, resolution: 1 });
    const tail = new SoftBody(mesh, { shape, material: SoftMaterial.Flesh({ youngModulus: 2e5, density: 100 }) });
    tail.attach(head, (point) => point.y < 0.05 - LENGTH / 2);

    stage.onStep.add(() => {
      const { time } = stage;
      head.position.x = 0.6 * Math.sin(1.5 * time) * Math.min(time, 1);
      head.position.y = 0.8 + 0.2 * Math.sin(2 * time) ** 2;
      head.rotation.y = 0.6 * Math.sin(4 * time) * Math.min(time, 1);
    });
  },
} satisfies GalleryScene;
