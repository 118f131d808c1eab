/** Runs the code that docs/recipes.md prints. */
import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { PhysicsEventType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { Scene } from "@babylonjs/core/scene";
import { SoftBody, SoftMaterial, SoftShape, type SoftBodyPlugin } from "babylon-tlfea";
import { transformWithOxc } from "vite";
import { describe, expect, test } from "vitest";
import { createStage, G, vec } from "../support/stage";
import { snippetsOf } from "./markdown";

interface Recipes {
  jump(body: SoftBody): void;
  setPaused(scene: Scene, isPaused: boolean): void;
  advanceOneStep(plugin: SoftBodyPlugin): Promise<void>;
  respawn(body: SoftBody, position: Vector3): void;
  respawnCharacter(plugin: SoftBodyPlugin, character: TransformNode, position: Vector3): void;
  followWithCamera(body: SoftBody, camera: ArcRotateCamera): void;
  SoftBodyPool: new (
    scene: Scene,
    shape: SoftShape,
    material: SoftMaterial,
  ) => { take(position: Vector3): SoftBody; release(body: SoftBody): void };
  playOnImpact(body: SoftBody, sound: { play(options: { volume: number }): void }): void;
}

async function loadRecipes(): Promise<Recipes> {
  const source = snippetsOf("docs/recipes.md")
    .map(({ code }) => code.replace(/^import type .*/gm, ""))
    .join("");
  const { code } = await transformWithOxc(source, "recipes.ts");
  const names = source.match(/(?<=^(?:async function|function|class) )\w+/gm);
  const scope = { PhysicsEventType, Quaternion, SoftBody, TransformNode, Vector3 };
  return new Function(...Object.keys(scope), `${code}; return { ${names} };`)(...Object.values(scope));
}

const recipes = await loadRecipes();
const CUBE = SoftShape.CreateBox({ size: 0.2, cells: [1, 1, 1] });

describe.each([undefined, 2])("with results %s frames late", (delay) => {
  test("the ground check ignores a wall, holds through sleep, and allows one jump", async () => {
    const stage = await createStage({ delay, sleeping: true });
    const floor = stage.floor();
    stage.rigidBox([1, 4, 4], { at: [0.6, 2, 0], material: { friction: 0 } });
    const body = stage.soft(CUBE, { at: [0, 0.5, 0], material: { youngModulus: 1e6, damping: 0.5 } });
    let touches = 0;
    body.onCollisionObservable.add(() => touches++);
    body.setLinearVelocity(vec(0.2));
    await stage.run(0.2, () => expect(body.isGrounded).toBe(false));
    expect(touches).toBeGreaterThan(0);
    await stage.run(1.5);
    expect([body.isSleeping, body.isGrounded]).toEqual([true, true]);

    recipes.jump(body);
    await stage.run(0.1);
    recipes.jump(body);
    expect(body.isGrounded).toBe(false);
    expect((await body.readAsync()).linearMomentum.y / body.mass).toBeCloseTo(4 - 0.1 * G, 0);
    await stage.run(3);
    expect([body.isSleeping, body.isGrounded]).toEqual([true, true]);
    floor.dispose();
    await stage.run(0.1);
    expect(body.isGrounded).toBe(false);
  });

  test("a respawned body starts at rest in its rest shape", async () => {
    const stage = await createStage({ delay });
    const body = stage.soft(CUBE);
    body.applyImpulse(vec(10, 0, 5), vec(0.1, 0.1));
    await stage.run(0.2);
    recipes.respawn(body, vec(5, 3, 0));
    await stage.run(0.1);
    const corner = (await body.readAsync()).positionAt(vec(0.1, 0.1, 0.1));
    expect(corner.subtract(vec(5.1, 3.1 - (G * 0.1 ** 2) / 2, 0.1)).length()).toBeLessThan(1e-3);
  });

  test("a pool's spare body is out of the way, and comes back as new", async () => {
    const stage = await createStage({ delay });
    stage.floor();
    const pool = new recipes.SoftBodyPool(stage.scene, CUBE, new SoftMaterial({ youngModulus: 1e6, damping: 0.5 }));
    const [lower, upper] = [0.1, 0.3].map((height) => pool.take(vec(0, height)));
    await stage.run(0.1);
    expect(upper.transformNode.position.y).toBeCloseTo(0.3, 2);
    pool.release(lower);
    await stage.run(0.5);
    expect([upper.transformNode.position.y, stage.plugin.stats.awakeBodies]).toEqual([expect.closeTo(0.1, 2), 1]);
    expect(pool.take(vec(2, 1)) === lower).toBe(true);
    await stage.run(0.2);
    const { centerOfMass } = await lower.readAsync();
    expect(centerOfMass.subtract(vec(2, 1 - (G * 0.2 ** 2) / 2)).length()).toBeLessThan(1e-3);
  });
});

test("the camera keeps its aim on a falling body, and through a respawn", async () => {
  const stage = await createStage();
  const body = stage.soft(CUBE);
  const camera = new ArcRotateCamera("camera", 1, 1, 5, vec(), stage.scene);
  const missFrom = (place: Vector3) => {
    const view = camera.getViewMatrix(true);
    return Math.hypot(...Vector3.TransformCoordinates(place, view).asArray().slice(0, 2));
  };
  recipes.followWithCamera(body, camera);
  await stage.run(0.3);
  expect(missFrom(vec(0, (-G * 0.3 ** 2) / 2))).toBeLessThan(1e-3);
  recipes.respawnCharacter(stage.plugin, body.transformNode, vec(5, 3));
  await stage.run(0.1);
  expect(missFrom(vec(5, 3 - (G * 0.1 ** 2) / 2))).toBeLessThan(1e-3);
});

test("a pause holds a body through rendered frames, and a single step still moves it", async () => {
  const { scene, plugin, soft } = await createStage({ gravity: [0, 0, 0] });
  new FreeCamera("camera", vec(), scene);
  scene.useConstantAnimationDeltaTime = true;
  const body = soft(CUBE);
  body.setLinearVelocity(vec(1));
  const afterFrame = () => (scene.render(), body.transformNode.position.x);
  expect(afterFrame()).toBeCloseTo(0.016, 5);
  recipes.setPaused(scene, true);
  expect(afterFrame()).toBeCloseTo(0.016, 5);
  await recipes.advanceOneStep(plugin);
  expect(afterFrame()).toBeCloseTo(0.016 + 1 / 60, 5);
  recipes.setPaused(scene, false);
  expect(afterFrame()).toBeCloseTo(0.032 + 1 / 60, 5);
});

test("a landing sounds once, louder from higher up, and lying still is silent", async () => {
  const stage = await createStage();
  stage.floor();
  const [lying, low, high] = [0.1, 0.2, 0.8].map((height, index) => {
    const volumes: number[] = [];
    const body = stage.soft(CUBE, { at: [index, height, 0], material: SoftMaterial.Dough() });
    recipes.playOnImpact(body, { play: ({ volume }) => volumes.push(volume) });
    return volumes;
  });
  await stage.run(0.6);
  expect([lying, low, high].map(({ length }) => length)).toEqual([0, 1, 1]);
  expect(high[0]).toBeGreaterThan(low[0]);
});
