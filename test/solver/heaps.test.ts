import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { SoftLoad, SoftMaterial, SoftShape, type SoftBody } from "babylon-tlfea";
import { expect, test } from "vitest";
import { seededRandom } from "../support/measures";
import { createStage, G, vec, type Stage } from "../support/stage";

function buildBin({ floor, rigidBox }: Stage, width: number) {
  floor();
  for (const side of [-1, 1]) {
    rigidBox([0.5, 12, width + 1], { at: [side * (width / 2 + 0.25), 6, 0] });
    rigidBox([width + 1, 12, 0.5], { at: [0, 6, side * (width / 2 + 0.25)] });
  }
}

async function energyOf(bodies: readonly SoftBody[]) {
  const snapshots = await Promise.all(bodies.map((body) => body.readAsync()));
  return snapshots.reduce(
    (sum, own) => sum + own.kineticEnergy + own.elasticEnergy + own.mass * G * own.centerOfMass.y,
    0,
  );
}

/** Boxes above each other, each turned at random. */
function column(stage: Stage, count: number, cells: number, material: SoftMaterial, random: () => number) {
  const shape = SoftShape.CreateBox({ size: 0.3, cells: [cells, cells, cells] });
  return Array.from({ length: count }, (_, level) =>
    stage.soft(shape, {
      material,
      at: [0.1 * random(), 0.5 + 0.55 * level, 0.1 * random()],
      rotation: Quaternion.FromEulerAngles(random(), random(), random()),
    }),
  );
}

test.each([
  { youngModulus: 1e4, speed: 20 },
  { youngModulus: 1e4, speed: 60 },
  { youngModulus: 1e3, speed: 10 },
])(
  "steps that reach their ceiling gain no energy: E = $youngModulus at $speed m/s",
  async ({ youngModulus, speed }) => {
    const stage = await createStage({ quality: "fast" });
    buildBin(stage, 0.8);
    const bodies = column(stage, 4, 2, SoftMaterial.Jelly({ youngModulus }), seededRandom(2));
    for (const body of bodies) body.setLinearVelocity(vec(0, -speed));
    const start = await energyOf(bodies);
    let unfinished = 0;
    await stage.run(0.2, async () => {
      unfinished += Number(!stage.plugin.stats.converged);
      expect(await energyOf(bodies)).toBeLessThan(1.01 * start);
    });
    expect(unfinished).toBeGreaterThan(0);
  },
);

test("the contact forces' solver puts a stack where Newton's method does", async () => {
  const settle = async (isLoaded: boolean) => {
    const stage = await createStage({ quality: "accurate" });
    stage.floor();
    const material = SoftMaterial.Jelly({ damping: 0.5 });
    const shape = SoftShape.CreateBox({ size: 0.3, cells: [2, 2, 2] });
    const bodies = [0, 1].map((level) =>
      stage.soft(shape, { material, at: [0.05 * level, 0.16 + 0.32 * level, 0.02 * level] }),
    );
    // A load of nothing changes no force, and takes the island to Newton's method.
    if (isLoaded) SoftLoad.Pressure(bodies[0], 0);
    // Later the stack starts to topple, which magnifies any difference without end.
    await stage.run(1 / 3);
    return (await bodies[1].readAsync()).positionAt(vec(0.15, 0.15, 0.15));
  };
  const [byForces, byNewton] = [await settle(false), await settle(true)];
  expect(0.62 - byNewton.y).toBeGreaterThan(0.03);
  expect(byForces.subtract(byNewton).length()).toBeLessThan(3e-4);
});

test("a heap of lively balls falls asleep, but a lone one that wobbles as slowly is left to wobble", async () => {
  const stage = await createStage({ sleeping: true });
  buildBin(stage, 0.45);
  const shape = SoftShape.CreateSphere({ diameter: 0.36, resolution: 1 });
  const material = SoftMaterial.Jelly({ youngModulus: 6e4 });
  const heap = [0, 1, 2, 3].map((level) =>
    stage.soft(shape, { material, at: [0.04 * (-1) ** level, 0.2 + 0.37 * level, 0] }),
  );
  const lone = stage.softBox([0.1, 1, 0.1], [1, 3, 1], { at: [5, 2, 0], material: { youngModulus: 1e6, damping: 0 } });
  lone.pin((point) => point.y > 0.49);
  lone.setLinearVelocity(vec(0.05));
  await stage.run(5);
  expect(heap.map((body) => body.isSleeping)).toEqual([true, true, true, true]);
  expect(lone.isSleeping).toBe(false);
});
