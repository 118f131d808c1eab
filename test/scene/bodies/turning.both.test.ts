import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { SoftBody, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { relativeError } from "../../support/measures";
import { createStage, G, vec, type Triple } from "../../support/stage";

const WEIGHTLESS = { gravity: [0, 0, 0] } as const;
const BRICK: Triple = [0.6, 0.3, 0.2];
const FIRM = { youngModulus: 1e7 };
const SHAPES = {
  brick: () => SoftShape.CreateBox({ width: 0.6, height: 0.3, depth: 0.2, cells: [2, 1, 1] }),
  rod: () => SoftShape.CreateBeam({ path: [vec(-0.3), vec(0.3)], radius: 0.03, segments: 3 }),
  sheet: () => SoftShape.CreateShell({ width: 0.5, depth: 0.4, thickness: 0.01, cells: [2, 2] }),
};

test.each(Object.entries(SHAPES))("a torque and an angular impulse give a %s their momentum", async (_, shape) => {
  const stage = await createStage(WEIGHTLESS);
  const [pushed, struck] = [0, 5].map((x) => stage.soft(shape(), { at: [x, 0, 0], material: FIRM }));
  const momentum = vec(0.002, 0.02, -0.01).scale(pushed.mass);
  struck.applyAngularImpulse(momentum);
  for (let step = 0; step < 12; step++) {
    pushed.applyTorque(momentum.scale(60 / 12));
    // Reading the body must not spend the torque.
    await pushed.readAsync();
    await stage.step();
  }
  await stage.run(0.1);
  for (const body of [pushed, struck]) {
    const { angularMomentum, linearMomentum } = await body.readAsync();
    expect(angularMomentum.subtract(momentum).length() / momentum.length()).toBeLessThan(0.01);
    expect(linearMomentum.length() / body.mass).toBeLessThan(1e-4);
  }
});

test.each([
  [0.5, 60, undefined],
  [4, 60, 2],
  [10, 30, undefined],
])("damping of %d per second at %d Hz slows a body as it does its rigid twin", async (damping, rate, delay) => {
  const stage = await createStage({ delay });
  const soft = stage.softBox(BRICK, [1, 1, 1], { material: FIRM });
  const rigid = stage.rigidBox(BRICK, { at: [0, 0, 5], mass: soft.mass });
  for (const body of [soft, rigid]) {
    body.setLinearDamping(damping);
    body.setAngularDamping(damping / 2);
    body.setLinearVelocity(vec(8));
    body.setAngularVelocity(vec(0, 0, 4));
  }
  await stage.run(0.3, undefined, 1 / rate);
  const { linearMomentum, angularMomentum, centerOfMass, mass } = await soft.readAsync();
  const inertia = (mass * (0.6 ** 2 + 0.3 ** 2)) / 12;
  const [velocity, position] = [rigid.getLinearVelocity(), rigid.transformNode.position];
  const errors = [
    relativeError(linearMomentum.x / mass, velocity.x),
    relativeError(linearMomentum.y / mass, velocity.y),
    relativeError(angularMomentum.z / inertia, rigid.getAngularVelocity().z),
    relativeError(centerOfMass.x, position.x),
    // In each step Havok falls by 0.625·g·h², and not by half that, with or without damping.
    relativeError(centerOfMass.y, position.y + (0.125 * G * 0.3) / rate),
    delay ? 0 : relativeError(soft.getLinearVelocity().x, velocity.x),
  ];
  expect(Math.max(...errors)).toBeLessThan(0.05);
});

test("damping leaves a wobble alone, and lets a body sleep", async () => {
  const stage = await createStage({ ...WEIGHTLESS, sleeping: true });
  const [plain, damped] = [0, 5].map((x) => stage.softBox(BRICK, [1, 1, 1], { at: [x, 0, 0] }));
  const still = stage.softBox(BRICK, [1, 1, 1], { at: [10, 0, 0] });
  for (const body of [damped, still]) body.setLinearDamping(20);
  damped.setAngularDamping(20);
  for (const body of [plain, damped])
    body.deform((rest) => vec(1.2 * rest.x, rest.y, rest.z).add(body.getCenterOfMass()));
  await stage.run(0.1);
  const [a, b] = await Promise.all([plain.readAsync(), damped.readAsync()]);
  expect(relativeError(b.kineticEnergy + b.elasticEnergy, a.kineticEnergy + a.elasticEnergy)).toBeLessThan(0.01);
  await stage.run(0.6);
  expect(still.isSleeping).toBe(true);
});

test("a force or a torque lasts one step, though the body is meshing or disabled", async () => {
  const stage = await createStage(WEIGHTLESS);
  const meshing = new SoftBody(CreateBox("box", { size: 0.2 }, stage.scene), { maxElements: 30, mass: 2 });
  const disabled = stage.softBox(BRICK, [1, 1, 1], { at: [5, 0, 0], mass: 2 });
  disabled.transformNode.setEnabled(false);
  const push = () => {
    for (const body of [meshing, disabled]) {
      body.applyForce(vec(0, 2 * G));
      body.applyTorque(vec(0, 0, 0.6));
    }
  };
  for (let frame = 0; frame < 50; frame++) {
    push();
    stage.scene.getPhysicsEngine()?._step(1 / 60);
  }
  expect(meshing.isReady).toBe(false);
  disabled.transformNode.setEnabled(true);
  push();
  await stage.run(3 / 60);
  for (const body of [meshing, disabled]) {
    const { linearMomentum, angularMomentum } = await body.readAsync();
    // BDF2 hands a step's force over in that step and, ever less, in the next few.
    expect(relativeError(linearMomentum.y, (2 * G) / 60)).toBeLessThan(0.05);
    expect(relativeError(angularMomentum.z, 0.6 / 60)).toBeLessThan(0.05);
  }
});

test("the forces of frames that have no step do not add up", async () => {
  const stage = await createStage(WEIGHTLESS);
  const body = stage.softBox(BRICK, [1, 1, 1], { mass: 2 });
  await stage.plugin.whenReadyAsync();
  for (let frame = 0; frame < 10; frame++) {
    body.applyForce(vec(60));
    body.applyForce(vec(60));
    stage.scene.onBeforeRenderObservable.notifyObservers(stage.scene);
  }
  await stage.run(0.15);
  expect(body.getLinearVelocity().x).toBeCloseTo(1, 3);
});

test("a clone has the body's shape, material and settings, and none of its state", async () => {
  const stage = await createStage();
  const body = stage.softBox(BRICK, [1, 1, 1], { mass: 3, selfCollision: true });
  Object.assign(body, { gravityFactor: 0.5, filterMembershipMask: 2, filterCollideMask: 5 });
  body.setLinearDamping(0.25);
  body.setAngularDamping(0.75);
  body.pin((rest) => rest.x < -0.29);
  await stage.run(0.1);
  const mesh = (body.transformNode as Mesh).clone("twin");
  mesh.position.set(5, 0, 0);
  const clone = body.clone(mesh);
  expect([clone.shape === body.shape, clone.material === body.material]).toEqual([true, true]);
  expect([clone.mass, clone.selfCollision, clone.filterMembershipMask, clone.filterCollideMask]).toEqual([
    3,
    true,
    2,
    5,
  ]);
  expect([clone.getLinearDamping(), clone.getAngularDamping(), clone.pins.length]).toEqual([0.25, 0.75, 0]);
  await stage.run(0.1);
  expect(relativeError(clone.getLinearVelocity().y, -0.05 * G)).toBeLessThan(0.02);
  expect((await clone.readAsync()).elasticEnergy).toBeLessThan(1e-6);
  expect(() => body.clone(body.transformNode)).toThrow(/already has a soft body/);
});

test("getRotation follows a spin, and is what teleport takes", async () => {
  const stage = await createStage(WEIGHTLESS);
  const start = Quaternion.RotationAxis(vec(0, 0, 1), 0.4);
  const body = stage.softBox(BRICK, [1, 1, 1], { rotation: start, material: FIRM });
  const angleTo = (other: Quaternion) => 2 * Math.acos(Math.min(Math.abs(body.getRotation().dot(other)), 1));
  expect(angleTo(start)).toBeLessThan(1e-3);
  body.setAngularVelocity(vec(0, 0, 2));
  await stage.run(0.5);
  expect(angleTo(Quaternion.RotationAxis(vec(0, 0, 1), 1.4))).toBeLessThan(0.01);
  const wanted = Quaternion.RotationYawPitchRoll(1, 2, 3);
  body.teleport(vec(), wanted);
  expect(angleTo(wanted)).toBeLessThan(1e-3);
});
