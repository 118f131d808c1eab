import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { seededRandom } from "../../support/measures";
import { createStage } from "../../support/stage";
import { overlapOf } from "./soft-pairs";

test("fifty cubes poured in a bin settle, and overlap by under 2% of their size", async () => {
  const side = 0.2;
  const stage = await createStage({ sleeping: true, delay: 1 });
  stage.floor();
  for (const sign of [-1, 1]) {
    stage.rigidBox([0.2, 3, 2], { at: [0.85 * sign, 1.5, 0] });
    stage.rigidBox([2, 3, 0.2], { at: [0, 1.5, 0.85 * sign] });
  }
  const random = seededRandom(3);
  const shape = SoftShape.CreateBox({ size: side, cells: [1, 1, 1] });
  const cubes = Array.from({ length: 50 }, (_, index) =>
    stage.soft(shape, {
      at: [0.36 * ((index % 4) - 1.5), 0.2 + 0.36 * (index >> 4), 0.36 * (((index >> 2) % 4) - 1.5)],
      rotation: Quaternion.FromEulerAngles(3 * random(), 3 * random(), 3 * random()),
      material: { youngModulus: 1e6, damping: 0.4 },
    }),
  );
  await stage.run(4);
  const snapshots = await Promise.all(cubes.map((cube) => cube.readAsync()));
  expect(Math.max(...snapshots.map(({ linearMomentum, mass }) => linearMomentum.length() / mass))).toBeLessThan(0.02);
  const overlaps = snapshots.flatMap((first) =>
    snapshots.map((second) => (first === second ? 0 : overlapOf(first, second, side))),
  );
  expect(Math.max(...overlaps)).toBeLessThan(0.02 * side);
});
