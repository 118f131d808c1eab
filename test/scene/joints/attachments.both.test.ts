import { Bone } from "@babylonjs/core/Bones/bone";
import { Skeleton } from "@babylonjs/core/Bones/skeleton";
import { Matrix, Quaternion } from "@babylonjs/core/Maths/math.vector";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { expect, test } from "vitest";
import { createStage, G, vec } from "../../support/stage";
import { carryAtSpeed } from "./carrying";
import { CUBE, cube, expectNear, expectWithin, pointOf, Z } from "./rigs";

const DAMPED = { viscosity: { mu: 1e5, lambda: 0 } };
const top = ({ y }: { y: number }) => y > 0.09;

test.each([
  ["before physics", undefined],
  ["before physics", 3],
  ["after physics", "varying"],
] as const)("a body is drawn on a node that moves at 20 m/s %s, delay %s", async (when, delay) => {
  expect(await carryAtSpeed(when, delay, 10)).toBeLessThan(0.01);
});

test.each([undefined, 3])("a rigid hub and the body on it share their momentum and spin, delay %s", async (delay) => {
  const stage = await createStage({ gravity: [0, 0, 0], delay });
  const tyre = cube(stage, [0, 0, 0], DAMPED);
  const hub = stage.rigidBox([0.2, 0.2, 0.2], { at: [0, 0, 0.2], mass: CUBE.mass });
  const attachment = tyre.attach(hub, ({ z }) => z > 0.09);
  hub.setLinearVelocity(Z);
  hub.setAngularVelocity(Z.scale(4));
  await stage.run(0.4);
  for (const body of [tyre, hub]) {
    expectNear(body.getLinearVelocity(), Z.scale(0.5), 0.005);
    expectNear(body.getAngularVelocity(), Z.scale(2), 0.04);
  }
  expectNear((await tyre.readAsync()).positionAt(vec(0.1, 0.1, 0.1)), pointOf(hub, vec(0.1, 0.1, -0.1)), 1e-3);
  attachment.release();
  hub.setLinearVelocity(Z.scale(3));
  await stage.run(0.1);
  expectNear(tyre.getLinearVelocity(), Z.scale(0.5), 0.005);
});

test("a region follows a bone, and a node until that is disposed", async () => {
  const stage = await createStage();
  const [character, hook] = ["character", "hook"].map((name) => new TransformNode(name, stage.scene));
  const skeleton = new Skeleton("skeleton", "skeleton", stage.scene);
  const hip = new Bone("hip", skeleton, null, Matrix.Translation(0, 1, 0));
  const bone = new Bone("tail", skeleton, hip, Matrix.Translation(0, -0.5, 0));
  const [tail, load] = [cube(stage, [0, 0, 0], DAMPED), cube(stage, [0, 0, 3], DAMPED)];
  expect(() => tail.attach(bone, top)).toThrow(/Pass \{ mesh \}/);
  expect(() => tail.attach(hook, () => false)).toThrow(/holds no node/);
  expect(() => tail.attach(tail.transformNode, top)).toThrow(/chase itself/);
  tail.attach(bone, top, { mesh: character });
  load.attach(hook, top);
  await stage.run(0.3, (time) => {
    hip.setRotationQuaternion(Quaternion.RotationAxis(Z, time));
    character.position.x = hook.position.y = time;
  });
  await stage.run(0.1);
  expectNear((await tail.readAsync()).centerOfMass, vec(0.3 + Math.sin(0.3), 1 - Math.cos(0.3)), 1e-3);
  expectNear((await load.readAsync()).centerOfMass, vec(0, 0.3, 3), 1e-3);
  hook.dispose();
  await stage.run(0.2);
  expect(load.getLinearVelocity().y).toBeLessThan(-1.7);
});

test("a grab is a critically damped spring of the frequency asked for, up to its greatest force", async () => {
  const stage = await createStage();
  const [held, heavy] = [cube(stage), cube(stage, [0, 0, 2])];
  const rate = 2 * Math.PI * 2;
  const grab = held.grab(vec(), { frequency: 2 });
  heavy.grab(vec(), { maxForce: (CUBE.mass * G) / 2 });
  await stage.run(0.7, async (time) => {
    const sag = (G / rate ** 2) * (1 - (1 + rate * time) * Math.exp(-rate * time));
    expectNear((await held.readAsync()).centerOfMass, vec(0, -sag), 0.06 * (G / rate ** 2));
  });
  expectWithin(heavy.getLinearVelocity().y, (-G / 2) * 0.7, 0.05);
  heavy.dispose();
  grab.target.x = 0.3;
  await stage.run(0.6);
  expectNear((await held.readAsync()).centerOfMass, vec(0.3, -G / rate ** 2), 3e-3);
  grab.release();
  await stage.run(0.2);
  expect(held.getLinearVelocity().y).toBeLessThan(-1.7);
});
