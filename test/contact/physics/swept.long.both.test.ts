import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder";
import { Mesh } from "@babylonjs/core/Meshes/mesh";
import { PhysicsShapeCylinder, PhysicsShapeMesh } from "@babylonjs/core/Physics/v2/physicsShape";
import { SoftJoint, SoftMaterial, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { BACKEND } from "../../support/engine";
import { relativeError } from "../../support/measures";
import { createStage, vec } from "../../support/stage";
import { PAIRS, shoot } from "./shots";

const SEEDS = BACKEND === "gpu" ? 2 : 12;

test.each(PAIRS)("a %s does not pass through a %s", async (shot, target) => {
  // Faster ropes kink around each other, and two kinks can miss each other: see the limits in docs/contact.md.
  const fastest = shot === "beam" && target === "beam" ? 50 : 100;
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { past, failures, speed, h } = await shoot(shot, target, seed, fastest);
    expect([past < 0, failures], `at ${speed} m/s in steps of ${h} s`).toEqual([true, 0]);
  }
});

test.each([
  [0.4, 20, 0.5],
  [0.4, 30, 0.6],
  [5, 20, 0.7],
  [5, 30, 0.5],
])("a pinned sheet of 2 mm throws back a ball of %d kg at %d m/s", async (mass, speed, height) => {
  const stage = await createStage();
  const shape = SoftShape.CreateShell({ width: 1, depth: 1, thickness: 0.002, cells: [4, 4] });
  stage.soft(shape, { material: { youngModulus: 1e7 } }).pin(({ x, z }) => Math.max(Math.abs(x), Math.abs(z)) > 0.499);
  const ball = stage.rigidBall(0.1, { at: [0.03, height, 0.02], mass });
  ball.setLinearVelocity(vec(0, -speed));
  await stage.run(0.25);
  expect(ball.transformNode.position.y).toBeGreaterThan(0);
});

test.each([60, 120, 190])("a bullet at %d m/s hits a jelly, and gives it its momentum", async (speed) => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const jelly = stage.softBox([0.8, 0.8, 0.8], [2, 2, 2], { material: SoftMaterial.Jelly() });
  const speeds: number[] = [];
  jelly.onCollisionObservable.add((event) => speeds.push(event.speed));
  const bullet = stage.rigidBall(0.02, { at: [-4.1, 0.05, 0.02], mass: 0.05 });
  bullet.setLinearVelocity(vec(speed));
  await stage.run(0.3);
  expect(relativeError(speeds[0], speed)).toBeLessThan(0.05);
  expect(bullet.getLinearVelocity().x).toBeLessThan(0.1 * speed);
  const momentum = (await jelly.readAsync()).linearMomentum.x + 0.05 * bullet.getLinearVelocity().x;
  expect(relativeError(momentum, 0.05 * speed)).toBeLessThan(0.01);
});

test.each([0.1, 1])("a jelly lands in steps of %d s", async (h) => {
  const stage = await createStage();
  stage.floor();
  const body = stage.softBox([0.5, 0.5, 0.5], [2, 2, 2], { at: [0, 1.25, 0], material: SoftMaterial.Jelly() });
  await stage.run(3, undefined, h);
  expect((await body.readAsync()).centerOfMass.y).toBeCloseTo(0.24, 1);
});

test("three thin sheets land in their order", async () => {
  const stage = await createStage();
  stage.floor();
  const shape = SoftShape.CreateShell({ width: 0.6, depth: 0.6, thickness: 0.002, cells: [2, 2] });
  const sheets = [0, 1, 2].map((level) =>
    stage.soft(shape, {
      at: [0.03 * level, 0.2 + 0.3 * level, 0.02 * level],
      rotation: Quaternion.FromEulerAngles(0, 0.3 * level, 0),
      material: { youngModulus: 1e7 },
    }),
  );
  await stage.run(1);
  for (const [level, sheet] of sheets.entries())
    expect(Math.abs((await sheet.readAsync()).positionAt(vec()).y - 0.001 - 0.002 * level)).toBeLessThan(0.001);
});

test("a rope with a weight at each end hangs over a pole that is thinner than its elements are long", async () => {
  const stage = await createStage();
  stage.rigid(new PhysicsShapeCylinder(vec(0, 0, -1), vec(0, 0, 1), 0.02, stage.scene));
  const shape = SoftShape.CreateBeam({ path: [vec(-1, 0.035), vec(1, 0.035)], radius: 0.01, segments: 16 });
  const rope = stage.soft(shape, { material: { youngModulus: 1e8 } });
  for (const x of [-1, 1])
    new SoftJoint("spherical", rope, stage.rigidBall(0.05, { at: [x, 0.035, 0], mass: 5 }), { pivot: vec(x, 0.035) });
  await stage.run(2.5);
  // Each half is a metre long.
  expect((await rope.readAsync()).centerOfMass.y).toBeGreaterThan(-0.5);
});

test("a rope that is dropped upright ends as a coil", async () => {
  const stage = await createStage();
  stage.floor();
  const shape = SoftShape.CreateBeam({ path: [vec(0, 0.2), vec(0.001, 3.2)], radius: 0.015 });
  const rope = stage.soft(shape, { material: { youngModulus: 1e6 }, selfCollision: true });
  let failures = 0;
  rope.onFailureObservable.add(() => failures++);
  await stage.run(2.5);
  expect(failures).toBe(0);
  expect((await rope.readAsync()).centerOfMass.y).toBeLessThan(0.1);
});

test("a body that slides fast along a mesh floor is stopped by the mesh's wall", async () => {
  // At this quality it takes no substeps.
  const stage = await createStage({ quality: "fast" });
  const floor = CreateGround("floor", { width: 40, height: 4 }, stage.scene);
  const wall = CreateGround("wall", { width: 4, height: 4 }, stage.scene);
  wall.rotation.z = Math.PI / 2;
  stage.rigid(new PhysicsShapeMesh(Mesh.MergeMeshes([floor, wall])!, stage.scene), { material: { friction: 0 } });
  const body = stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at: [-5, 0.15, 0], material: { youngModulus: 1e7 } });
  body.setLinearVelocity(vec(80));
  await stage.run(0.2, async () => expect((await body.readAsync()).centerOfMass.x).toBeLessThan(0));
});

test("a blade in a level of thousands of them holds a body that would fit between the samples of the whole", async () => {
  const stage = await createStage();
  const blades = Array.from({ length: 900 }, (_, index) => {
    const blade = CreateBox("blade", { width: 0.01, height: 1, depth: 3 }, stage.scene);
    blade.position.set(0.14 * (index % 2) - 0.07 + 4 * ((index >> 1) % 21), -0.5, 4 * Math.floor(index / 42));
    return blade;
  });
  stage.rigid(new PhysicsShapeMesh(Mesh.MergeMeshes(blades, true, true)!, stage.scene));
  const body = stage.softBox([0.4, 0.1, 0.4], [1, 1, 1], { at: [40, 0.06, 40.4], material: { youngModulus: 1e7 } });
  await stage.plugin.whenReadyAsync();
  await stage.run(0.5);
  expect((await body.readAsync()).centerOfMass.y).toBeCloseTo(0.05, 2);
});

test.each(
  ["rigid", "soft"].flatMap((boot) => (BACKEND === "gpu" ? [30] : [15, 30, 60]).map((rate) => ({ boot, rate }))),
)(
  "a ball that a $boot boot kicks from rest is stopped by a thin wall in the same step, at $rate Hz",
  async ({ boot, rate }) => {
    const speed = 30;
    for (const wall of BACKEND === "gpu" ? [0.4] : [0.25, 0.4, 0.6, 0.9])
      for (const phase of [0.1, 0.4, 0.7]) {
        const stage = await createStage({ gravity: [0, 0, 0] });
        const shape = SoftShape.CreateSphere({ diameter: 0.22, resolution: 1 });
        const ball = stage.soft(shape, { material: SoftMaterial.Rubber({ density: 80 }) });
        stage.rigidBox([0.02, 4, 4], { at: [wall, 0, 0] });
        const at = [-0.26 - (speed / rate) * (1 + phase), 0, 0] as const;
        const kicker =
          boot === "rigid"
            ? stage.rigidBox([0.3, 0.3, 0.3], { at, mass: 0.6 })
            : stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at, material: SoftMaterial.Rubber({ density: 25 }) });
        await stage.step(1 / rate);
        kicker.setLinearVelocity(vec(speed));
        await stage.run(6 / rate, undefined, 1 / rate);
        expect((await ball.readAsync()).centerOfMass.x, `phase ${phase}`).toBeLessThan(wall);
        stage.scene.dispose();
      }
  },
);
