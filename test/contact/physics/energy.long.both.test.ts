import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { SoftLoad, SoftMaterial, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { BACKEND } from "../../support/engine";
import { seededRandom, totalEnergy } from "../../support/measures";
import { createStage, vec } from "../../support/stage";
import { energyRatio } from "./energy";

const SEEDS = Array.from({ length: 200 }, (_, index) => index + 1);
/** These few have every element and material. */
const GPU_SEEDS = 8;

async function checkRandomScenes(seeds: readonly number[], options: Parameters<typeof energyRatio>[1]) {
  for (const seed of seeds) {
    const { ratio, failures, story } = await energyRatio(seed, options);
    expect([ratio < 1.02, failures], `${story}: ${ratio}`).toEqual([true, 0]);
  }
}

test("random bodies of any size and stiffness gain no energy", () =>
  checkRandomScenes(BACKEND === "gpu" ? SEEDS.slice(0, GPU_SEEDS) : SEEDS, { hasJoints: false }));
test("a body that falls into one that has collapsed gains no energy", () =>
  checkRandomScenes([39, 177], { hasJoints: false, isVaried: false }));
if (BACKEND !== "gpu") {
  test("nor do random bodies with joints", () => checkRandomScenes(SEEDS, { hasJoints: true }));
  test("nor does a stiff, bouncy box that lands on its corner", () => checkRandomScenes([872], { hasJoints: false }));
  test("nor do bodies so soft that one unchecked move would crush them", () =>
    checkRandomScenes([83, 413], { hasJoints: false }));
}

test.each([
  [0.5, 300],
  [0.5, 100],
  [50, 4e4],
])("a cube of %d m and %d Pa slumps", async (size, youngModulus) => {
  const stage = await createStage();
  stage.rigidBox([1000, 10, 1000], { at: [0, -5, 0] });
  const body = stage.softBox([size, size, size], [2, 2, 2], {
    at: [0, 0.52 * size, 0],
    material: SoftMaterial.Jelly({ youngModulus }),
  });
  const start = totalEnergy(await body.readAsync());
  await stage.run(size > 1 ? 4 : 2, async () => expect(totalEnergy(await body.readAsync())).toBeLessThan(1.02 * start));
  expect((await body.readAsync()).centerOfMass.y).toBeLessThan(size / 4);
});

test.each(["Rubber", "Foam", "Plastic"] as const)(
  "a %s ball that rolls on a level floor gains no speed",
  async (preset) => {
    const stage = await createStage();
    stage.floor({ friction: 1 });
    const ball = stage.soft(SoftShape.CreateSphere({ diameter: 0.5, resolution: 2 }), {
      at: [0, 0.25, 0],
      material: SoftMaterial[preset](),
    });
    await stage.run(0.5);
    const velocity = vec(0.5, 0, 0.15);
    ball.setLinearVelocity(velocity);
    ball.setAngularVelocity(vec(0, 4).cross(velocity));
    await stage.run(4);
    expect(ball.getLinearVelocity().length()).toBeLessThan(1.02 * velocity.length());
  },
);

test.each([1, 2, 4, 7])("a coarse jelly ball that is nudged does not rock or spin for ever (%d)", async (seed) => {
  const random = seededRandom(7919 * seed);
  const stage = await createStage({ sleeping: true });
  stage.floor({ friction: 0.2 });
  const diameter = seed % 2 === 0 ? 0.15 : 0.28;
  const ball = stage.soft(SoftShape.CreateSphere({ diameter, resolution: 1 }), {
    at: [0, diameter / 2, 0],
    rotation: Quaternion.FromEulerAngles(6 * random(), 6 * random(), 6 * random()),
    material: SoftMaterial.Jelly({ youngModulus: 6e4, damping: 0.3 }),
  });
  ball.setLinearVelocity(vec(0.2));
  ball.setAngularVelocity(vec(0, 0.1, -0.4 / diameter));
  for (let time = 0; time < 20 && !ball.isSleeping; time += 0.5) await stage.run(0.5);
  expect(ball.isSleeping).toBe(true);
});

test("a body that swings through a radial field climbs no higher than it began", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const body = stage.softBox([0.2, 0.2, 0.2], [1, 1, 1], { at: [1, 0, 0], material: { youngModulus: 1e6 } });
  SoftLoad.RadialField(body, -10, { center: vec() });
  await stage.run(5, () => expect(Math.abs(body.transformNode.position.x)).toBeLessThan(1.02));
});

test.each(["Jelly", "Rubber", "Silicone", "Foam", "Flesh", "Dough", "Plastic"] as const)(
  "a %s cube is asleep within 5 s of looking still",
  async (preset) => {
    const stage = await createStage({ sleeping: true });
    stage.floor();
    const rotation = Quaternion.FromEulerAngles(0.2, 0.3, 0.1);
    const body = stage.softBox([0.5, 0.5, 0.5], [2, 2, 2], {
      at: [0, 0.45, 0],
      rotation,
      material: SoftMaterial[preset](),
    });
    let stillFor = 0;
    for (let time = 0; time < 15 && !body.isSleeping; time += 1 / 60) {
      await stage.step();
      const speed = body.getLinearVelocity().length() + 0.25 * body.getAngularVelocity().length();
      stillFor = speed < 0.02 ? stillFor + 1 / 60 : 0;
    }
    expect([body.isSleeping, stillFor < 5]).toEqual([true, true]);
  },
);

async function checkCrushedCube(speed: number) {
  const stage = await createStage({ sleeping: true });
  stage.floor();
  const body = stage.softBox([0.3, 0.3, 0.3], [2, 2, 2], { at: [0, 0.5, 0], material: { youngModulus: 1e4 } });
  body.setLinearVelocity(vec(0, -speed));
  await stage.run(4);
  body.material.damping = 0.6;
  for (let time = 0; time < 10 && !body.isSleeping; time += 0.5) await stage.run(0.5);
  // Its weight shortens it by ρ·g·L ÷ 2E, which is 15%.
  const snapshot = await body.readAsync();
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) =>
    vec((bits & 1) - 0.5, ((bits >> 1) & 1) - 0.5, (bits >> 2) - 0.5).scale(0.3),
  );
  for (const corner of corners)
    expect(snapshot.positionAt(corner).subtract(snapshot.centerOfMass).length() / corner.length()).toBeGreaterThan(
      0.85,
    );
}

/** About one such cube in thirteen ends up lying on a corner, which stays pushed in. See the limits in docs/contact.md. */
const FOLDING_SPEEDS = BACKEND === "gpu" ? [] : [18];
for (const speed of [14, 20, 30, ...FOLDING_SPEEDS])
  (FOLDING_SPEEDS.includes(speed) ? test.fails : test)(
    `a soft cube that hits the floor at ${speed} m/s regains its shape`,
    () => checkCrushedCube(speed),
  );

test("a heavy ball does not rattle in the dent that it makes in a mattress", async () => {
  const stage = await createStage();
  stage.floor();
  const material = { youngModulus: 3e4, density: 60, damping: 0.5, poissonRatio: 0.2 };
  const mattress = stage.softBox([1.2, 0.4, 1.2], [3, 1, 3], { at: [0, 0.2, 0], material });
  stage.rigidBall(0.3, { at: [0, 0.7, 0], mass: 80 });
  await stage.run(2);
  let mean = 0;
  await stage.run(1, async () => (mean += (await mattress.readAsync()).kineticEnergy / 60));
  // As if all of it moved at 1 cm/s.
  expect(mean).toBeLessThan((mattress.mass * 0.01 ** 2) / 2);
});

test("a box that lands on a rope has no more energy in any step of the impact", async () => {
  const rope = SoftShape.CreateBeam({ path: [vec(-0.4), vec(0.4)], radius: 0.02, segments: 5 });
  for (const turn of [0, 4, 7]) {
    const stage = await createStage();
    stage.floor();
    const place = {
      at: [0, 0.25 + 0.003 * turn, 0],
      rotation: Quaternion.FromEulerAngles(0.03 * turn, turn, 0.02 * turn),
    } as const;
    const bodies = [
      stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { ...place, material: { youngModulus: 3e5 } }),
      stage.soft(rope, { at: [0, 0.02, 0], material: { youngModulus: 1e7 } }),
    ];
    bodies[0].setLinearVelocity(vec(0, -5));
    const energy = async () => totalEnergy(await bodies[0].readAsync()) + totalEnergy(await bodies[1].readAsync());
    const start = await energy();
    await stage.run(0.08, async () => expect(await energy()).toBeLessThan(1.02 * start), 1 / 240);
  }
});
