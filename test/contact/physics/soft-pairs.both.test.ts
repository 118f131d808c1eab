import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { Logger } from "@babylonjs/core/Misc/logger";
import { SoftJoint, SoftShape } from "babylon-tlfea";
import { expect, onTestFinished, test, vi } from "vitest";
import { describeElements } from "../../../plugin/scene/shapes/shape-data";
import { BACKEND } from "../../support/engine";
import { seededRandom } from "../../support/measures";
import { createStage, vec } from "../../support/stage";
import { offsetAtGap } from "./soft-pairs";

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
  // On the GPU so small a body starts with room for 64. The CPU makes room as it goes.
  const warnings = warn.mock.calls.filter(([message]) => String(message).includes("contact buffer"));
  expect([droppedContacts > 0, warnings.length]).toEqual(BACKEND === "gpu" ? [true, 1] : [false, 0]);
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

test.each([
  { lean: 0, gap: 2e-4 },
  { lean: 0.6, gap: 0.01 },
])("blocks that lean by $lean and stand $gap m apart do not push each other", async ({ lean, gap }) => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const random = seededRandom(1);
  // No such map can make the blocks overlap. The tilt brings each inside the other's bounding box.
  const tilt = Quaternion.FromEulerAngles(0.7, 0.7, 0.7);
  const sheared = ({ x, y, z }: Vector3) =>
    vec(x + lean * y, y, z)
      .applyRotationQuaternion(tilt)
      .asArray();
  const { mesh } = SoftShape.CreateBox({ size: 0.2, cells: [1, 1, 1] });
  const block = (rotation: Quaternion, at: Vector3) => {
    const positions = mesh.positions.map(
      (_, index) =>
        sheared(Vector3.FromArray(mesh.positions, index - (index % 3)).applyRotationQuaternion(rotation))[index % 3],
    );
    return stage.soft(SoftShape.FromData(describeElements({ ...mesh, positions })), {
      at: sheared(at),
      material: { youngModulus: 1e6 },
    });
  };
  const blocks = Array.from({ length: 24 }, (_, index) => {
    const rotation = Quaternion.FromEulerAngles(3 * random(), 3 * random(), 3 * random());
    block(Quaternion.Identity(), vec(index));
    return block(rotation, offsetAtGap(rotation, vec(random(), random(), random()), 0.2, gap).add(vec(index)));
  });
  await stage.run(2 / 60);
  const snapshots = await Promise.all(blocks.map((body) => body.readAsync()));
  expect(Math.max(...snapshots.map(({ linearMomentum, mass }) => linearMomentum.length() / mass))).toBeLessThan(1e-3);
});

test.each([
  [-0.4, 0.4],
  [1.57, 1.3],
])("an edge at a yaw of %f and a roll of %f stays up to the very end of the one it rests on", async (yaw, roll) => {
  const stage = await createStage();
  const material = { youngModulus: 1e8, damping: 0.5, friction: 0 };
  const onEdge = (yaw: number, roll: number) =>
    Quaternion.FromEulerAngles(0, yaw, 0).multiply(Quaternion.FromEulerAngles(roll, 0, 0));
  const rotation = onEdge(yaw, roll);
  const at = vec(0, 0.05 * Math.SQRT2).subtract(vec(0.25, -0.05, 0.05).applyRotationQuaternion(rotation));
  const lower = stage.softBox([1, 0.1, 0.1], [1, 1, 1], {
    at: [-0.47, 0, 0],
    rotation: onEdge(0, Math.PI / 4),
    material,
  });
  const upper = stage.softBox([1, 0.1, 0.1], [1, 1, 1], { at: at.asArray(), rotation, material });
  const pin = lower.pin(() => true);
  new SoftJoint("prismatic", null, upper, { pivot: at, axis: vec(0, 1) });
  let lowest = at.y;
  await stage.run(0.5, (time) => {
    if (time < 0.47) pin.translate(vec(-0.001));
    lowest = Math.min(lowest, upper.transformNode.position.y);
  });
  expect(at.y - lowest).toBeLessThan(1e-3);
});
