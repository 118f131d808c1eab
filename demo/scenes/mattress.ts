import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate";
import { SoftBody, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";
import { createRoundedBox } from "../props/rounded-box";

export default {
  title: "Ball on a mattress",
  hint: "Havok balls of 40 kg and 2 kg land on foam. Lift a corner of the mattress to roll them off.",
  view: { target: [0, 0.4, 0], distance: 3.4, tilt: 0.4 },

  build(stage) {
    stage.floor();
    const size = { width: 1.8, height: 0.3, depth: 1.2 };
    const shape = SoftShape.CreateBox({ ...size, cells: [6, 1, 4], element: "q27" });
    const mesh = stage.show(createRoundedBox("mattress", size, stage.scene, 32), COLORS.sky, [0, 0.15, 0]);
    new SoftBody(mesh, { shape, material: SoftMaterial.Foam({ youngModulus: 2e4, damping: 0.5 }) });

    const balls = [
      { diameter: 0.5, mass: 40, color: COLORS.coal, at: [-0.15, 1, 0] },
      { diameter: 0.25, mass: 2, color: COLORS.lemon, at: [0.45, 1.4, -0.1] },
    ] as const;
    for (const { diameter, mass, color, at } of balls) {
      const ball = stage.show(CreateSphere("ball", { diameter }, stage.scene), color, at);
      // Foam and floors resist rolling, which Havok leaves to angular damping.
      new PhysicsAggregate(ball, PhysicsShapeType.SPHERE, { mass }, stage.scene).body.setAngularDamping(4);
    }
  },
} satisfies GalleryScene;
