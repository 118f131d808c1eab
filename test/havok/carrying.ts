import { SoftJoint, SoftShape } from "babylon-tlfea";
import { expect } from "vitest";
import { createStage, G, vec } from "../support/stage";

export interface Pace {
  readonly dt?: number;
  readonly delay?: number;
}

/** Returns the box's height after each step. It rests at about 0.47 m. */
export async function dropBoxOnCube(delay: number) {
  const stage = await createStage({ delay });
  stage.floor();
  stage.softBox([0.4, 0.4, 0.4], [2, 2, 2], { at: [0, 0.2, 0], material: { youngModulus: 5e4 } });
  await stage.run(0.3);
  const { position } = stage.rigidBox([0.2, 0.2, 0.2], { at: [0, 0.7, 0], mass: 20 }).transformNode;
  const heights: number[] = [];
  await stage.run(1.2, () => heights.push(position.y));
  return heights;
}

export async function expectBoxCaught(delay: number) {
  const [prompt, late] = [await dropBoxOnCube(0), await dropBoxOnCube(delay)];
  const lowest = (heights: number[]) => Math.min(...heights);
  const rebound = (heights: number[]) => Math.max(...heights.slice(15));
  expect(Math.abs(lowest(late) - lowest(prompt))).toBeLessThan(0.03);
  expect(rebound(late) - rebound(prompt)).toBeLessThan(0.06);
}

/** A box, a thin board, and two crates fall one on another, on foam. */
export async function expectStackCarried({ dt, delay }: Pace) {
  const stage = await createStage({ delay });
  stage.floor();
  stage.softBox([1, 0.5, 1], [2, 1, 2], {
    at: [0, 0.25, 0],
    material: { youngModulus: 1e5, density: 100, damping: 0.5 },
  });
  const stack = [
    stage.rigidBox([0.5, 0.4, 0.5], { at: [0, 0.7, 0], mass: 2 }),
    stage.rigidBox([1, 0.03, 1], { at: [0, 0.915, 0], mass: 2 }),
    stage.rigidBox([0.25, 0.25, 0.25], { at: [0, 1.3, 0], mass: 30 }),
    stage.rigidBox([0.2, 0.2, 0.2], { at: [0, 1.7, 0], mass: 10 }),
  ];
  await stage.run((delay ?? 0) > 3 ? 8 : 2.5, undefined, dt);
  // 44 kg press on about 0.4 m² of the foam.
  const sag = (44 * G * 0.5) / (1e5 * 0.4);
  [0.7, 0.915, 1.055, 1.28].forEach((height, index) =>
    expect(Math.abs(stack[index].transformNode.position.y - (height - sag))).toBeLessThan(0.01),
  );
}

export async function expectCratesOnBridge({ dt, delay }: Pace, mass = 12) {
  const stage = await createStage({ delay });
  const shape = SoftShape.CreateBeam({ path: [vec(-1.6, 0, 0), vec(1.6, 0, 0)], radius: 0.025, segments: 8 });
  const material = { youngModulus: 2e7, poissonRatio: 0.3, damping: 0.6 };
  const ropes = [-0.4, 0.4].map((z) => stage.soft(shape, { at: [0, 0, z], material }));
  for (const rope of ropes) rope.pin(({ x }) => Math.abs(x) > 1.599, { hinge: true });
  const planks = [-1.2, -0.8, -0.4, 0, 0.4, 0.8, 1.2].map((x) => {
    const plank = stage.rigidBox([0.33, 0.04, 0.95], { at: [x, 0.045, 0], mass: 4, material: { friction: 1 } });
    for (const rope of ropes) new SoftJoint("fixed", rope, plank, { pivot: vec(x, 0, rope.transformNode.position.z) });
    return plank.transformNode.position;
  });
  const crates = [vec(-0.4, 0.25), vec(0.8, 0.45)].map(
    (at) =>
      stage.rigidBox([0.3, 0.3, 0.3], { at: at.asArray(), mass, material: { friction: 1 } }).transformNode.position,
  );
  const expectSeated = () => {
    for (const crate of crates) {
      const [plank] = [...planks].sort((a, b) => Math.abs(a.x - crate.x) - Math.abs(b.x - crate.x));
      // Half a crate and half a plank are 0.17 m.
      expect(crate.y - plank.y).toBeGreaterThan(0.1);
      expect(crate.y - plank.y).toBeLessThan(0.6);
    }
  };
  await stage.run((delay ?? 0) > 3 ? 6 : 3, expectSeated, dt);
}
