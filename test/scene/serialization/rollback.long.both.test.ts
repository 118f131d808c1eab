import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { SoftConstraint, SoftJoint, SoftLoad, SoftMaterial, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { BACKEND } from "../../support/engine";
import { createStage, vec, type Stage, type StageOptions } from "../../support/stage";
import { buildBin, buildPile, expectSameStates, restoreAll, textsOf } from "./replay";
import { load, save } from "./round-trip";

/** Builds a scene, and returns what the game does before each numbered step. */
type Build = (stage: Stage) => ((step: number) => void) | void;

const CUBE = [0.3, 0.3, 0.3] as const;

const SCENES: Record<string, Build> = {
  "four balls in a pile": (stage) => void buildPile(stage),
  "a damped box that slides over tiles": (stage) => {
    for (let tile = 0; tile < 12; tile++) stage.rigidBox([0.4, 0.2, 2], { at: [0.4 * tile, -0.1, 0] });
    const body = stage.softBox(CUBE, [2, 2, 2], { at: [0, 0.15, 0] });
    body.setLinearDamping(0.2);
    body.setAngularDamping(0.2);
    return (step) => (step % 7 === 0 ? body.applyImpulse(vec(20), body.getCenterOfMass()) : undefined);
  },
  "joints, a motor, a constraint and loads": (stage) => {
    stage.floor();
    const [post, arm, tail] = [0, 0.3, 0.6].map((x) => stage.softBox(CUBE, [1, 1, 1], { at: [x, 0.6, 0] }));
    post.pin((point) => point.x < -0.14);
    const drive = { motor: { speed: 4, maxForce: 30 }, limits: { max: 2.5 } };
    new SoftJoint("revolute", post, arm, { pivot: vec(0.15, 0.6), axis: vec(1), ...drive });
    tail.attach(arm, (point) => point.x < -0.14);
    SoftConstraint.DIST({ body: tail, point: vec() }, { body: null, point: vec(0.6, 2) }, (time) => 1.4 + 0.05 * time);
    SoftLoad.Wind(tail, (time) => vec(0, 0, 20 * Math.sin(5 * time)));
    SoftLoad.Field(arm, ({ y }, time) => vec(0, time - y));
    const grab = tail.grab(vec(0.15), { maxForce: 20 });
    return (step) => void grab.target.set(0.75, 0.6, 0.002 * step);
  },
  "a rope that a hand drags, and a sheet on a ball": (stage) => {
    stage.floor();
    stage.rigidBall(0.25, { at: [0, 0.25, 3] });
    const material = { youngModulus: 1e6, damping: 0.2 };
    stage.soft(SoftShape.CreateShell({ cells: [2, 2], thickness: 0.004 }), { at: [0, 0.52, 3], material });
    const shape = SoftShape.CreateBeam({ path: [vec(), vec(1)], radius: 0.02, segments: 4 });
    const hand = new TransformNode("hand", stage.scene);
    stage.soft(shape, { at: [0, 0.2, 0], material }).attach(hand, (point) => point.x < 0.01);
    return (step) => void hand.position.set(-0.01 * step, 0, 0.2 * Math.sin(step / 10));
  },
  "a box that grows beside another": (stage) => {
    stage.floor();
    const [grower] = [0, 0.32].map((x) => stage.softBox(CUBE, [1, 1, 1], { at: [x, 0.15, 0], mass: 5 }));
    return (step) => void grower.transformNode.scaling.setAll(step < 28 ? 1 : 1.5);
  },
  "a box that is put into a wall, and a ball that bounces and spins": (stage) => {
    stage.floor();
    stage.rigidBox([1, 1, 1], { at: [2, 0.5, 0] });
    const box = stage.softBox(CUBE, [1, 1, 1], { at: [0, 0.15, 0] });
    const shape = SoftShape.CreateSphere({ diameter: 0.3, resolution: 1 });
    stage.soft(shape, { at: [-2, 1.3, 0], material: SoftMaterial.Rubber() }).setAngularVelocity(vec(0, 20, 20));
    return (step) => (step === 25 ? box.teleport(vec(1.6, 0.5, 0)) : undefined);
  },
  "boxes that fall asleep": (stage) => {
    stage.floor();
    const material = SoftMaterial.Jelly({ youngModulus: 2e5, damping: 0.9 });
    for (const y of [0.15, 0.451]) stage.softBox(CUBE, [1, 1, 1], { at: [0, y, 0], material });
  },
};

async function play(stage: Stage, script: ReturnType<Build>, from: number, to: number, isReading = false) {
  for (let step = from; step < to; step++) {
    script?.(step);
    // Frames are not all of one length.
    await stage.step(1 / (60 + 10 * Math.sin(step)));
    if (isReading) await textsOf(stage);
  }
  return textsOf(stage);
}

const [SAVED, END] = [30, 90];
const SETTINGS: StageOptions[] = [{ sleeping: true }, ...(BACKEND === "cpu" ? [{ backend: "worker" as const }] : [])];

for (const settings of SETTINGS) {
  test.each(Object.keys(SCENES))(
    `%s replay to the bit, here and in another scene, with ${JSON.stringify(settings)}`,
    async (name) => {
      const stage = await createStage(settings);
      const script = SCENES[name](stage);
      const saved = await play(stage, script, 0, SAVED);
      const original = await play(stage, script, SAVED, END);
      restoreAll(stage, saved);
      expectSameStates(await play(stage, script, SAVED, END, true), original);

      const other = await createStage(settings);
      const otherScript = SCENES[name](other);
      await other.plugin.whenReadyAsync();
      restoreAll(other, saved);
      expectSameStates(await play(other, otherScript, SAVED, END), original);
    },
  );
}

test("a pile that is saved with its scene carries on to the bit", async () => {
  const stage = await createStage();
  buildPile(stage);
  await stage.run(0.5);
  const loaded = await load(await save(stage));
  buildBin(loaded);
  for (const each of [stage, loaded]) await each.run(2);
  expectSameStates(await textsOf(loaded), await textsOf(stage));
});

test("a body that is rolled back again and again does not disturb a like one", async () => {
  const run = async (isDisturbed: boolean) => {
    const stage = await createStage();
    stage.floor();
    const shape = SoftShape.CreateSphere({ diameter: 0.4, resolution: 2 });
    const other = isDisturbed ? stage.soft(shape, { at: [5, 0.3, 0], material: { youngModulus: 1.2e5 } }) : undefined;
    const start = await other?.readAsync();
    await stage.run(0.1);
    const body = stage.soft(shape, { at: [0, 0.3, 0], material: { youngModulus: 1e5 } });
    await stage.run(0.3, () => start && other?.restore(start));
    return JSON.stringify(await body.readAsync());
  };
  expectSameStates([await run(true)], [await run(false)]);
});

test("a rollback while reports are on their way follows the original closely", async () => {
  const stage = await createStage({ delay: 2 });
  const [post, arm] = [0, 0.3].map((x) =>
    stage.softBox(CUBE, [1, 1, 1], { at: [x, 0, 0], material: { youngModulus: 1e6 } }),
  );
  post.pin((point) => point.x < -0.14);
  const joint = new SoftJoint("revolute", post, arm, { pivot: vec(0.15), axis: vec(1), motor: { speed: 5 } });
  await stage.run(0.3);
  const saved = await textsOf(stage);
  await stage.run(1);
  const [position, corner] = [joint.position, (await arm.readAsync()).positionAt(vec(0, 0.15, 0.15))];
  restoreAll(stage, saved);
  await stage.run(1);
  expect(joint.position).toBeCloseTo(position, 2);
  expect(
    (await arm.readAsync())
      .positionAt(vec(0, 0.15, 0.15))
      .subtract(corner)
      .length(),
  ).toBeLessThan(2e-3);
});

test("a sleeping body sleeps on when it is restored, unless its floor has gone", async () => {
  const stage = await createStage({ sleeping: true });
  const floor = stage.floor();
  const body = stage.softBox(CUBE, [1, 1, 1], { at: [0, 0.15, 0], material: { damping: 0.9 } });
  await stage.run(2);
  const asleep = await body.readAsync();
  body.applyImpulse(vec(0, 50));
  await stage.run(0.1);
  body.restore(asleep);
  await stage.step();
  expect(body.isSleeping).toBe(true);
  floor.dispose();
  body.restore(asleep);
  await stage.run(0.1);
  expect(body.getLinearVelocity().y).toBeLessThan(-0.5);
});

test("a state of one backend restores the nodes on another", async () => {
  const stage = await createStage();
  const other = await createStage({ backend: BACKEND === "cpu" ? "worker" : "cpu" });
  for (const each of [stage, other]) buildPile(each);
  await stage.run(0.4);
  restoreAll(other, await textsOf(stage));
  for (const each of [stage, other]) await each.run(0.1);
  stage.plugin.softBodies.forEach((ball, index) =>
    expect(ball.getCenterOfMass().subtract(other.plugin.softBodies[index].getCenterOfMass()).length()).toBeLessThan(
      0.01,
    ),
  );
});
