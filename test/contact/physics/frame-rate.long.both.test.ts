import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsShapeMesh } from "@babylonjs/core/Physics/v2/physicsShape";
import { SoftMaterial, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { relativeError } from "../../support/measures";
import { createStage, G, vec } from "../../support/stage";
import { bounce } from "./impacts";

const RATES = [30, 45, 60, 144, 240];

test.each([
  ["Rubber", 0.6, 1.4],
  ["Rubber", 0.6, 0.5],
  ["Silicone", 0.4, 1],
  ["Jelly", 0.4, 1],
  ["Jelly", 1, 1],
  ["Foam", 0.4, 1],
  ["Plastic", 0.4, 1],
] as const)("a %s ball of %d m from %d m bounces alike at every rate and phase", async (preset, diameter, drop) => {
  const heights = [];
  for (const [index, rate] of RATES.entries()) {
    const { height, events, impulse } = await bounce(SoftMaterial[preset](), diameter, drop, rate, {
      flight: 0.1 + 0.013 * index,
    });
    heights.push(height);
    expect(relativeError(events[0].speed, Math.sqrt(2 * G * drop)), `the speed at ${rate} Hz`).toBeLessThan(0.05);
    const told = events.reduce((sum, event) => sum + event.impulse, 0);
    expect(relativeError(told, impulse), `the impulses at ${rate} Hz`).toBeLessThan(0.05);
  }
  expect(Math.max(...heights), String(heights)).toBeLessThan(Math.min(drop, 1.1 * Math.min(...heights)));
});

test("a ball bounces alike off a pinned mattress at every rate", async () => {
  const heights = [];
  for (const rate of RATES) {
    const stage = await createStage();
    const material = SoftMaterial.Rubber();
    stage.softBox([1, 0.3, 1], [2, 1, 2], { at: [0, -0.15, 0], material }).pin(({ y }) => y < -0.149);
    const ball = stage.soft(SoftShape.CreateSphere({ diameter: 0.6, resolution: 1 }), { at: [0, 0.5, 0], material });
    ball.setLinearVelocity(vec(0, -4));
    await stage.run(0.2, undefined, 1 / rate);
    const { centerOfMass, linearMomentum, mass } = await ball.readAsync();
    heights.push(centerOfMass.y - 0.3 + (linearMomentum.y / mass) ** 2 / (2 * G));
  }
  expect(Math.max(...heights), String(heights)).toBeLessThan(1.1 * Math.min(...heights));
});

test("a bounce is the same when reports are three frames late", async () => {
  const [prompt, late] = [
    await bounce(SoftMaterial.Rubber(), 0.6, 1.4, 60, { flight: 1 }),
    await bounce(SoftMaterial.Rubber(), 0.6, 1.4, 60, { flight: 1, delay: 3 }),
  ];
  expect(relativeError(late.height, prompt.height)).toBeLessThan(0.05);
});

test.each([30, 60, 144].flatMap((rate) => [4e4, 1e6, 1e8].map((youngModulus) => [rate, youngModulus])))(
  "at %d Hz a block of %d Pa slides down 27° as Coulomb's law says",
  async (rate, youngModulus) => {
    const [sine, cosine] = [Math.sin((27 * Math.PI) / 180), Math.cos((27 * Math.PI) / 180)];
    const stage = await createStage({ gravity: [G * sine, -G * cosine, 0] });
    stage.floor({ friction: 0.3 });
    const body = stage.softBox([0.4, 0.2, 0.4], [2, 1, 2], {
      at: [0, 0.1, 0],
      material: { youngModulus, friction: 0.3, damping: 0.1 },
    });
    await stage.run(1, undefined, 1 / rate);
    const before = body.getLinearVelocity();
    await stage.run(1, undefined, 1 / rate);
    // A jelly bobs, and what changes its speed along the normal adds to the friction.
    const change = body.getLinearVelocity().subtract(before);
    expect(relativeError(change.x + 0.3 * change.y, G * (sine - 0.3 * cosine))).toBeLessThan(0.01);
  },
);

test.each(["sheet", "block"])("a frictionless cube keeps its speed over flush mesh tiles, each a %s", async (kind) => {
  const stage = await createStage();
  const tile =
    kind === "sheet"
      ? CreateGround("tile", { width: 1, height: 1 }, stage.scene)
      : CreateBox("tile", { size: 1 }, stage.scene);
  for (let x = -1; x < 6; x++)
    stage.rigid(new PhysicsShapeMesh(tile, stage.scene), {
      at: [x, kind === "sheet" ? 0 : -0.5, 0],
      material: { friction: 0 },
    });
  const body = stage.softBox([0.5, 0.5, 0.5], [2, 2, 2], {
    at: [0, 0.25, 0],
    material: SoftMaterial.Jelly({ friction: 0 }),
  });
  await stage.run(0.3);
  body.setLinearVelocity(vec(4));
  await stage.run(1.1);
  expect(relativeError(body.getLinearVelocity().x, 4)).toBeLessThan(0.01);
});

test("a jelly on a turntable stays at its radius", async () => {
  const stage = await createStage();
  const table = stage.rigidBox([6, 0.2, 6], {
    at: [0, -0.1, 0],
    motion: PhysicsMotionType.ANIMATED,
    material: { friction: 1 },
  });
  const body = stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], {
    at: [1, 0.15, 0],
    material: SoftMaterial.Jelly({ friction: 1, damping: 0.5 }),
  });
  table.setAngularVelocity(vec(0, 1));
  const radiusAfter = async (seconds: number) => {
    await stage.run(seconds);
    const { x, z } = (await body.readAsync()).centerOfMass;
    return Math.hypot(x, z);
  };
  expect(Math.abs((await radiusAfter(2)) - (await radiusAfter(8)))).toBeLessThan(0.002);
});
