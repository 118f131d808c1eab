import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { SoftBody } from "babylon-tlfea";
import { describe, expect, test } from "vitest";
import { expectTumbleToAgree, tumble } from "../../physics/tumble";
import { forceSpread } from "../../support/gpu-paths";
import { createStage, vec } from "../../support/stage";

/** The linear momentum, and the angular one about the origin. */
async function momentaOf(bodies: readonly SoftBody[]) {
  const [linear, angular] = [vec(), vec()];
  for (const body of bodies) {
    const { centerOfMass, linearMomentum, angularMomentum } = await body.readAsync();
    linear.addInPlace(linearMomentum);
    angular.addInPlace(angularMomentum).addInPlace(Vector3.Cross(centerOfMass, linearMomentum));
  }
  return { linear, angular };
}

describe.each(["whole", "cut"] as const)("an island that is spread in %s bodies", (spread) => {
  test("agrees with the CPU, with contacts, a joint and a rigid body", async () => {
    forceSpread(spread);
    // It takes up to 130 linear iterations a step. The default quality has rounds for under 90, or 40 among cut bodies.
    await expectTumbleToAgree("accurate", 0.15);
  });

  // It has drifted 0.7 mm from the CPU by then, and one workgroup under 0.1 mm.
  test.fails("and still does after the upper box has sprung back", async () => {
    forceSpread(spread);
    await expectTumbleToAgree("accurate");
  });

  test("repeats to the bit", async () => {
    forceSpread(spread);
    expect((await tumble("gpu")).map((point) => point.asArray())).toEqual(
      (await tumble("gpu")).map((point) => point.asArray()),
    );
  });

  async function checkMomentum(speed: number) {
    forceSpread(spread);
    const stage = await createStage({ gravity: [0, 0, 0], quality: "fast" });
    const material = { youngModulus: 2e4, poissonRatio: 0.49, damping: 0 };
    const bodies = [0, 1, 2].map((index) =>
      stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at: [0.32 * index, 0.06 * index, 0.04 * index], material }),
    );
    bodies[0].setLinearVelocity(vec(speed));
    const { mass } = bodies[0];
    let unfinished = 0;
    await stage.run(0.2, async () => {
      expect(stage.plugin.stats.dispatches).toBeGreaterThan(100);
      unfinished += Number(!stage.plugin.stats.converged);
      const { linear, angular } = await momentaOf(bodies);
      expect(linear.subtract(vec(speed * mass)).length()).toBeLessThan(1e-3 * speed * mass);
      expect(angular.length()).toBeLessThan(0.02 * speed * mass * 0.3);
    });
    expect(unfinished).toBeGreaterThan(0);
    expect(bodies[2].getLinearVelocity().x).toBeGreaterThan(speed / 5);
  }

  test("keeps its momentum in steps that run out of rounds", () => checkMomentum(4));
  // Among cut bodies, this blow gains energy and is taken back, which does not keep the angular momentum.
  (spread === "cut" ? test.fails : test)("and under a harder blow", () => checkMomentum(5));
});

test("a large body is spread unasked, lands as it does on the CPU, and takes at most 200 dispatches", async () => {
  const land = async (backend: "cpu" | "gpu") => {
    const stage = await createStage({ backend });
    stage.floor();
    const body = stage.softBox([0.5, 0.5, 0.5], [6, 6, 6], { at: [0, 0.26, 0], material: { youngModulus: 1e5 } });
    body.setLinearVelocity(vec(0, -1));
    await stage.run(0.1);
    return { centre: (await body.readAsync()).centerOfMass, dispatches: stage.plugin.stats.dispatches };
  };
  const [cpu, gpu] = [await land("cpu"), await land("gpu")];
  expect(cpu.centre.y).toBeLessThan(0.245);
  expect(gpu.centre.subtract(cpu.centre).length()).toBeLessThan(5e-4);
  expect(gpu.dispatches).toBeGreaterThan(100);
  expect(gpu.dispatches).toBeLessThanOrEqual(200);
});
