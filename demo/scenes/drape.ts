import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate";
import { SoftBody, SoftLoad, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";

export default {
  title: "Sheet on a ball",
  hint: "A sheet of foam falls through still air. Pull it off by a corner.",
  view: { target: [0, 0.45, 0], distance: 2.6, tilt: 0.4 },

  build(stage) {
    stage.floor();
    const ball = stage.show(CreateSphere("ball", { diameter: 0.7 }, stage.scene), COLORS.chalk, [0, 0.35, 0]);
    new PhysicsAggregate(ball, PhysicsShapeType.SPHERE, { mass: 0, friction: 1, restitution: 0 }, stage.scene);

    const shape = SoftShape.CreateShell({ width: 1.1, depth: 1.1, thickness: 0.016, cells: [6, 6] });
    const material = new SoftMaterial({
      youngModulus: 1e5,
      poissonRatio: 0.2,
      density: 80,
      damping: 0.3,
      friction: 0.8,
    });
    const sheet = new SoftBody(stage.meshOf(shape, "sheet", COLORS.mint, [0, 0.85, 0]), { material });
    SoftLoad.Wind(sheet, Vector3.Zero());
  },
} satisfies GalleryScene;
