import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { PhysicsShapeGroundMesh } from "@babylonjs/core/Physics/v2/physicsShape";
import type { GalleryScene } from "../gallery/gallery-scene";
import { createCar } from "../props/car";

const WIDTH = 24;

/** Bumps in a bowl, whose sides keep the car in. */
function heightAt(x: number, z: number): number {
  return (
    0.13 * Math.sin(1.9 * x) * Math.sin(1.6 * z) + 0.2 * Math.sin(0.6 * x + 0.4 * z) + (Math.hypot(x, z) / 11) ** 6
  );
}

export default {
  title: "Soft tyres",
  hint: "A Havok chassis with no springs, on four soft tyres over a height field. It circles until you take the wheel.",
  view: { target: [0, 0.7, 0], distance: 5, turn: 1.1, tilt: 0.35 },
  inputs: ["arrows"],

  build(stage) {
    const { scene, camera, controls } = stage;
    const ground = CreateGround("ground", { width: WIDTH, height: WIDTH, subdivisions: 80, updatable: true }, scene);
    ground.updateMeshPositions((positions) => {
      for (let x = 0; x < positions.length; x += 3) positions[x + 1] = heightAt(positions[x], positions[x + 2]);
    });
    // Babylon measures a height field from the mesh's lowest vertex, so that must be at zero.
    const lowest = ground.refreshBoundingInfo().getBoundingInfo().minimum.y;
    ground.bakeTransformIntoVertices(Matrix.Translation(0, -lowest, 0));
    stage.show(ground, "#dfb98a", [0, 0, 0], "matte");
    const shape = new PhysicsShapeGroundMesh(ground, scene);
    shape.material = { friction: 1 };
    ground.onDisposeObservable.add(() => shape.dispose());
    new PhysicsBody(ground, PhysicsMotionType.STATIC, false, scene).shape = shape;

    const car = createCar(stage, [0, 0.5 - lowest, 0]);
    car.drive(0.7, 0.35);
    let isDriven = false;
    stage.onStep.add((dt) => {
      isDriven ||= controls.forward !== 0 || controls.sideways !== 0;
      if (isDriven) car.drive(controls.forward, controls.sideways);
      Vector3.LerpToRef(camera.target, car.node.position, 1 - Math.exp(-6 * dt), camera.target);
      stage.studio.focus(camera.target, camera.radius);
    });
  },
} satisfies GalleryScene;
