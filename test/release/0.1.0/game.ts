/** A program that was written for release 0.1.0, with only its public API. Never edit it: mend the library instead. */
import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { PhysicsEventType, PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { Scene } from "@babylonjs/core/scene.js";
import { SoftBody, SoftBodyError, SoftBodyPlugin, SoftConstraint, SoftJoint, SoftLoad } from "babylon-tlfea";
import { SoftMaterial, SoftShape } from "babylon-tlfea";
import type { SoftBodyPluginOptions, SoftBodyStats, SoftCollisionEvent, SoftRegion } from "babylon-tlfea";

const OPTIONS: SoftBodyPluginOptions = { backend: "auto", quality: "balanced", integrator: "bdf2", sleeping: false };
const CUBE = SoftShape.CreateBox({ size: 0.2, cells: [1, 1, 1] });
const top: SoftRegion = (point) => point.y > 0.099;

/** Plays one second, and says what happened. */
export async function play(engine: AbstractEngine, havok: unknown) {
  const scene = new Scene(engine);
  const plugin = new SoftBodyPlugin(true, havok, OPTIONS);
  scene.enablePhysics(new Vector3(0, -10, 0), plugin);
  const material = new SoftMaterial({ youngModulus: 1e7, density: 1000, damping: 0.5 });
  material.staticFriction = undefined;

  function cubeAt(x: number): SoftBody {
    const mesh = CUBE.createMesh("cube", scene);
    mesh.position.set(x, 2, 0);
    return new SoftBody(mesh, { material });
  }
  function rigidAt(position: Vector3, size: number, mass: number) {
    const mesh = CreateBox("rigid", { size }, scene);
    mesh.position = position;
    return new PhysicsAggregate(mesh, PhysicsShapeType.BOX, { mass }, scene).body;
  }

  const floor = rigidAt(new Vector3(0, -0.5, 0), 1, 0);
  const mesh = CreateSphere("ball", { diameter: 0.2, segments: 8 }, scene);
  mesh.position.y = 0.15;
  const ball = new SoftBody(mesh, { material: SoftMaterial.Silicone({ damping: 0.6 }), resolution: 2 });
  let landings = 0;
  ball.onCollisionObservable.add(({ type, collidedAgainst }: SoftCollisionEvent) => {
    if (type === PhysicsEventType.COLLISION_STARTED && collidedAgainst === floor) landings++;
  });

  const hanger = cubeAt(2);
  hanger.pin(top);
  const weight = rigidAt(new Vector3(2, 1.85, 0), 0.1, 5);
  const hook = new SoftJoint("spherical", hanger, weight, { pivot: new Vector3(2, 1.9, 0), breakForce: 1000 });

  const axle = new SoftJoint("revolute", null, cubeAt(4), { pivot: new Vector3(4, 2, 0), axis: Vector3.Up() });
  axle.motor = { speed: 2 };

  const winched = cubeAt(6);
  const crane = { body: null, point: new Vector3(6, 4, 0) };
  SoftConstraint.DIST(crane, { body: winched, point: Vector3.Zero() }, (time) => 2 - 0.5 * time);

  const [pushed, carried, dragged] = [8, 12, 14].map(cubeAt);
  pushed.gravityFactor = dragged.gravityFactor = 0;
  pushed.applyImpulse(new Vector3(0, 0, pushed.mass));
  SoftLoad.UniformField(pushed, new Vector3(2, 0, 0));
  const hand = new TransformNode("hand", scene);
  carried.attach(hand, top);
  dragged.grab(Vector3.Zero()).target = new Vector3(14, 2.3, 0);

  let isRefused = false;
  try {
    material.poissonRatio = 0.7;
  } catch (error) {
    isRefused = error instanceof SoftBodyError;
  }

  await plugin.whenReadyAsync();
  for (let step = 0; step < 60; step++) {
    hand.position.z += 0.01;
    await plugin.stepAsync(1 / 60);
  }

  const stats: SoftBodyStats = plugin.stats;
  const outcome = {
    isRefused,
    landings,
    bodies: stats.awakeBodies,
    ballHeight: (await ball.readAsync()).centerOfMass.y,
    hookLoad: -hook.reactionForce.y,
    axleAngle: axle.position,
    winchedHeight: winched.transformNode.position.y,
    pushedVelocity: pushed.getLinearVelocity().asArray(),
    carriedDistance: carried.transformNode.position.z,
    draggedHeight: dragged.transformNode.position.y,
  };
  scene.dispose();
  return { ...outcome, isDisposed: SoftBody.Of(mesh) === undefined && hook.isDisposed };
}
