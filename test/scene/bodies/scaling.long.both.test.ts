import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { SoftJoint, SoftLoad, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { relativeError } from "../../support/measures";
import { createStage, G, vec, type Triple } from "../../support/stage";

const CUBE: Triple = [0.4, 0.4, 0.4];
const FIRM = { youngModulus: 1e6, damping: 0.5 };
const WEIGHTLESS = { gravity: [0, 0, 0] } as const;

test.each([undefined, 3])("a body doubles in size, and pushes its neighbours aside, delay %s", async (delay) => {
  const stage = await createStage({ delay });
  stage.floor();
  const body = stage.softBox(CUBE, [1, 1, 1], { at: [0, 0.2, 0], material: FIRM });
  const soft = stage.softBox([0.2, 0.2, 0.2], [1, 1, 1], { at: [0.31, 0.1, 0], material: FIRM });
  const rigid = stage.rigidBox([0.2, 0.2, 0.2], { at: [-0.31, 0.1, 0], mass: 8 });
  await stage.run(0.1);
  body.transformNode.scaling.setAll(2);
  let highest = 0;
  await stage.run(1, () => (highest = Math.max(highest, body.transformNode.position.y)));
  const snapshot = await body.readAsync();
  expect(relativeError(body.mass, 512)).toBeLessThan(1e-4);
  expect(relativeError(snapshot.volume, 0.512)).toBeLessThan(0.01);
  expect(snapshot.positionAt(vec(0, 0.2)).y).toBeCloseTo(0.8, 1);
  expect(highest).toBeLessThan(0.45);
  for (const { transformNode } of [soft, rigid]) {
    const distance = Math.abs(transformNode.position.x - snapshot.centerOfMass.x);
    expect(distance).toBeGreaterThan(0.49);
    expect(distance).toBeLessThan(0.7);
  }
  stage.plugin.worldIn(stage.scene).draw(false);
  const heights = (body.transformNode as Mesh).getVerticesData("position")!.filter((_, at) => at % 3 === 1);
  expect(Math.max(...heights) - Math.min(...heights)).toBeCloseTo(0.4, 2);
});

test("a body that is scaled in every frame, unevenly and by its parent, keeps its flight and its density", async () => {
  const stage = await createStage({ ...WEIGHTLESS, delay: 2 });
  const body = stage.softBox(CUBE, [1, 1, 1], { material: FIRM, mass: 10 });
  const parent = (body.transformNode.parent = new TransformNode("parent", stage.scene));
  body.setLinearVelocity(vec(1));
  await stage.run(0.5, (time) => parent.scaling.set(1 + time, 1 - time, 1));
  await stage.run(0.5);
  const snapshot = await body.readAsync();
  expect(relativeError(body.mass, 7.5)).toBeLessThan(1e-4);
  expect(snapshot.centerOfMass.subtract(vec(1)).length()).toBeLessThan(1e-3);
  const diagonal = snapshot.positionAt(vec(0.2, 0.2, 0.2)).subtract(snapshot.positionAt(vec(-0.2, -0.2, -0.2)));
  expect(diagonal.subtract(vec(0.6, 0.2, 0.4)).length()).toBeLessThan(2e-3);
});

test("a new parent changes nothing, and reset takes a new size at once", async () => {
  const stage = await createStage(WEIGHTLESS);
  const body = stage.softBox(CUBE, [1, 1, 1]);
  const parent = new TransformNode("parent", stage.scene);
  parent.scaling.setAll(3);
  body.transformNode.setParent(parent);
  await stage.run(0.05);
  expect(body.mass).toBeCloseTo(64, 3);
  parent.scaling.setAll(30);
  body.reset();
  await stage.step();
  const snapshot = await body.readAsync();
  expect(snapshot.positionAt(vec(0.2)).subtract(vec(2)).length()).toBeLessThan(1e-3);
  expect(relativeError(snapshot.mass, 64000)).toBeLessThan(1e-4);
});

test("a body that is resized twice between steps does no harm to one that shares its shape", async () => {
  const stage = await createStage();
  const shape = SoftShape.CreateBox({ size: 0.4, cells: [1, 1, 1] });
  const [body, twin] = [0, 5].map((x) => stage.soft(shape, { at: [x, 0, 0] }));
  await stage.step();
  for (const size of [2, 3]) {
    body.transformNode.scaling.setAll(size);
    body.reset();
  }
  await stage.run(5 / 60);
  expect(twin.getLinearVelocity().y).toBeCloseTo(-0.1 * G, 3);
  expect(relativeError((await body.readAsync()).volume, 1.2 ** 3)).toBeLessThan(1e-3);
});

test("loads act on the grown faces, and a motor keeps its speed", async () => {
  const stage = await createStage(WEIGHTLESS);
  const [pulled, wheel] = [0, 5].map((z) => stage.softBox(CUBE, [1, 1, 1], { at: [0, 0, z], material: FIRM }));
  SoftLoad.Traction(pulled, vec(100), { faces: (_, normal) => normal.x > 0.9 });
  new SoftJoint("revolute", null, wheel, { pivot: vec(0, 0, 5), axis: vec(0, 1), motor: { speed: 1 } });
  await stage.step();
  for (const { transformNode } of [pulled, wheel]) transformNode.scaling.setAll(1.5);
  await stage.run(0.5);
  const before = pulled.getLinearVelocity().x;
  await stage.run(0.2);
  expect(relativeError((pulled.getLinearVelocity().x - before) / 0.2, (100 * 0.36) / 216)).toBeLessThan(0.01);
  expect(relativeError(wheel.getAngularVelocity().y, 1)).toBeLessThan(0.02);
});

test("a rod grows in length and in girth", async () => {
  const stage = await createStage(WEIGHTLESS);
  const shape = SoftShape.CreateBeam({ path: [vec(-0.3), vec(0.3)], radius: 0.03, segments: 3 });
  const body = stage.soft(shape, { material: FIRM });
  await stage.step();
  body.transformNode.scaling.setAll(1.5);
  await stage.run(0.6);
  const snapshot = await body.readAsync();
  expect(snapshot.positionAt(vec(0.3, 0.03)).subtract(vec(0.45, 0.045)).length()).toBeLessThan(1e-3);
});
