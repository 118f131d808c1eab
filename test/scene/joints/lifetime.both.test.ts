import { Matrix, Quaternion } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import "@babylonjs/core/Meshes/thinInstanceMesh";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { PhysicsShapeBox } from "@babylonjs/core/Physics/v2/physicsShape";
import { SoftBody, SoftBodyError, SoftJoint, SoftMaterial } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, G, vec } from "../../support/stage";
import { hangWeight } from "./coupling";
import { CUBE, cube, expectNear, expectWithin, pointOf, X, Y, Z } from "./rigs";

const DAMPED = { viscosity: { mu: 1e5, lambda: 0 } };

test("bad joints are refused, with the cause", async () => {
  const stage = await createStage();
  const [body, gone] = [cube(stage), cube(stage, [1, 0, 0])];
  const [rigid, other, goneRigid] = [2, 3, 4].map((x) => stage.rigidBall(0.1, { at: [x, 0, 0], mass: 1 }));
  gone.dispose();
  goneRigid.dispose();
  const pivot = vec();
  const refusals: [() => unknown, RegExp][] = [
    [() => new SoftJoint("fixed", body, null, { pivot: vec(0, 2) }), /pivot .* lies outside "soft"/],
    [() => new SoftJoint("revolute", body, null, { pivot, axis: vec() }), /axis is zero/],
    [() => new SoftJoint("revolute", body, null, { pivot }), /axis is undefined/],
    [() => new SoftJoint("fixed", gone, null, { pivot }), /is disposed/],
    [() => new SoftJoint("fixed", body, goneRigid, { pivot }), /is disposed/],
    [() => new SoftJoint("fixed", rigid, other, { pivot }), /PhysicsConstraint/],
    [() => new SoftJoint("fixed", body, body, { pivot }), /same body/],
    [() => new SoftJoint("fixed", body, undefined as never, { pivot }), /null for the world/],
    [() => new SoftJoint("hinge" as never, body, null, { pivot }), /"revolute"/],
    [() => new SoftJoint("fixed", body, null, { pivot: vec(NaN) }), /finite Vector3/],
    [() => new SoftJoint("fixed", body, null, { pivot, motor: { speed: 1 } }), /no option "motor"/],
    [() => new SoftJoint("fixed", body, null, { pivot, breakForce: -1 }), /breakForce is -1/],
    [() => new SoftJoint("fixed", body, rigid, { pivot, instanceIndex: 2 }), /no thin instances/],
    [() => new SoftJoint("universal", body, null, { pivot, axis: X, axisB: X }), /must cross/],
    [() => new SoftJoint("prismatic", body, null, { pivot, axis: X, limits: { min: 1, max: 0 } }), /min must not/],
    [() => new SoftJoint("distance", body, null, { pivot, pivotB: pivot }), /distance is 0/],
  ];
  for (const [make, message] of refusals) {
    expect(make).toThrow(message);
    expect(make).toThrow(SoftBodyError);
  }
  expect(stage.plugin.softJoints).toEqual([]);
  await stage.run(0.1);
  expectWithin(body.getLinearVelocity().y, -0.1 * G, 0.01);
});

test.each([undefined, 3])("a joint made while running catches a body, and lets it go, delay %s", async (delay) => {
  const stage = await createStage({ delay });
  const body = cube(stage, [0, 0, 0], DAMPED);
  await stage.run(0.2);
  const { centerOfMass } = await body.readAsync();
  await stage.step();
  const pivot = centerOfMass.add(vec(0, -0.035));
  const joint = new SoftJoint("spherical", null, body, { pivot });
  await stage.run(0.4);
  expectNear((await body.readAsync()).centerOfMass, pivot, 2e-3);
  joint.dispose();
  joint.dispose();
  await stage.run(0.3);
  expect((await body.readAsync()).linearMomentum.y / CUBE.mass).toBeLessThan(-2.7);
  expect(() => (joint.motor = { speed: 1 })).toThrow(/disposed/);
});

test.each([
  ["bar", undefined],
  ["weight", undefined],
  ["bar", 3],
  ["weight", 3],
] as const)("a joint goes with its %s, delay %s", async (part, delay) => {
  const rig = await hangWeight(1, delay);
  await rig.stage.run(0.2);
  rig[part].dispose();
  expect(rig.joint.isDisposed).toBe(true);
  expect(rig.stage.plugin.softJoints).toEqual([]);
  await rig.stage.run(0.3);
  if (part === "bar") expect(rig.weight.getLinearVelocity().y).toBeLessThan(-2.5);
  else expect((await rig.bar.readAsync()).positionAt(vec(0, -1)).y).toBeGreaterThan(-0.14);
});

test("a joint made before its body is meshed holds its weight meanwhile", async () => {
  const stage = await createStage();
  const material = new SoftMaterial({ youngModulus: 1e7, ...DAMPED });
  const body = new SoftBody(CreateBox("box", { size: 0.2 }, stage.scene), { material, maxElements: 30 });
  const weight = stage.rigidBall(0.1, { at: [0, -0.2, 0], mass: 2 });
  const top = new SoftJoint("fixed", null, body, { pivot: vec(0, 0.1) });
  new SoftJoint("spherical", body, weight, { pivot: vec(0, -0.1) });
  expect(body.isReady).toBe(false);
  for (let frame = 0; frame < 20; frame++) stage.scene.getPhysicsEngine()!._step(1 / 60);
  expectNear(pointOf(weight), vec(0, -0.2), 1e-3);
  await stage.run(0.3);
  expectNear(pointOf(weight), vec(0, -0.2), 1e-3);
  expectWithin(top.reactionForce.y, -(body.mass + 2) * G, 0.02);
});

test("a pivot outside a body that is not meshed yet is refused by whenReadyAsync", async () => {
  const stage = await createStage();
  const body = new SoftBody(CreateBox("box", { size: 0.2 }, stage.scene), { maxElements: 30 });
  const joint = new SoftJoint("fixed", null, body, { pivot: vec(0, 3) });
  await expect(stage.plugin.whenReadyAsync()).rejects.toThrow(/lies outside "box"/);
  expect(joint.isDisposed).toBe(true);
});

test.each([undefined, 2])(
  "a sleeping body carries a weight, and wakes when that is struck, delay %s",
  async (delay) => {
    const { stage, bar, weight, drop, extension } = await hangWeight(1, delay, { dampingTime: 0.17, sleeping: true });
    await stage.run(4);
    expect(bar.isSleeping).toBe(true);
    const settled = drop();
    expectWithin(settled, extension, 0.03);
    await stage.run(5);
    expect(bar.isSleeping).toBe(true);
    expect(Math.abs(drop() - settled)).toBeLessThan(1e-4);
    bar.wake();
    await stage.run(0.2, () => expect(Math.abs(drop() - settled)).toBeLessThan(1e-3));
    await stage.run(0.8);
    expect(bar.isSleeping).toBe(true);
    weight.applyImpulse(vec(16), pointOf(weight));
    await stage.run(0.2);
    expect(bar.isSleeping).toBe(false);
    expect(pointOf(weight).x).toBeGreaterThan(0.05);
  },
);

test("a joint takes one thin instance, and leaves the others", async () => {
  const stage = await createStage();
  const mesh = CreateBox("crates", { size: 0.2 }, stage.scene);
  const matrices = [2, 0].flatMap((x) => [...Matrix.Translation(x, -0.2, 0).asArray()]);
  mesh.thinInstanceSetBuffer("matrix", Float32Array.from(matrices), 16, false);
  const crates = new PhysicsBody(mesh, PhysicsMotionType.DYNAMIC, false, stage.scene);
  crates.shape = new PhysicsShapeBox(vec(), Quaternion.Identity(), vec(0.2, 0.2, 0.2), stage.scene);
  crates.setMassProperties({ mass: 3 });
  const body = cube(stage, [0, 0, 0], DAMPED);
  body.pin(({ y }) => y > 0.09);
  expect(() => new SoftJoint("fixed", body, crates, { pivot: vec(0, -0.1) })).toThrow(/Say which one/);
  const joint = new SoftJoint("fixed", body, crates, { pivot: vec(0, -0.1), instanceIndex: 1 });
  await stage.run(0.4);
  const [fallen, hung] = mesh.thinInstanceGetWorldMatrices().map((matrix) => matrix.getTranslation());
  expect(fallen.y).toBeLessThan(-0.9);
  expectNear(hung, vec(0, -0.2), 1e-3);
  expectWithin(joint.reactionForce.y, -3 * G, 0.02);
});

test.each([undefined, 3])("joints follow a static body and an animated one, delay %s", async (delay) => {
  const stage = await createStage({ delay });
  const wall = stage.rigidBox([0.2, 0.2, 0.2], { at: [0, 0, 5] });
  const arm = stage.rigidBox([0.2, 0.2, 0.2], { motion: PhysicsMotionType.ANIMATED });
  const [still, carried] = [cube(stage, [0.2, 0, 5], DAMPED), cube(stage, [0.2, 0, 0], DAMPED)];
  new SoftJoint("fixed", wall, still, { pivot: vec(0.1, 0, 5) });
  new SoftJoint("fixed", arm, carried, { pivot: vec(0.1) });
  arm.setLinearVelocity(Z.scale(-2));
  arm.setAngularVelocity(Y.scale(2));
  await stage.run(0.5);
  expectNear((await still.readAsync()).centerOfMass, vec(0.2, 0, 5), 2e-3);
  expectNear(pointOf(arm), vec(0, 0, -1), 0.01);
  expectNear((await carried.readAsync()).centerOfMass, pointOf(arm, vec(0.2)), 2e-3);
});
