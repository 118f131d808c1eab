import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { PhysicsMaterial } from "@babylonjs/core/Physics/v2/physicsMaterial";
import { PhysicsShapeBox, PhysicsShapeSphere, type PhysicsShape } from "@babylonjs/core/Physics/v2/physicsShape";
import { Scene } from "@babylonjs/core/scene";
import { SoftBody, SoftBodyPlugin, SoftMaterial, SoftShape } from "babylon-tlfea";
import type { SoftBodyOptions, SoftBodyPluginOptions, SoftMaterialOptions } from "babylon-tlfea";
import { onTestFinished } from "vitest";
import { BACKEND, getEngine, getHavok } from "./engine";

export const G = 9.81;
export type Triple = readonly [number, number, number];
export const vec = (x = 0, y = 0, z = 0) => new Vector3(x, y, z);

export interface StageOptions extends SoftBodyPluginOptions {
  readonly gravity?: Triple;
  readonly engine?: AbstractEngine;
  readonly rightHanded?: boolean;
  readonly floatingOrigin?: boolean;
  /** Steps through the frame path, with each report held back by this many frames. By default, through `stepAsync`. */
  readonly delay?: number | "varying";
}

interface Placement {
  readonly at?: Triple;
  readonly rotation?: Quaternion;
}

type SoftOptions = Placement &
  Omit<SoftBodyOptions, "material" | "shape"> & { material?: SoftMaterialOptions | SoftMaterial };
type RigidOptions = Placement & { mass?: number; motion?: PhysicsMotionType; material?: PhysicsMaterial };

export type Stage = Awaited<ReturnType<typeof createStage>>;

/** A scene with the plugin on this run's backend, disposed when the test ends. Sleeping is off unless asked for. */
export async function createStage({
  gravity = [0, -G, 0],
  delay,
  engine,
  rightHanded = false,
  floatingOrigin,
  ...options
}: StageOptions = {}) {
  const scene = new Scene(engine ?? (await getEngine()), { useFloatingOrigin: floatingOrigin });
  scene.useRightHandedSystem = rightHanded;
  const plugin = new SoftBodyPlugin(true, await getHavok(), { backend: BACKEND, sleeping: false, ...options });
  scene.enablePhysics(vec(...gravity), plugin);
  onTestFinished(() => scene.dispose());
  let frame = 0;
  let time = 0;

  const place = (node: TransformNode, { at = [0, 0, 0], rotation = Quaternion.Identity() }: Placement) => {
    node.position.set(...at);
    node.rotationQuaternion = rotation.clone();
    return node;
  };

  const soft = (shape: SoftShape, { at, rotation, material = {}, ...rest }: SoftOptions = {}) =>
    new SoftBody(place(shape.createMesh("soft", scene), { at, rotation }), {
      shape,
      material: material instanceof SoftMaterial ? material : new SoftMaterial(material),
      ...rest,
    });

  /** Static without a mass. Dynamic bodies have no damping. */
  const rigid = (shape: PhysicsShape, { mass, motion, material, ...placement }: RigidOptions = {}) => {
    const type = motion ?? (mass ? PhysicsMotionType.DYNAMIC : PhysicsMotionType.STATIC);
    const body = new PhysicsBody(place(new TransformNode("rigid", scene), placement), type, false, scene);
    shape.material = { friction: 0.5, restitution: 0, ...material };
    body.shape = shape;
    if (mass) body.setMassProperties({ mass });
    body.setAngularDamping(0);
    body.setLinearDamping(0);
    return body;
  };

  const rigidBox = (size: Triple, rigidOptions?: RigidOptions) =>
    rigid(new PhysicsShapeBox(vec(), Quaternion.Identity(), vec(...size), scene), rigidOptions);

  async function step(dt = 1 / 60) {
    time += dt;
    if (delay === undefined) return plugin.stepAsync(dt);
    await plugin.whenReadyAsync();
    const world = plugin.worldIn(scene);
    world.reportDelay = () => (delay === "varying" ? 1 + ((frame * frame + (frame >> 2)) % 3) : delay);
    frame++;
    scene.getPhysicsEngine()?._step(dt);
    await world.whenLandedAsync();
  }

  return {
    scene,
    plugin,
    soft,
    softBox: ([width, height, depth]: Triple, cells: Triple, softOptions?: SoftOptions) =>
      soft(SoftShape.CreateBox({ width, height, depth, cells }), softOptions),
    rigid,
    rigidBox,
    rigidBall: (radius: number, rigidOptions?: RigidOptions) =>
      rigid(new PhysicsShapeSphere(vec(), radius, scene), rigidOptions),
    /** Its top is at y = 0. */
    floor: (material?: PhysicsMaterial) => rigidBox([40, 1, 40], { at: [0, -0.5, 0], material }),
    step,
    /** Calls `afterStep` with the stage's time after each step. */
    async run(seconds: number, afterStep?: (time: number) => unknown, dt = 1 / 60) {
      for (let count = Math.round(seconds / dt); count > 0; count--) {
        await step(dt);
        await afterStep?.(time);
      }
    },
  };
}
