import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { expect } from "vitest";
import { boxSurface, lowestOf } from "../../support/measures";
import { createStage, vec, type StageOptions, type Triple } from "../../support/stage";

type Delay = StageOptions["delay"];
const CUBE: Triple = [0.5, 0.5, 0.5];
const CUBE_MASS = 125;
const STIFF = { youngModulus: 1e7, damping: 0.3 };

export async function expectToCarry(massRatio: number, seconds: number, delay: Delay) {
  const stage = await createStage({ delay });
  stage.floor();
  const body = stage.softBox(CUBE, [2, 2, 2], { at: [0, 0.25, 0], material: STIFF });
  const box = stage.rigidBox([0.4, 0.2, 0.4], { at: [0, 0.6, 0], mass: massRatio * CUBE_MASS });
  const { position } = box.transformNode;
  await stage.run(seconds);
  const heights: number[] = [];
  await stage.run(0.2, () => heights.push(position.y));
  const snapshot = await body.readAsync();
  const under = boxSurface([0.36, 0.5, 0.36]).filter(({ y }) => y === 0.25);
  expect(Math.abs(Math.max(...under.map((point) => snapshot.positionAt(point).y)) - (position.y - 0.1))).toBeLessThan(
    0.005,
  );
  expect(lowestOf(snapshot, boxSurface(CUBE))).toBeGreaterThan(-0.005);
  expect(Math.hypot(position.x, position.z)).toBeLessThan(0.01);
  // A heavy box is still ringing on the cube.
  if (massRatio < 1) expect(Math.max(...heights) - Math.min(...heights)).toBeLessThan(1e-4);
}

export async function expectSqueezedBoxToStay(seconds: number, delay: Delay) {
  const stage = await createStage({ delay });
  stage.floor();
  const box = stage.rigidBox([0.4, 0.1, 0.4], { at: [0, 0.05, 0], mass: CUBE_MASS / 100 });
  const body = stage.softBox(CUBE, [2, 2, 2], { at: [0.02, 0.37, 0], material: STIFF });
  await stage.run(seconds, () =>
    expect(box.transformNode.position.subtract(vec(0, 0.05, 0)).length()).toBeLessThan(0.005),
  );
  expect((await body.readAsync()).centerOfMass.subtract(vec(0.02, 0.35, 0)).length()).toBeLessThan(0.005);
}

export async function expectSmallBallToStop(delay: Delay) {
  const stage = await createStage({ delay });
  const body = stage.softBox([1, 0.3, 1], [1, 1, 1], {
    at: [0, -0.15, 0],
    material: { youngModulus: 1e6, damping: 0.3 },
  });
  body.pin((point) => point.y < -0.149);
  const ball = stage.rigidBall(0.02, { at: [0.13, 0.3, 0.29], mass: 0.25 });
  await stage.run(0.8);
  expect(Math.abs(ball.transformNode.position.y - 0.02)).toBeLessThan(0.003);
}

/** An off-centre collision without gravity keeps momentum within 1%, and gains no energy. */
export async function expectCollisionToConserve(kind: "rigid" | "soft", youngModulus: number, delay: Delay) {
  const stage = await createStage({ gravity: [0, 0, 0], delay });
  const material = { youngModulus };
  const body = stage.softBox([0.4, 0.4, 0.4], [2, 2, 2], { at: [-0.45, 0, 0], material });
  const soft =
    kind === "soft" ? stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at: [0, 0.12, 0.05], material }) : undefined;
  const ball = soft ? undefined : stage.rigidBall(0.15, { at: [0, 0.12, 0.05], mass: 27 });
  body.setLinearVelocity(vec(2));
  await stage.run(0.6);
  const first = await body.readAsync();
  const second = (await soft?.readAsync()) ?? {
    linearMomentum: ball!.getLinearVelocity().scale(27),
    kineticEnergy:
      (27 *
        (ball!.getLinearVelocity().lengthSquared() + 0.4 * 0.15 ** 2 * ball!.getAngularVelocity().lengthSquared())) /
      2,
    elasticEnergy: 0,
  };
  expect(second.linearMomentum.x).toBeGreaterThan(20);
  expect(first.linearMomentum.add(second.linearMomentum).subtract(vec(128)).length()).toBeLessThan(1.28);
  expect(first.kineticEnergy + first.elasticEnergy + second.kineticEnergy + second.elasticEnergy).toBeLessThan(128);
}

export async function expectFingersToLift(delay: Delay) {
  const stage = await createStage({ delay });
  stage.floor();
  const body = stage.softBox([0.2, 0.2, 0.2], [2, 2, 2], { at: [0, 0.1, 0], material: { friction: 1, damping: 0.3 } });
  const options = { motion: PhysicsMotionType.ANIMATED, material: { friction: 1 } };
  const fingers = [-1, 1].map((side) => stage.rigidBox([0.04, 0.14, 0.14], { at: [0.13 * side, 0.1, 0], ...options }));
  const drive = (closing: number, rising: number) =>
    fingers.forEach((finger, index) => finger.setLinearVelocity(vec(index ? -closing : closing, rising, 0)));
  drive(0.125, 0);
  await stage.run(0.2);
  drive(0, 0.6);
  await stage.run(0.5);
  drive(0, 0);
  await stage.run(0.3);
  expect(Math.abs((await body.readAsync()).centerOfMass.y - 0.4)).toBeLessThan(0.01);
}

export async function expectStackToStand(cells: number, seconds: number, delay: Delay) {
  const stage = await createStage({ delay, sleeping: true });
  stage.floor();
  const cubes = [0, 1, 2, 3, 4].map((level) =>
    stage.softBox([0.3, 0.3, 0.3], [cells, cells, cells], {
      at: [0.005 * (level % 2), 0.15 + 0.303 * level, 0],
      material: STIFF,
    }),
  );
  await stage.run(seconds);
  expect((await cubes[4].readAsync()).centerOfMass.subtract(vec(0, 1.35, 0)).length()).toBeLessThan(0.01);
}
