import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { PhysicsShapeBox } from "@babylonjs/core/Physics/v2/physicsShape";
import type { Scene } from "@babylonjs/core/scene";

/** The inside of a bin, in metres. It stands on the origin. */
export interface BinSize {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
}

const WALL = 0.5;
/** The walls go on unseen above the rim, so that nothing bounces out. */
const WALL_HEIGHT = 12;
const GLASS = { friction: 0.1, restitution: 0 };

/** The bin's four sides, as Havok's bodies. They are not drawn. */
export function createWalls({ width, depth }: BinSize, scene: Scene): void {
  const addWall = (x: number, z: number, size: Vector3): void => {
    const node = new TransformNode("wall", scene);
    node.position.set(x, WALL_HEIGHT / 2, z);
    const shape = new PhysicsShapeBox(Vector3.Zero(), Quaternion.Identity(), size, scene);
    shape.material = GLASS;
    new PhysicsBody(node, PhysicsMotionType.STATIC, false, scene).shape = shape;
    node.onDisposeObservable.add(() => shape.dispose());
  };
  for (const side of [-1, 1]) {
    addWall((side * (width + WALL)) / 2, 0, new Vector3(WALL, WALL_HEIGHT, depth + 2 * WALL));
    addWall(0, (side * (depth + WALL)) / 2, new Vector3(width + 2 * WALL, WALL_HEIGHT, WALL));
  }
}
