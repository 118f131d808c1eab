import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { relativeError } from "../support/measures";
import { createStage, vec } from "../support/stage";

const WEIGHTLESS = { gravity: [0, 0, 0] } as const;
const rod = (radius: number, segments = 8) => SoftShape.CreateBeam({ path: [vec(-0.5), vec(0.5)], radius, segments });

test.each([
  ["ball", () => SoftShape.CreateSphere({ diameter: 0.3, resolution: 1 }), 1e6, vec(1, 2, 2)],
  ["jelly cube", () => SoftShape.CreateBox({ size: 0.2, cells: [1, 1, 1] }), 1e5, vec(0, 3, 0)],
  [
    "tumbling brick",
    () => SoftShape.CreateBox({ width: 0.3, height: 0.1, depth: 0.2, cells: [2, 1, 1] }),
    1e8,
    vec(1, 2, 2),
  ],
  ["rod, end over end,", () => rod(0.02), 1e9, vec(0, 3, 0)],
  ["rod, about its own axis,", () => rod(0.01), 1e9, vec(3, 0, 0)],
  ["plate", () => SoftShape.CreateShell({ width: 0.4, depth: 0.4, cells: [2, 2] }), 1e8, vec(0, 3, 0)],
])("a %s that is spun at 30 rad/s keeps spinning", async (_, shape, youngModulus, axis) => {
  const stage = await createStage({ ...WEIGHTLESS, sleeping: true });
  const body = stage.soft(shape(), { material: { youngModulus } });
  body.setAngularVelocity(axis.scale(10));
  const before = await body.readAsync();
  await stage.run(3);
  const after = await body.readAsync();
  expect(body.isSleeping).toBe(false);
  expect(
    after.angularMomentum.subtract(before.angularMomentum).length() / before.angularMomentum.length(),
  ).toBeLessThan(0.02);
  expect(after.kineticEnergy + after.elasticEnergy).toBeLessThan(1.01 * before.kineticEnergy);
  // The material itself still turns, and not only its velocities.
  await stage.step();
  const next = await body.readAsync();
  const tip = axis.x === 3 ? vec(0, 0.01) : vec(0.1);
  const speed = 60 * next.positionAt(tip).subtract(after.positionAt(tip)).length();
  expect(relativeError(speed, (after.velocityAt(tip).length() + next.velocityAt(tip).length()) / 2)).toBeLessThan(0.1);
});

test.each([
  [100, 1 / 60],
  [30, 1 / 20],
])("a spin of %d rad/s lasts at a step of %d s, which could not follow it alone", async (rate, h) => {
  const stage = await createStage(WEIGHTLESS);
  const body = stage.softBox([0.2, 0.1, 0.15], [1, 1, 1], { material: { youngModulus: 1e8 } });
  body.setAngularVelocity(vec(0, rate));
  await stage.run(1, undefined, h);
  expect(relativeError(body.getAngularVelocity().y, rate)).toBeLessThan(0.01);
});

test("a spin that no substep can follow gains no energy", async () => {
  const stage = await createStage(WEIGHTLESS);
  const body = stage.softBox([0.2, 0.1, 0.15], [1, 1, 1], { material: { youngModulus: 1e8 } });
  body.setAngularVelocity(vec(0, 2000));
  const { kineticEnergy } = await body.readAsync();
  await stage.run(0.3, async () => expect((await body.readAsync()).kineticEnergy).toBeLessThan(1.01 * kineticEnergy));
});

test.each([0.02, 0.005])("a slanting rod of radius %d has the inertia ½·m·r² about its axis", async (radius) => {
  const stage = await createStage(WEIGHTLESS);
  const rotation = Quaternion.FromEulerAngles(0.3, 0.5, 0.7);
  const body = stage.soft(rod(radius), { rotation, material: { youngModulus: 1e9 } });
  const [axis, inertia] = [vec(1).applyRotationQuaternion(rotation), (body.mass * radius ** 2) / 2];
  body.applyAngularImpulse(axis.scale(2 * inertia));
  await stage.run(0.2);
  expect(relativeError(body.getAngularVelocity().dot(axis), 2)).toBeLessThan(0.01);
  expect(relativeError((await body.readAsync()).kineticEnergy, 2 * inertia)).toBeLessThan(0.01);
});

test("a thin rod that is twisted and let go rings at a quarter of the shear wave's rate", async () => {
  const stage = await createStage({ ...WEIGHTLESS, quality: "accurate" });
  const body = stage.soft(rod(0.005, 16), { material: { youngModulus: 2.6e5, poissonRatio: 0.3, damping: 0 } });
  const twist = (x: number) => 0.05 * Math.sin((Math.PI / 2) * (x + 0.5));
  body.deform(({ x, y, z }) =>
    vec(0, y, z)
      .applyRotationQuaternion(Quaternion.RotationAxis(vec(1), twist(x)))
      .add(vec(x)),
  );
  body.pin((point) => point.x < -0.499);
  const h = 1 / 600;
  const crossings: number[] = [];
  let last = 1;
  await stage.run(
    0.75,
    async (time) => {
      const { z } = (await body.readAsync()).positionAt(vec(0.5, 0.005));
      if (z * last < 0) crossings.push(time - (h * z) / (z - last));
      last = z;
    },
    h,
  );
  expect(relativeError(1 / (crossings[2] - crossings[0]), Math.sqrt(1e5 / 1000) / 4)).toBeLessThan(0.01);
});

test("a torque on a fast spin adds the angular momentum that it should", async () => {
  const stage = await createStage(WEIGHTLESS);
  const body = stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { material: { youngModulus: 1e7 } });
  body.setAngularVelocity(vec(0, 20));
  const before = (await body.readAsync()).angularMomentum.y;
  for (let step = 0; step < 60; step++) {
    body.applyTorque(vec(0, 4));
    await stage.step();
  }
  await stage.run(0.2);
  expect(relativeError((await body.readAsync()).angularMomentum.y - before, 4)).toBeLessThan(0.01);
});
