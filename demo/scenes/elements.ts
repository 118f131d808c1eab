import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftBody, SoftMaterial, SoftShape } from "babylon-tlfea";
import { flavour } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";

const [WIDTH, HEIGHT, LENGTH] = [0.16, 0.06, 1];

export default {
  title: "Four elements",
  hint: "The same rubber bar as tetrahedra, hexahedra, a beam and a shell. They bend alike. Pull a tip down.",
  view: { target: [0, 0.7, -0.4], distance: 3.1, turn: 0.8, tilt: 0.3 },

  build(stage) {
    stage.floor();
    stage.block("wall", { size: [1.8, 1.2, 0.1], at: [0, 0.6, 0.06] });
    const box = { width: WIDTH, height: HEIGHT, depth: LENGTH };
    const path = [new Vector3(0, 0, LENGTH / 2), new Vector3(0, 0, -LENGTH / 2)];
    const shapes = {
      T10: SoftShape.CreateBox({ ...box, cells: [1, 1, 10] }),
      Q27: SoftShape.CreateBox({ ...box, cells: [1, 1, 8], element: "q27" }),
      Beam: SoftShape.CreateBeam({ path, width: WIDTH, height: HEIGHT, segments: 4 }),
      Shell: SoftShape.CreateShell({ width: WIDTH, depth: LENGTH, thickness: HEIGHT, cells: [1, 4] }),
    };
    const material = new SoftMaterial({ youngModulus: 1.2e7, poissonRatio: 0.3, damping: 0.3 });

    Object.entries(shapes).forEach(([name, shape], index) => {
      const x = 0.42 * (index - 1.5);
      const mesh = stage.meshOf(shape, name, flavour(index), [x, 1.05, -LENGTH / 2]);
      new SoftBody(mesh, { material }).pin((point) => point.z > LENGTH / 2 - 0.001);
      stage.label(name, [x, 1.3, 0]);
    });
  },
} satisfies GalleryScene;
