import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { SoftBody, SoftJoint } from "babylon-tlfea";
import { describe, expect, test } from "vitest";
import { createStage, G, vec, type Triple } from "../support/stage";
import { cycleBodies } from "./cycles";

const CUBE: Triple = [0.3, 0.3, 0.3];

async function busyScene() {
  const stage = await createStage({ delay: 2 });
  const floor = stage.floor();
  const body = stage.softBox(CUBE, [1, 1, 1], { at: [0, 0.15, 0] });
  const rider = stage.softBox(CUBE, [1, 1, 1], { at: [0, 0.45, 0] });
  const touching = stage.rigidBox([0.1, 0.1, 0.1], { at: [0, 0.65, 0], mass: 1 });
  const jointed = stage.rigidBox([0.1, 0.1, 0.1], { at: [0.2, 0.2, 0], mass: 1 });
  const joint = new SoftJoint("fixed", body, jointed, { pivot: vec(0.15, 0.2, 0) });
  await stage.run(4 / 60);
  return { stage, floor, body, rider, touching, jointed, joint };
}

type Busy = Awaited<ReturnType<typeof busyScene>>;
const VICTIMS: Record<string, (scene: Busy) => { dispose(): void }> = {
  "a body": ({ body }) => body,
  "its mesh": ({ body }) => body.transformNode,
  "a jointed Havok body": ({ jointed }) => jointed,
  "a touching Havok body": ({ touching }) => touching.transformNode,
  "the floor": ({ floor }) => floor,
  "the scene": ({ stage }) => stage.scene,
};

describe.each(Object.entries(VICTIMS))("disposing of %s, twice", (_, victimOf) => {
  test.each(["inside a callback", "with readbacks pending"])("%s, is safe", async (when) => {
    const busy = await busyScene();
    const { stage, body, rider } = busy;
    const dispose = () => [1, 2].forEach(() => victimOf(busy).dispose());
    if (when === "inside a callback") body.onCollisionObservable.addOnce(dispose);
    stage.scene.getPhysicsEngine()!._step(1 / 60);
    if (when === "with readbacks pending") {
      const reading = rider.readAsync().catch((error: Error) => expect(error.message).toMatch(/disposed/));
      dispose();
      await reading;
    }
    if (stage.scene.isDisposed) return expect(rider.isDisposed && busy.joint.isDisposed).toBe(true);
    await stage.run(5 / 60);
    expect((await rider.readAsync()).minJacobian).toBeGreaterThan(0.7);
    expect(busy.joint.isDisposed).toBe(body.isDisposed || busy.jointed.isDisposed);
  });
});

test("a body, or its scene, can be disposed before it is ready", async () => {
  const [first, second] = [await createStage(), await createStage()];
  const bodies = [first, second].map(({ scene }) => new SoftBody(CreateBox("box", {}, scene)));
  bodies[0].dispose();
  second.scene.dispose();
  await Promise.all(bodies.map((body) => body.whenReadyAsync()));
  await first.step();
  expect([first.plugin.softBodies, bodies.map(({ isDisposed }) => isDisposed)]).toEqual([[], [true, true]]);
});

test("making and disposing leaves the device's buffers and Havok's handles flat", () => cycleBodies(30));

test("the same inputs give the same bits, whatever else is added or runs in another scene", async () => {
  async function run(isCrowded: boolean) {
    const stage = await createStage();
    const other = await createStage({ gravity: [G, 0, 0] });
    stage.floor();
    const bodies = [0, 1].map((level) => stage.softBox(CUBE, [2, 1, 1], { at: [0.1 * level, 0.2 + 0.33 * level, 0] }));
    await stage.run(0.3, async (time) => {
      if (!isCrowded || time > 0.1) return;
      for (const place of [stage, other]) place.softBox(CUBE, [2, 2, 2], { at: [10 + 100 * time, 50, 0] });
      await other.step();
    });
    return Promise.all(bodies.map(async (body) => (await body.readAsync()).toJSON()));
  }
  expect(await run(true)).toEqual(await run(false));
});
