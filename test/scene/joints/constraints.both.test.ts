import { SoftConstraint, type SoftBody } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, G, vec } from "../../support/stage";
import { CUBE, cube, expectNear, expectWithin, pointOf, X, Y, Z } from "./rigs";

const DAMPED = { viscosity: { mu: 1e5, lambda: 0 } };
const at = (body: SoftBody | null, x = 0, y = 0, z = 0) => ({ body, point: vec(x, y, z) });

test("CD follows its function of time, and its multiplier is the force", async () => {
  const stage = await createStage();
  const body = cube(stage, [0, 0, 0], DAMPED);
  const constraint = SoftConstraint.CD(Y, at(null), at(body), (time) => time ** 2);
  await stage.run(0.5);
  expectNear((await body.readAsync()).centerOfMass, vec(0, 0.25), 1e-3);
  expectWithin(constraint.force, -CUBE.mass * (G + 2), 0.02);
  constraint.dispose();
  await stage.run(0.2);
  expect(body.getLinearVelocity().y).toBeLessThan(-0.8);
});

test("DIST winches a rigid and a soft body together about their centre of mass", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const soft = cube(stage, [0, 0, 0], DAMPED);
  const rigid = stage.rigidBall(0.1, { at: [1, 0, 0], mass: 3 * CUBE.mass });
  const winch = SoftConstraint.DIST(at(soft), { body: rigid, point: vec() }, (time) => 1 - 1.6 * time ** 2);
  await stage.run(0.5);
  expectNear((await soft.readAsync()).centerOfMass, vec(0.3), 5e-3);
  expectNear(pointOf(rigid), vec(0.9), 5e-3);
  expectWithin(winch.force, 0.75 * CUBE.mass * 3.2, 0.02);
});

test("DP1 turns a fibre, and DP2 slides a point along one", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const [turned, slid] = [cube(stage, [0, 0, 0], DAMPED), cube(stage, [0, 0, 2], DAMPED)];
  for (const axis of [X, Y, Z]) SoftConstraint.CD(axis, at(null), at(turned));
  SoftConstraint.DP1(at(null), at(null, 0, 1), at(turned, -0.05), at(turned, 0.05), (time) => 0.1 * Math.sin(time));
  SoftConstraint.DP2(at(null), at(null, 2), at(null), at(slid), (time) => time);
  await stage.run(0.5);
  const state = await turned.readAsync();
  const fibre = state.positionAt(vec(0.1)).subtract(state.positionAt(vec(-0.1)));
  expectWithin(Math.asin(fibre.y / 0.2), 0.5, 0.01);
  expectNear((await slid.readAsync()).centerOfMass, vec(0.25, 0, 2), 1e-3);
});

test("a constraint refuses bad points and values", async () => {
  const stage = await createStage();
  const [a, b, c] = [0, 1, 2].map((x) => cube(stage, [x, 0, 0]));
  expect(() => SoftConstraint.DIST(at(a), at(b), 0)).toThrow(/distance is 0.*positive/);
  expect(() => SoftConstraint.CD(vec(), at(a), at(b))).toThrow(/direction is zero/);
  expect(() => SoftConstraint.CD(X, at(a), at(b), () => NaN)).toThrow(/value is NaN/);
  expect(() => SoftConstraint.CD(X, at(a, 5), at(b))).toThrow(/outside/);
  expect(() => SoftConstraint.CD(X, at(null), at(null))).toThrow(/Neither side is a SoftBody/);
  expect(() => SoftConstraint.DP1(at(a), at(b), at(c), at(c, 0.1))).toThrow(/more than two bodies/);
  expect(() => SoftConstraint.DP1(at(a), at(a), at(b), at(b, 0.1))).toThrow(/same point/);
  expect(() => SoftConstraint.CD(X, { body: a } as never, at(b))).toThrow(/point is undefined/);
});
