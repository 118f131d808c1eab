import { expect, test } from "vitest";
import { composeJoint } from "../../plugin/constraints/joints";
import * as v3 from "../../plugin/math/vec3";
import { eliminate, Rig } from "./rows";

const MOTIONS = ["slide x", "slide y", "slide z", "turn x", "turn y", "turn z"];

// The ranks are those of the paper's table 1. The axis is x, and a universal joint's second axis is y.
test.each([
  ["spherical", 3, ["turn x", "turn y", "turn z"]],
  ["universal", 4, ["turn x", "turn y"]],
  ["revolute", 5, ["turn x"]],
  ["fixed", 6, []],
  ["cylindrical", 4, ["slide x", "turn x"]],
  ["prismatic", 5, ["slide x"]],
  ["distance", 1, ["slide y", "slide z", "turn x", "turn y", "turn z"]],
] as const)("a %s joint has rank %i, and frees %j", (type, rank, freed) => {
  const rig = new Rig(2);
  const length = type === "distance" ? 1 : 0;
  const primitives = composeJoint(type, rig.frame(0, v3.vec3(-length)), rig.frame(1, v3.vec3()), length);
  const rest = new Float64Array(rig.size);
  const jacobian = primitives.map((primitive) => {
    const row = rig.row(primitive, { penalty: 0 });
    row.multiplier = 1;
    expect(rig.value(row, rest)).toBeCloseTo(0, 12);
    return [...rig.gradient(row, rest)];
  });
  expect(MOTIONS.filter((_, motion) => jacobian.every((row) => row[6 + motion] === 0))).toEqual(freed);
  // Moving both bodies as one is always free.
  for (const row of jacobian) MOTIONS.forEach((_, motion) => expect(row[motion] + row[6 + motion]).toBeCloseTo(0, 12));
  expect(jacobian).toHaveLength(rank);
  expect(eliminate(jacobian, rig.size)).toBe(rank);
});
