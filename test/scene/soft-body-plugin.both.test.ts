import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder";
import { Logger } from "@babylonjs/core/Misc/logger";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate";
import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import { Scene } from "@babylonjs/core/scene";
import { SoftBody, SoftBodyPlugin, SoftMaterial, SoftShape } from "babylon-tlfea";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { BACKEND, getEngine, getHavok, loadFreshHavok } from "../support/engine";
import { relativeError } from "../support/measures";
import { createStage, G, vec } from "../support/stage";

async function emptyScene() {
  const scene = new Scene(await getEngine());
  onTestFinished(() => scene.dispose());
  return scene;
}

test("a scene of rigid bodies moves exactly as under HavokPlugin", async () => {
  async function tumble(Plugin: typeof HavokPlugin) {
    const scene = await emptyScene();
    scene.enablePhysics(vec(0, -G, 0), new Plugin(true, await loadFreshHavok()));
    const boxes = [0, 1, 2, 3, 4].map((index) => {
      const mesh = CreateBox("box", { size: index ? 0.5 : 4 }, scene);
      mesh.position.set(0.11 * index, index ? 0.7 * index : -2, 0);
      mesh.rotationQuaternion = Quaternion.FromEulerAngles(0.3 * index, index, 0);
      return new PhysicsAggregate(mesh, PhysicsShapeType.BOX, { mass: index }, scene).transformNode;
    });
    for (let step = 0; step < 120; step++) scene.getPhysicsEngine()!._step(1 / 60);
    return boxes.flatMap(({ position, rotationQuaternion }) => [
      ...position.asArray(),
      ...rotationQuaternion!.asArray(),
    ]);
  }
  expect(await tumble(SoftBodyPlugin)).toEqual(await tumble(HavokPlugin));
});

test('"auto" takes the GPU wherever the engine has compute shaders, and "gpu" needs them', async () => {
  expect((await createStage({ backend: "auto" })).plugin.backend).toBe(BACKEND);
  const { plugin } = await createStage({ backend: "gpu" });
  if (BACKEND === "cpu") expect(() => plugin.backend).toThrow(/no compute shaders.*WebGPUEngine/);
  else expect(plugin.backend).toBe("gpu");
});

describe("bad input names the value and the cure", () => {
  test("a scene without the plugin", async () => {
    const scene = await emptyScene();
    expect(() => new SoftBody(CreateBox("box", {}, scene))).toThrow(/plugin is missing.*enablePhysics/);
    scene.enablePhysics(vec(), new HavokPlugin(true, await getHavok()));
    expect(() => new SoftBody(CreateBox("box", {}, scene))).toThrow(/plugin is HavokPlugin.*SoftBodyPlugin/);
  });

  test("options and calls", async () => {
    const stage = await createStage();
    const body = stage.softBox([1, 1, 1], [1, 1, 1]);
    expect(() => new SoftBodyPlugin(true, undefined, { quality: "best" as "fast" })).toThrow(
      /quality is "best".*"accurate"/,
    );
    expect(() => stage.softBox([1, 1, 1], [1, 1, 1], { mass: -1 })).toThrow(/mass is -1/);
    expect(() => new SoftBody(body.transformNode)).toThrow(/already has a soft body/);
    expect(() => body.applyImpulse(vec(NaN))).toThrow(/impulse is.*NaN.*finite/);
    expect(() => body.pin((point) => point.y > 2)).toThrow(/holds no node.*Widen/);
    await expect(stage.plugin.stepAsync(0)).rejects.toThrow(/dt is 0/);
    const snapshot = await body.readAsync();
    expect(() => snapshot.positionAt(vec(9))).toThrow(/outside the body.*local space/);
    body.dispose();
    expect(() => body.setLinearVelocity(vec())).toThrow(/is disposed/);
  });

  test("a mesh that cannot be filled is reported, and the other bodies carry on", async () => {
    const error = vi.spyOn(Logger, "Error").mockImplementation(() => {});
    onTestFinished(() => error.mockRestore());
    const stage = await createStage();
    const other = stage.softBox([1, 1, 1], [1, 1, 1]);
    const flat = new SoftBody(CreateGround("flat", {}, stage.scene));
    await expect(stage.plugin.whenReadyAsync()).rejects.toThrow(/flat/);
    expect([flat.isDisposed, error.mock.calls.length]).toEqual([true, 1]);
    await stage.run(0.1);
    expect(other.getLinearVelocity().y).toBeCloseTo(-0.1 * G, 3);
  });
});

test("calls made before a body is meshed take effect when it is", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const mesh = CreateBox("box", { size: 0.5 }, stage.scene);
  const body = new SoftBody(mesh, { mass: 10, maxElements: 40 });
  expect(body.isReady).toBe(false);
  body.teleport(vec(0, 3, 0));
  body.applyImpulse(vec(20));
  await stage.run(0.5);
  expect(mesh.position.subtract(vec(1, 3, 0)).length()).toBeLessThan(1e-3);
});

test("a body starts from its mesh's world transform, mirrored and stretched too, and shares its shape's work", async () => {
  const stage = await createStage();
  stage.floor();
  const shape = SoftShape.CreateBox({ size: 1, cells: [1, 1, 1] });
  const mesh = shape.createMesh("box", stage.scene);
  mesh.scaling.set(-0.2, 0.4, 0.3);
  mesh.rotation.y = 1;
  mesh.position.set(1, 0.2, 2);
  const corner = vec(0.5, 0.5, 0.5);
  const expected = Vector3.TransformCoordinates(corner, mesh.computeWorldMatrix(true));
  const body = new SoftBody(mesh, { material: new SoftMaterial({ youngModulus: 1e8 }) });
  expect(body.shape).toBe(shape);
  expect(relativeError(body.mass, 24)).toBeLessThan(1e-5);
  await stage.run(0.2);
  expect((await body.readAsync()).positionAt(corner).subtract(expected).length()).toBeLessThan(1e-4);
});

test("a pin moves, turns and lets go; the stress is the load over the area", async () => {
  const stage = await createStage();
  const bar = stage.softBox([0.1, 1, 0.1], [1, 4, 1], {
    material: { youngModulus: 1e8, poissonRatio: 0, damping: 0.2 },
  });
  const pin = bar.pin((point) => point.y > 0.499);
  await stage.run(0.3);
  const hanging = await bar.readAsync();
  expect(relativeError(hanging.stressAt(vec()).yy, 500 * G)).toBeLessThan(0.01);
  expect(relativeError(hanging.strainAt(vec()).yy, (500 * G) / 1e8)).toBeLessThan(0.01);
  expect(relativeError(hanging.vonMisesAt(vec()), 500 * G)).toBeLessThan(0.01);
  await stage.run(10 / 60, () => {
    pin.rotate(Quaternion.RotationAxis(vec(0, 1, 0), Math.PI / 20), vec());
    pin.translate(vec(0, 0.01, 0));
  });
  await stage.step();
  expect(
    (await bar.readAsync())
      .positionAt(vec(0.05, 0.5, 0))
      .subtract(vec(0, 0.6, -0.05))
      .length(),
  ).toBeLessThan(1e-5);
  pin.release();
  await stage.run(0.5);
  expect(bar.getLinearVelocity().y).toBeLessThan(-3);
  expect(() => pin.translate(vec())).toThrow(/released/);
});

test("a change of material model takes effect on the running body", async () => {
  const stage = await createStage({ gravity: [0, -20, 0] });
  const bar = stage.softBox([0.1, 1, 0.1], [1, 3, 1], {
    material: { youngModulus: 5e4, poissonRatio: 0, damping: 0.9 },
  });
  bar.pin((point) => point.y > 0.499);
  await stage.step();
  bar.material.model = "svk";
  await stage.run(1.5);
  // Half-way down, SVK's nominal stress E·λ·(λ² − 1)/2 carries half of the weight.
  const stretch = Math.sqrt(1 + 2 * (await bar.readAsync()).strainAt(vec()).yy);
  expect(relativeError((5e4 * stretch * (stretch ** 2 - 1)) / 2, 500 * 20)).toBeLessThan(0.03);
});
