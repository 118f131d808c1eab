import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { expect } from "vitest";
import { createStage, type StageOptions } from "../../support/stage";
import { createCapsule, createPlayer, HEIGHT, RADIUS, spread, type Style } from "./player";

export interface Play extends StageOptions {
  readonly style?: Style;
  readonly dt?: number;
}

export const FOAM = { youngModulus: 3e4, density: 60, damping: 0.5, poissonRatio: 0.2 };

export async function standOnMattress({ style, dt, ...options }: Play, youngModulus = FOAM.youngModulus) {
  const stage = await createStage(options);
  stage.floor();
  const material = { ...FOAM, youngModulus, damping: 1 };
  for (const z of [0, 5]) stage.softBox([1.2, 0.4, 1.2], [3, 1, 3], { at: [0, 0.2, z], material });
  const player = createPlayer(stage, [0, 0.42, 0], style, dt);
  const capsule = createCapsule(stage, [0, 0.42, 5]);
  await player.run(2.5);
  const path = await player.run(0.5);
  const [sink, rigidSink] = [player.feet.y, capsule.transformNode.position.y - HEIGHT / 2].map((y) => 0.4 - y);
  expect(rigidSink).toBeGreaterThan(0.01);
  expect(Math.abs(sink / rigidSink - 1)).toBeLessThan(0.1);
  expect(spread(path.map(({ y }) => y))).toBeLessThan(1e-3);
  expect(Math.hypot(player.feet.x, player.feet.z)).toBeLessThan(0.02);
  expect(player.isSupported).toBe(true);
  return { stage, player };
}

/** The slime fills a frame, and its middle plane is at x = 2. */
export async function sprintAtSlime({ style, dt, ...options }: Play, speed = 10, density = 1000) {
  const stage = await createStage(options);
  stage.floor();
  const slime = stage.softBox([0.4, 2, 2], [1, 3, 3], { at: [2, 1, 0], material: { youngModulus: 2e4, density } });
  slime.pin(({ y, z }) => Math.max(Math.abs(y), Math.abs(z)) > 0.99);
  const player = createPlayer(stage, [0, 0.05, 0.1], style, dt);
  player.speed = speed;
  const farthest = Math.max(...(await player.run(2.5)).map(({ x }) => x));
  expect(farthest).toBeGreaterThan(1.8 - RADIUS - 0.06);
  expect(farthest).toBeLessThan(2);
  expect(player.feet.y).toBeLessThan(0.16);
}

/** Returns how far a walk of 3 m pushes a box that stands 0.8 m ahead. */
export async function pushBox({ style, dt, ...options }: Play, mass: number, strength?: number) {
  const stage = await createStage(options);
  stage.floor();
  const box = stage.softBox([0.8, 0.8, 0.8], [2, 2, 2], { at: [1.5, 0.4, 0], mass, material: { youngModulus: 1e5 } });
  const player = createPlayer(stage, [0, 0.05, 0], style, dt);
  player.controller.characterStrength = strength ?? player.controller.characterStrength;
  player.speed = 2;
  await player.run(1.5);
  expect(player.feet.x).toBeLessThan(box.transformNode.position.x - 0.4);
  return box.transformNode.position.x - 1.5;
}

export async function rideRaft({ style, dt = 1 / 60, ...options }: Play) {
  const stage = await createStage(options);
  const raft = stage.softBox([1.2, 0.4, 1.2], [2, 1, 2], { material: { ...FOAM, youngModulus: 1e5 } });
  const hull = new TransformNode("hull", stage.scene);
  raft.attach(hull, ({ y }) => y < -0.19);
  const player = createPlayer(stage, [0, 0.2, 0], style, dt);
  await player.run(0.5);
  const start = player.feet;
  for (let time = 0; time < 2; time += dt) {
    hull.position.addInPlaceFromFloats(0, dt * Math.min(time, 0.3), dt * Math.min(2 * time, 1));
    await player.run(dt);
  }
  expect(player.feet.subtract(start).subtract(hull.position).length()).toBeLessThan(0.02);
}
