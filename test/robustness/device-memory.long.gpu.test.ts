import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { SoftBody, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage } from "../support/stage";

test.each([
  [1, 40],
  [4, 2],
])("cubes of %s cells a side, %s of them, take under 4 kB of the device a node", async (cells, count) => {
  const stage = await createStage();
  stage.floor();
  const shape = SoftShape.CreateBox({ size: 0.3, cells: [cells, cells, cells] });
  for (let index = 0; index < count; index++) {
    // A plain box, because a drawn mesh takes memory by its vertices.
    const mesh = CreateBox("cube", { size: 0.3 }, stage.scene);
    mesh.position.set(index % 8, 0.15, index >> 3);
    new SoftBody(mesh, { shape });
  }
  await stage.run(0.2);
  expect(stage.plugin.stats.contacts).toBeGreaterThan(0);
  expect(stage.plugin.stats.gpuBytes / (count * shape.nodeCount)).toBeLessThan(4000);
});
