import { SoftMaterial } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, vec } from "../../support/stage";
import { buildPile, expectSameStates, restoreAll, textsOf } from "./replay";
import { gapBetween } from "./round-trip";

test("four balls in a pile replay to the bit, from snapshots and from their text", async () => {
  const stage = await createStage({ sleeping: true });
  const balls = buildPile(stage);
  await stage.run(0.4);
  const snapshots = await Promise.all(balls.map((ball) => ball.readAsync()));
  const texts = await textsOf(stage);
  await stage.run(0.3);
  const original = await textsOf(stage);
  expect(original).not.toEqual(texts);

  balls.forEach((ball, index) => ball.restore(snapshots[index]));
  await stage.run(0.3);
  expectSameStates(await textsOf(stage), original);
  restoreAll(stage, texts);
  expectSameStates(await textsOf(stage), texts);
  await stage.run(0.3);
  expectSameStates(await textsOf(stage), original);
});

test.each<[string, (carried: Record<string, unknown>) => unknown]>([
  ["is missing", () => undefined],
  ["is damaged", (carried) => ({ ...carried, memory: { ...(carried.memory as object), bytes: "AAAA////" } })],
  ["is of a later layout", () => ({ tapes: [1, 2] })],
  ["is no object", () => "carried"],
])("a state whose solver part %s still restores the nodes", async (_, edit) => {
  const stage = await createStage();
  stage.floor();
  const [body, copy] = [0, 2].map((x) => stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at: [x, 0.15, 0] }));
  await stage.run(0.05);
  const state = (await body.readAsync()).toJSON();
  copy.restore({ ...state, carried: edit(state.carried as Record<string, unknown>) as object });
  expect({ ...(await copy.readAsync()).toJSON(), carried: 0 }).toEqual({ ...state, carried: 0 });
  copy.filterCollideMask = ~(body.filterMembershipMask = 2);
  await stage.run(0.05);
  expect(await gapBetween(copy, body)).toBeLessThan(1e-3);
});

test("a state whose origin was edited puts the body and its mesh there", async () => {
  const stage = await createStage();
  const body = stage.softBox([1, 1, 1], [1, 1, 1]);
  await stage.step();
  body.restore({ ...(await body.readAsync()).toJSON(), origin: [5, 0, 0] });
  expect(body.transformNode.position.x).toBeCloseTo(5, 5);
});

test("what is no state is refused at once, as what it is, and changes nothing", async () => {
  const stage = await createStage();
  const [body, other] = [1, 2].map((cells) => stage.softBox([1, 1, 1], [cells, 1, 1], { at: [3 * cells, 0, 0] }));
  body.applyForce(vec(1));
  const before = JSON.stringify(await body.readAsync());
  const state = JSON.parse(before);
  const refusals: [unknown, RegExp][] = [
    [{}, /not a soft body's state, but an object with no version/],
    [undefined, /not a soft body's state, but undefined/],
    ["null", /not a soft body's state, but null/],
    [before.slice(0, 50), /a text that is not JSON/],
    [body.readAsync(), /a promise, which must be awaited/],
    [SoftMaterial.Jelly().toJSON(), /an object with no displacements/],
    [{ ...state, version: "1" }, /the version "1"/],
    [{ ...state, version: 99 }, /version 99.*Update babylon-tlfea/],
    [{ ...state, origin: [0, null, 0] }, /origin must be 3 finite numbers/],
    [{ ...state, velocities: "fast" }, /velocities must be \d+ finite numbers/],
    [await other.readAsync(), /a body of the shape that it was read from/],
  ];
  for (const [given, message] of refusals) expect(() => body.restore(given as string)).toThrow(message);
  expect(JSON.stringify(await body.readAsync())).toBe(before);
});
