import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate";
import { SoftBody, SoftMaterial } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";

const BARREL = { height: 0.88, diameter: 0.58, tessellation: 20, subdivisions: 9 };
/** Where the first balls strike, across a barrel and up it. The player's go round the list again. */
const AIMS = [
  [0, 0.48],
  [0.1, 0.68],
  [-0.1, 0.26],
];
/** In kg and m/s. Then the seconds that a ball lasts, and those from one to the next. */
const [MASS, SPEED, LIFE, PAUSE] = [30, 6, 0.45, 1.5];
/** How far a ball flies, in metres. */
const RANGE = 0.7;

export default {
  title: "Barrels that crumple",
  hint: "The red barrel is of sheet steel, and keeps its dents. The plastic one springs back. The up arrow throws again.",
  view: { target: [0, 0.5, 0], distance: 3.9, tilt: 0.3 },
  inputs: ["arrows"],

  build(stage) {
    const { scene, controls } = stage;
    stage.floor();
    stage.block("wall", { size: [2.6, 1.1, 0.4], at: [0, 0.55, 0.52] });
    const lanes = [
      {
        name: "steel",
        color: COLORS.cherry,
        x: -0.5,
        thickness: 0.001,
        material: SoftMaterial.Steel({ damping: 0.2 }),
      },
      {
        name: "plastic",
        color: COLORS.sky,
        x: 0.5,
        thickness: 0.008,
        material: SoftMaterial.Plastic({ damping: 0.2 }),
      },
    ];
    for (const { name, color, x, thickness, material } of lanes) {
      const mesh = stage.show(CreateCylinder(name, BARREL, scene), color, [x, 0.46, 0]);
      new SoftBody(mesh, { thickness, material });
    }

    const balls: PhysicsAggregate[] = [];
    let [thrown, thrownAt] = [0, 0.3 - PAUSE];
    stage.onStep.add(() => {
      if (stage.time < thrownAt + LIFE) return;
      for (const ball of balls.splice(0)) ball.transformNode.dispose();
      if (controls.forward <= 0 && (thrown >= AIMS.length || stage.time < thrownAt + PAUSE)) return;
      thrownAt = stage.time;
      const [across, height] = AIMS[thrown++ % AIMS.length];
      for (const { x } of lanes) {
        const mesh = stage.show(CreateSphere("ball", { diameter: 0.24 }, scene), COLORS.coal, [
          x + across,
          height,
          -0.4 - RANGE,
        ]);
        const ball = new PhysicsAggregate(mesh, PhysicsShapeType.SPHERE, { mass: MASS }, scene);
        // It is at its first height again when it arrives.
        ball.body.setLinearVelocity(new Vector3(0, (9.81 * RANGE) / (2 * SPEED), SPEED));
        balls.push(ball);
      }
    });
  },
} satisfies GalleryScene;
