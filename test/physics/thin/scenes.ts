import { SoftJoint, SoftShape } from "babylon-tlfea";
import { expect } from "vitest";
import { totalEnergy } from "../../support/measures";
import { createStage, G, vec, type StageOptions } from "../../support/stage";

export const CLOTH = { youngModulus: 1e6, poissonRatio: 0.3, damping: 0.2 };

/** A 1 kg sheet falls on a ball, and then has its weight on it. */
export async function checkDrape(cells: number, seconds: number) {
  const stage = await createStage();
  stage.rigidBall(0.25, { at: [0, 0.5, 0] });
  const shape = SoftShape.CreateShell({ cells: [cells, cells], thickness: 0.004 });
  const body = stage.soft(shape, { mass: 1, at: [0, 0.76, 0], material: CLOTH });
  let carried = 0;
  body.onCollisionObservable.add(({ impulse }) => (carried += impulse));
  await stage.step();
  // In its first step it falls freely, with the momentum that its weight gives it.
  expect((await body.readAsync()).linearMomentum.y).toBeCloseTo(-G / 60, 3);
  const start = totalEnergy(await body.readAsync());
  await stage.run(seconds, async () => expect(totalEnergy(await body.readAsync())).toBeLessThan(start + 0.01));
  const end = await body.readAsync();
  expect(end.mass).toBe(1);
  expect(Math.abs(end.positionAt(vec()).y - 0.752)).toBeLessThan(0.015);
  expect(end.positionAt(vec(0.5, 0, 0.5)).y).toBeLessThan(0.6);
  expect(end.minJacobian).toBeGreaterThan(0.8);
  expect(end.kineticEnergy).toBeLessThan(0.2);
  // The normal forces lean outwards, so their sizes only bracket the weight. A level floor and a free ball give the
  // exact balances, in scenes.both.test.ts.
  expect(carried / (G * seconds + end.linearMomentum.y)).toBeGreaterThan(0.95);
  expect(carried / (G * seconds + end.linearMomentum.y)).toBeLessThan(1.6);
}

/** A 10 m rope, 1 cm thick, lets a weight of a hundred times its mass fall from the level. */
export async function checkRopeSwing(youngModulus: number, seconds: number, options: StageOptions = {}) {
  const stage = await createStage(options);
  const shape = SoftShape.CreateBeam({ path: [vec(), vec(10)], radius: 0.005, segments: 16 });
  const rope = stage.soft(shape, { material: { youngModulus, poissonRatio: 0.3 } });
  rope.pin((point) => point.x < 0.001, { hinge: true });
  const mass = 100 * rope.mass;
  const weight = stage.rigidBall(0.15, { at: [10, 0, 0], mass });
  new SoftJoint("spherical", rope, weight, { pivot: vec(10) });
  // At the bottom the rope carries three times the weight, and a bounce can double that.
  const stretch = (3 * mass * G * 10) / (youngModulus * Math.PI * 0.005 ** 2);
  let farthest = 0;
  await stage.run(seconds, () => {
    const { position } = weight.transformNode;
    farthest = Math.min(farthest, position.x);
    expect(position.length()).toBeLessThan(10.03 + 2 * stretch);
    expect(weight.getLinearVelocity().lengthSquared() / 2 + G * position.y).toBeLessThan(0.03 * G * 10);
  });
  expect(farthest).toBeLessThan(-9);
}
