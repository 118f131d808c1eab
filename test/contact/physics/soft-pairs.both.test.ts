import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { Logger } from "@babylonjs/core/Misc/logger";
import { SoftJoint } from "babylon-tlfea";
import { expect, onTestFinished, test, vi } from "vitest";
import { BACKEND } from "../../support/engine";
import { createStage, vec } from "../../support/stage";

test.each([true, false])(
  "a long bar folded on itself passes through itself unless selfCollision is on (%s)",
  async (selfCollision) => {
    const stage = await createStage();
    const bar = stage.softBox([1.6, 0.08, 0.12], [12, 1, 1], {
      selfCollision,
      material: { youngModulus: 4e4, damping: 0.6 },
    });
    const [bend, radius] = [-0.1, 0.09];
    bar.deform(({ x, y, z }) => {
      const angle = Math.min(Math.max((x - bend) / radius, 0), Math.PI);
      const straight = x < bend ? x : bend - Math.max(x - bend - Math.PI * radius, 0);
      return vec(straight + (radius - y) * Math.sin(angle), radius - (radius - y) * Math.cos(angle), z);
    });
    bar.pin((point) => point.x < bend && point.y < -0.039);
    await stage.run(0.6);
    const tip = (await bar.readAsync()).positionAt(vec(0.75));
    if (selfCollision) expect(Math.abs(tip.y - 0.08)).toBeLessThan(0.01);
    else expect(tip.y).toBeLessThan(0);
  },
);

test("a full contact buffer says so by name, and grows", async () => {
  const warn = vi.spyOn(Logger, "Warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const stage = await createStage();
  for (let copy = 0; copy < 20; copy++) stage.floor();
  stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at: [0, 0.15, 0], material: { damping: 0.5 } });
  await stage.step();
  const { contacts, droppedContacts } = stage.plugin.stats;
  expect(contacts + droppedContacts).toBeGreaterThanOrEqual(20 * 5);
  expect(warn.mock.calls.some(([message]) => String(message).includes("contact buffer"))).toBe(
    BACKEND === "gpu" && droppedContacts > 0,
  );
  await stage.run(0.1);
  expect(stage.plugin.stats.droppedContacts).toBe(0);
  expect(stage.plugin.stats.contacts).toBeGreaterThanOrEqual(20 * 5);
});

test("two coarse bars that cross at their edges, far from any node, hold each other up", async () => {
  const stage = await createStage();
  const bar = (y: number, yaw: number) => {
    const rotation = Quaternion.FromEulerAngles(0, yaw, 0).multiply(Quaternion.FromEulerAngles(Math.PI / 4, 0, 0));
    return stage.softBox([1, 0.1, 0.1], [1, 1, 1], {
      at: [0, y, 0],
      rotation,
      material: { youngModulus: 1e8, damping: 0.5 },
    });
  };
  const [lower, upper] = [bar(0, 0), bar(0.16, Math.PI / 2)];
  lower.teleport(vec(0.25));
  upper.teleport(vec(0, 0.16, 0.25));
  lower.pin(() => true);
  new SoftJoint("prismatic", null, upper, { pivot: vec(0, 0.16, 0.25), axis: vec(0, 1) });
  await stage.run(0.4);
  expect(upper.transformNode.position.y).toBeCloseTo(0.1 * Math.SQRT2, 2);
});
