import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder";
import * as Shapes from "@babylonjs/core/Physics/v2/physicsShape";
import type { Scene } from "@babylonjs/core/scene";
import { vec } from "../../support/stage";

function container(scene: Scene) {
  const shape = new Shapes.PhysicsShapeContainer(scene);
  for (const x of [-0.5, 0.5])
    shape.addChild(new Shapes.PhysicsShapeBox(vec(), Quaternion.Identity(), vec(1, 1, 2), scene), vec(x, -0.5, 0));
  return shape;
}

const flat = () => 0;
const round = (radius: number, distance: number) => Math.sqrt(radius ** 2 - distance ** 2) - radius;

/** One of each of Havok's shapes, with its top at the origin, and the height of its surface near there. */
export const COLLIDERS: Record<string, [(scene: Scene) => Shapes.PhysicsShape, (x: number, z: number) => number]> = {
  sphere: [(scene) => new Shapes.PhysicsShapeSphere(vec(0, -2, 0), 2, scene), (x, z) => round(2, Math.hypot(x, z))],
  capsule: [(scene) => new Shapes.PhysicsShapeCapsule(vec(-1, -1, 0), vec(1, -1, 0), 1, scene), (_, z) => round(1, z)],
  cylinder: [(scene) => new Shapes.PhysicsShapeCylinder(vec(0, -1, 0), vec(), 1, scene), flat],
  box: [(scene) => new Shapes.PhysicsShapeBox(vec(0, -0.5, 0), Quaternion.Identity(), vec(2, 1, 2), scene), flat],
  "convex hull": [
    (scene) => {
      const mesh = CreateBox("hull", { size: 2 }, scene);
      mesh.position.y = -1;
      return new Shapes.PhysicsShapeConvexHull(mesh.bakeCurrentTransformIntoVertices(), scene);
    },
    flat,
  ],
  container: [container, flat],
  mesh: [
    (scene) =>
      new Shapes.PhysicsShapeMesh(CreateGround("mesh", { width: 4, height: 4, subdivisions: 7 }, scene), scene),
    flat,
  ],
  "height field": [(scene) => new Shapes.PhysicsShapeHeightField(4, 4, 9, 9, new Float32Array(81), scene), flat],
};
