import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { BallAndSocketConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint";
import { SoftBody, SoftJoint } from "babylon-tlfea";
import { describe, expect, test } from "vitest";
import { relativeError } from "../../support/measures";
import { createStage, G, vec, type Stage } from "../../support/stage";

const FIRM = { youngModulus: 1e6, poissonRatio: 0, damping: 0.5 };
const QUARTER = Quaternion.RotationAxis(vec(0, 0, 1), Math.PI / 2);
const WEIGHTLESS = { gravity: [0, 0, 0] } as const;

const CHARACTERS = {
  node: (stage: Stage) => {
    const node = new TransformNode("character", stage.scene);
    return { character: node, move: () => (node.position.x += 30) };
  },
  "rigid body": (stage: Stage) => {
    const body = stage.rigidBox([0.2, 0.2, 0.2], { mass: 50 });
    body.disablePreStep = false;
    return { character: body, move: () => (body.transformNode.position.x += 30) };
  },
  "animated body": (stage: Stage) => {
    const body = stage.rigidBox([0.2, 0.2, 0.2], { motion: PhysicsMotionType.ANIMATED });
    body.disablePreStep = false;
    return { character: body, move: () => (body.transformNode.position.x += 30) };
  },
  "soft body": (stage: Stage) => {
    const body = stage.softBox([0.2, 0.2, 0.2], [1, 1, 1], { material: FIRM });
    return { character: body, move: () => body.teleport(vec(30)) };
  },
};

/** It hangs from y = −0.1 to −0.5. */
function tailOn(stage: Stage, character: Parameters<SoftBody["attach"]>[0]) {
  const tail = stage.softBox([0.1, 0.4, 0.1], [1, 1, 1], { at: [0, -0.3, 0], material: FIRM });
  tail.attach(character, (rest) => rest.y > 0.199);
  return tail;
}

async function expectTip(tail: SoftBody, tip: Vector3) {
  const snapshot = await tail.readAsync();
  expect(snapshot.positionAt(vec(0, -0.2)).subtract(tip).length()).toBeLessThan(2e-3);
  expect(snapshot.elasticEnergy + snapshot.kineticEnergy).toBeLessThan(0.01);
}

describe.each(Object.entries(CHARACTERS))("the tail of a %s", (_, make) => {
  test.each(["alone", "after its tail", "before its tail"])("is unstretched when that moves 30 m %s", async (order) => {
    const stage = await createStage({ ...WEIGHTLESS, delay: 2 });
    const { character, move } = make(stage);
    const tail = tailOn(stage, character);
    await stage.run(2 / 60);
    if (order === "after its tail") tail.teleport(vec(30, -0.3));
    move();
    if (order === "before its tail") tail.teleport(vec(30, -0.3));
    await stage.run(5 / 60, () => expectTip(tail, vec(30, -0.5)));
  });

  test("is moved and turned with it in one call", async () => {
    const stage = await createStage(WEIGHTLESS);
    const { character } = make(stage);
    const tail = tailOn(stage, character);
    await stage.run(2 / 60);
    stage.plugin.teleport(character, vec(30, 2), QUARTER);
    await expectTip(tail, vec(30.5, 2));
    await stage.run(3 / 60, () => expectTip(tail, vec(30.5, 2)));
  });
});

test("a tail that is reset, or restored, goes back to its place on a character that has walked on", async () => {
  const stage = await createStage(WEIGHTLESS);
  const { character } = CHARACTERS.node(stage);
  const tail = tailOn(stage, character);
  const start = await tail.readAsync();
  for (const rewind of [() => tail.reset(), () => tail.restore(start)]) {
    await stage.run(0.3, () => ((character.position.x += 0.05), (character.rotation.z += 0.02)));
    character.position.set(0, 7, 0);
    character.rotation.z = Math.PI / 2;
    await stage.step();
    rewind();
    await stage.run(1);
    await expectTip(tail, vec(0.5, 7));
    character.rotation.z = 0;
    character.position.setAll(0);
    await stage.run(0.5);
  }
});

test("a tail that is moved with its character while it is being meshed arrives on it", async () => {
  const stage = await createStage(WEIGHTLESS);
  const { character, move } = CHARACTERS.node(stage);
  const mesh = CreateBox("tail", { width: 0.1, height: 0.4, depth: 0.1 }, stage.scene);
  mesh.position.y = -0.3;
  const tail = new SoftBody(mesh, { maxElements: 30 });
  tail.attach(character, (rest) => rest.y > 0.19);
  move();
  mesh.position.x += 30;
  await stage.run(3 / 60, () => expectTip(tail, vec(30, -0.5)));
});

test("a respawn takes children, joints and Havok's constraints along, stops them, and leaves the level", async () => {
  const stage = await createStage({ delay: 2 });
  const character = stage.rigidBox([0.2, 0.2, 0.2], { mass: 50 });
  const tail = tailOn(stage, character);
  const [club, chain] = [-0.6, -0.9].map((y) => stage.rigidBox([0.2, 0.2, 0.2], { at: [0, y, 0], mass: 1 }));
  new SoftJoint("spherical", tail, club, { pivot: vec(0, -0.5) });
  club.addConstraint(chain, new BallAndSocketConstraint(vec(0, -0.15), vec(0, 0.15), vec(1), vec(1), stage.scene));
  const belly = stage.softBox([0.2, 0.2, 0.2], [1, 1, 1], { at: [0, 0, 1] });
  belly.transformNode.parent = character.transformNode;
  const stranger = stage.softBox([0.2, 0.2, 0.2], [1, 1, 1], { at: [0, 0, 5] });
  await stage.run(0.3);
  stage.plugin.teleport(character, vec(30, 10), undefined, { stop: true });
  await stage.run(0.1);
  const fall = vec(30, 10 - (G * 0.01) / 2);
  const expectAt = (place: Vector3, offset: Vector3) =>
    expect(place.subtract(fall).subtract(offset).length()).toBeLessThan(0.02);
  expectAt(character.transformNode.position, vec());
  expectAt(chain.transformNode.position, vec(0, -0.9));
  expectAt((await tail.readAsync()).centerOfMass, vec(0, -0.3));
  expectAt((await belly.readAsync()).centerOfMass, vec(0, 0, 1));
  expect(stranger.transformNode.position.x).toBeCloseTo(0, 3);
  expect(() => stage.plugin.teleport(character, vec(NaN))).toThrow(/position is/);
});

test("a bar that is attached to another stretches with it as one bar does, and falls when released", async () => {
  const stage = await createStage();
  const material = { ...FIRM, youngModulus: 4e6, damping: 0.2 };
  const [upper, lower] = [-0.2, -0.6].map((y) =>
    stage.softBox([0.1, 0.4, 0.1], [1, 2, 1], { at: [0, y, 0], material }),
  );
  upper.pin((rest) => rest.y > 0.199);
  const attachment = lower.attach(upper, (rest) => rest.y > 0.199);
  await stage.run(0.8);
  const sag = -0.8 - (await lower.readAsync()).positionAt(vec(0, -0.2)).y;
  expect(relativeError(sag, (1000 * G * 0.8 ** 2) / (2 * 4e6))).toBeLessThan(0.01);
  expect([SoftBody.Of(attachment.target as TransformNode) === upper, lower.attachments.length]).toEqual([true, 1]);
  upper.dispose();
  await stage.run(0.1);
  const speed = lower.getLinearVelocity().y;
  await stage.run(0.1);
  expect([lower.attachments.length, lower.getLinearVelocity().y - speed]).toEqual([0, expect.closeTo(-0.1 * G, 2)]);
  expect(() => lower.attach(lower, () => true)).toThrow(/to itself/);
});

test("a body that is attached to one that is still being meshed waits for it", async () => {
  const stage = await createStage();
  const character = new SoftBody(CreateBox("box", { size: 0.2 }, stage.scene), { maxElements: 30 });
  character.pin((rest) => rest.y > 0.05);
  const tail = tailOn(stage, character);
  for (let frame = 0; frame < 30; frame++) stage.scene.getPhysicsEngine()?._step(1 / 60);
  await stage.run(0.3);
  expect(tail.transformNode.position.y).toBeCloseTo(-0.3, 1);
});
