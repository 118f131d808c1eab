import { SoftJoint, SoftShape } from "babylon-tlfea";
import { expect } from "vitest";
import { getHavok } from "../support/engine";
import { createStage, vec } from "../support/stage";

/** Makes, joins, steps and disposes a body `count` times, and checks that the second half leaves nothing more behind. */
export async function cycleBodies(count: number, measureHeap?: () => Promise<number>) {
  const stage = await createStage();
  const havok = await getHavok();
  stage.floor();
  const shape = SoftShape.CreateBox({ size: 0.3, cells: [1, 1, 1] });
  async function half() {
    for (let cycle = 0; cycle < count / 2; cycle++) {
      const body = stage.soft(shape, { at: [0, 0.15, 0] });
      const weight = stage.rigidBox([0.1, 0.1, 0.1], { at: [0, 0.35, 0], mass: 1 });
      new SoftJoint("spherical", body, weight, { pivot: vec(0, 0.3, 0) });
      await stage.step();
      weight.shape!.dispose();
      for (const owner of [body, weight]) owner.transformNode.dispose();
    }
    await stage.step();
    const world = stage.plugin.worldIn(stage.scene);
    const [, [bodies, shapes]] = havok.HP_GetStatistics();
    return {
      gpuBytes: stage.plugin.stats.gpuBytes,
      bodies,
      shapes,
      held: world.hosts.size + world.connections.size + world.rigid.proxies.size,
    };
  }
  const first = await half();
  const heap = await measureHeap?.();
  expect(await half()).toEqual(first);
  // A leaked body would be 50 kB a cycle.
  if (measureHeap && heap) expect(((await measureHeap()) - heap) / (count / 2)).toBeLessThan(2000);
}
