import { SoftMaterial, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { HEAP_JELLY } from "../../bench/frame-scenes";
import { createStage } from "../../support/stage";

const [DIAMETER, WIDTH, DEPTH] = [0.4, 0.6, 0.42];

test("three coarse balls that are wedged in a narrow bin come to rest, and do not buzz", async () => {
  const stage = await createStage();
  stage.floor();
  for (const side of [-1, 1]) {
    stage.rigidBox([0.5, 4, 2], { at: [side * (WIDTH / 2 + 0.25), 2, 0] });
    stage.rigidBox([2, 4, 0.5], { at: [0, 2, side * (DEPTH / 2 + 0.25)] });
  }
  const shape = SoftShape.CreateSphere({ diameter: DIAMETER, resolution: 1 });
  const material = SoftMaterial.Jelly(HEAP_JELLY);
  const [x, z] = [(WIDTH - DIAMETER) / 2, (DEPTH - DIAMETER) / 2];
  const balls = [
    stage.soft(shape, { material, at: [-x, 0.21, -z] }),
    stage.soft(shape, { material, at: [x, 0.57, -z] }),
    stage.soft(shape, { material, at: [-x, 0.93, z] }),
  ];
  await stage.run(3.5);
  let fastest = 0;
  await stage.run(0.5, async () => {
    for (const ball of balls) {
      const { velocities } = (await ball.readAsync()).toJSON();
      for (let at = 0; at < velocities.length; at += 3)
        fastest = Math.max(fastest, Math.hypot(...velocities.slice(at, at + 3)));
    }
  });
  expect(fastest, "m/s, of any node").toBeLessThan(0.01);
});
