import { SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { Autopilot } from "../../demo/game/autopilot";
import { BIN, CAPACITY, DROP_HEIGHT, GRACE_TIME, RELOAD_TIME } from "../../demo/game/game";
import { centreOf } from "../../demo/game/heap";
import { KINDS } from "../../demo/game/kinds";
import { createTable } from "./fruit-table";

const MOMENT = 0.05;

test.each(KINDS.map((kind, rank) => ({ ...kind, grown: KINDS[rank + 1]?.name })))(
  "two of $name that touch become $grown, for $points points",
  async ({ name, diameter, points, grown }) => {
    const { game, put, names, wait, stage } = await createTable();
    put(name, 0);
    put(name, diameter);
    wait(MOMENT);
    expect(names()).toEqual(grown ? [grown] : []);
    expect(stage.scene.meshes.map((mesh) => mesh.name)).toEqual(names());
    expect(stage.plugin.softBodies.map(({ shape }) => shape!.nodeCount)).toEqual(grown ? [55] : []);
    expect(game.score).toBe(points);
  },
);

test("fruit of different kinds, or apart, do not merge", async () => {
  const { game, put, names, wait } = await createTable();
  put("lime", 0);
  put("orange", 0.36);
  put("lime", -0.4);
  wait(1);
  expect([names(), game.score]).toEqual([["lime", "lime", "orange"], 0]);
});

test("of three that all touch, two merge", async () => {
  const { game, put, names, wait } = await createTable();
  put("cherry", -0.11);
  put("cherry", 0.11);
  put("cherry", 0, 1.19);
  wait(1);
  expect([names(), game.score]).toEqual([["cherry", "plum"], 1]);
});

test("a merged fruit merges again once it has swollen, and the points add up", async () => {
  const { game, put, names, wait } = await createTable();
  put("cherry", -0.11);
  put("cherry", 0.11);
  put("plum", 0, 1.25);
  wait(MOMENT);
  expect(names()).toEqual(["plum", "plum"]);
  wait(0.5);
  expect([names(), game.score]).toEqual([["lime"], 1 + 3]);
});

test("a drop lets go of the held fruit where it is aimed, between the walls, and takes up the next", async () => {
  const { game, heap, wait } = await createTable();
  const { held, next } = game;
  game.aim = 0.3;
  expect(game.drop()).toBe(true);
  expect([heap.fruit[0].kind, game.held]).toEqual([held, next]);
  expect(centreOf(heap.fruit[0]).x).toBeCloseTo(0.3, 6);

  game.aim = -5;
  expect(game.drop(), "at once").toBe(false);
  wait(RELOAD_TIME + MOMENT);
  game.aim = 0.35;
  expect(game.drop(), "into the last, which has not fallen").toBe(false);
  game.aim = -5;
  expect(game.drop()).toBe(true);
  const gap = centreOf(heap.fruit[1]).x - next.diameter / 2 + BIN.width / 2;
  expect(gap).toBeGreaterThan(0);
  expect(gap).toBeLessThan(0.05);
});

test("the bin takes sixty, a merge makes room, and a bin that stays full ends the game", async () => {
  const { game, heap, put, wait, stage } = await createTable();
  const cherries = Array.from({ length: 59 }, (_, index) => put("cherry", 2 + index));
  const dropAndSetAside = (x: number) => {
    expect(game.drop()).toBe(true);
    heap.fruit.at(-1)!.body.transformNode.position.set(x, 1, 0);
  };
  dropAndSetAside(-2);
  wait(GRACE_TIME - MOMENT);
  expect([heap.pieces.length, CAPACITY, game.drop(), game.isOver]).toEqual([60, 60, false, false]);
  const shape = SoftShape.CreateBox({ size: 0.3, cells: [1, 1, 1] });
  expect(() => game.dropModel(shape.createMesh("model", stage.scene), shape)).toThrow(/already holds 60/);

  centreOf(cherries[0]).x = 2.8;
  wait(GRACE_TIME + MOMENT);
  expect([heap.pieces.length, game.isOver]).toEqual([59, false]);
  dropAndSetAside(-4);
  wait(GRACE_TIME + MOMENT);
  expect([stage.plugin.softBodies.length, game.isOver]).toEqual([60, true]);
});

test("fruit that stays over the rim ends the game, and a restart clears all but the models", async () => {
  const { game, heap, put, names, wait, stage } = await createTable();
  const shape = SoftShape.CreateBox({ size: 0.3, cells: [1, 1, 1] });
  game.dropModel(shape.createMesh("model", stage.scene), shape);
  centreOf(heap.pieces[0]).y = 1;
  put("plum", 2, BIN.height - 0.01);
  put("plum", 2.25, BIN.height - 0.01);
  wait(10);
  expect([game.danger, game.score]).toEqual([0, 3]);

  put("apple", 0, BIN.height + 0.01);
  wait(GRACE_TIME);
  expect(game.isOver).toBe(false);
  wait(1 + MOMENT);
  expect([game.isOver, game.drop()]).toEqual([true, false]);

  game.restart();
  expect([game.isOver, game.score, names(), heap.pieces.length]).toEqual([false, 0, [], 1]);
  expect(game.drop()).toBe(true);
});

test("models that are dropped together start above each other and the fruit", async () => {
  const { game, heap, put, stage } = await createTable();
  put("apple", 0, DROP_HEIGHT);
  const shape = SoftShape.CreateBox({ size: 0.5, cells: [1, 1, 1] });
  for (const name of ["first", "second"]) game.dropModel(shape.createMesh(name, stage.scene), shape);
  const [apple, first, second] = heap.pieces.map((piece) => centreOf(piece).y);
  expect(first - apple).toBeGreaterThanOrEqual(0.24 + 0.25);
  expect(second - first).toBeGreaterThanOrEqual(0.5);
});

test("the autopilot drops fruit, and starts again when it has lost", async () => {
  const { game, heap, wait } = await createTable();
  const autopilot = new Autopilot(game);
  const flyUntil = (isMet: () => boolean) => {
    for (let step = 0; step < 600 && !isMet(); step++) {
      autopilot.update(1 / 60);
      wait(1 / 60);
    }
    return isMet();
  };
  // Nothing falls here, so what it drops stays over the rim.
  expect(flyUntil(() => game.isOver)).toBe(true);
  expect(flyUntil(() => !game.isOver)).toBe(true);
  expect(heap.fruit.length).toBeLessThan(2);
});
