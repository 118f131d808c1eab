import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { expect, test } from "vitest";
import { depthInside, surfaceOf } from "../contact/physics/surface-overlap";
import { vec } from "../support/stage";
import { createTable } from "./fruit-table";

test("a merged fruit is born clear of its neighbours, eases them aside, and becomes round", async () => {
  const { heap, put, play, wait, names } = await createTable({ delay: 2 });
  put("orange", -0.2);
  put("orange", 0.2);
  // Each lies in the hollow between the oranges, and touches both.
  const nestled = (diameter: number) => Math.sqrt((0.2 + diameter / 2) ** 2 - 0.2 ** 2);
  const neighbours = [
    put("lime", 0, 1 + nestled(0.33)),
    put("plum", 0, 1 - nestled(0.27)),
    put("cherry", 0, 1, nestled(0.22)),
  ];
  wait(1 / 60);
  const { body } = heap.fruit.find(({ kind }) => kind.name === "apple")!;
  const born = await surfaceOf(body);
  // A full-sized ball would be 9 to 11 cm inside them.
  for (const neighbour of neighbours) expect(depthInside(born, await surfaceOf(neighbour.body))).toBeLessThan(0.02);

  let fastest = 0;
  await play(0.7, () => {
    fastest = Math.max(fastest, ...heap.pieces.map((piece) => piece.body.getLinearVelocity().length()));
  });
  // At this speed a fruit would jump 20 cm.
  expect(fastest).toBeLessThan(2);
  expect(names()).toEqual(["apple", "cherry", "lime", "plum"]);
  const swollen = await body.readAsync();
  for (const end of [vec(0.24), vec(0, 0.24), vec(0, 0, 0.24)])
    expect(Vector3.Distance(swollen.positionAt(end), swollen.positionAt(end.negate()))).toBeCloseTo(0.48, 1.7);
});

test("a merged fruit carries on at its parents' mean velocity", async () => {
  const { heap, put, play } = await createTable({ delay: 2 });
  put("plum", 0);
  put("plum", -0.4).body.setLinearVelocity(vec(1));
  await play(0.4);
  expect(heap.fruit.map(({ kind }) => kind.name)).toEqual(["lime"]);
  expect(heap.fruit[0].body.getLinearVelocity().x).toBeCloseTo(0.5, 2);
});
