import type { Camera } from "@babylonjs/core/Cameras/camera";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial";
import { Color3 } from "@babylonjs/core/Maths/math.color";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder";
import { CreateTorus } from "@babylonjs/core/Meshes/Builders/torusBuilder";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { COLORS } from "../gallery/colors";
import type { Stage } from "../gallery/stage";

const MUZZLE_SPEED = 22;
const SHOT = { diameter: 0.16, mass: 2 };
const MOST_SHOTS = 6;
/** Just clear of the player's capsule. */
const MUZZLE = new Vector3(0.12, -0.12, 0.45);
/** Shots cross the line of sight this far away. */
const RANGE = 8;

/** A gun in front of a camera, which fires Havok balls, and its sight. */
export class Blaster {
  private readonly shots: Mesh[] = [];
  private readonly ink: StandardMaterial;

  public constructor(
    private readonly stage: Stage,
    private readonly camera: Camera,
  ) {
    const { scene, studio } = stage;
    const hold = (mesh: Mesh, x: number, y: number, z: number): Mesh => {
      mesh.parent = camera;
      mesh.position.set(x, y, z);
      mesh.rotation.x = Math.PI / 2;
      mesh.renderingGroupId = 1;
      mesh.isPickable = false;
      return mesh;
    };
    const barrel = CreateCylinder("barrel", { height: 0.34, diameterTop: 0.03, diameterBottom: 0.042 }, scene);
    hold(barrel, MUZZLE.x, MUZZLE.y, MUZZLE.z - 0.2).material = studio.paint(COLORS.coal, "gloss");
    const ring = CreateTorus("muzzle", { diameter: 0.034, thickness: 0.014, tessellation: 24 }, scene);
    hold(ring, MUZZLE.x, MUZZLE.y, MUZZLE.z - 0.03).material = studio.paint(COLORS.orange, "gloss");
    this.ink = new StandardMaterial("sight", scene);
    this.ink.disableLighting = true;
    hold(CreateTorus("sight", { diameter: 0.03, thickness: 0.005, tessellation: 24 }, scene), 0, 0, 1).material =
      this.ink;
  }

  /** The line of sight, in world space. */
  public get sight(): { from: Vector3; to: Vector3 } {
    return { from: this.inWorld(new Vector3(0, 0, MUZZLE.z)), to: this.inWorld(new Vector3(0, 0, 30)) };
  }

  public set isOnTarget(isOnTarget: boolean) {
    this.ink.emissiveColor = Color3.FromHexString(isOnTarget ? COLORS.cherry : COLORS.coal);
  }

  public fire(): PhysicsBody {
    const { stage, shots } = this;
    if (shots.length === MOST_SHOTS) shots.shift()?.dispose();
    const from = this.inWorld(MUZZLE);
    const mesh = stage.show(CreateSphere("shot", { ...SHOT, segments: 8 }, stage.scene), COLORS.orange, from.asArray());
    shots.push(mesh);
    const { body } = new PhysicsAggregate(mesh, PhysicsShapeType.SPHERE, { mass: SHOT.mass }, stage.scene);
    // Floors resist rolling, which Havok leaves to angular damping.
    body.setAngularDamping(4);
    body.setLinearVelocity(
      this.inWorld(new Vector3(0, 0, RANGE))
        .subtract(from)
        .normalize()
        .scale(MUZZLE_SPEED),
    );
    return body;
  }

  private inWorld(point: Vector3): Vector3 {
    return Vector3.TransformCoordinates(point, this.camera.getViewMatrix(true).clone().invert());
  }
}
