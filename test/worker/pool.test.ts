import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { SoftShape } from "babylon-tlfea";
import { expect, onTestFinished, test, vi } from "vitest";
import { WorkerPool } from "../../plugin/worker/pool";
import { testScene } from "../scene/shapes/scenes";

test("requests beyond the pool's size wait their turn, and aborting frees a worker that would never answer", async () => {
  const pool = new WorkerPool<number, number, never>("(x) => { while (x < 0); return { reply: 2 * x }; }");
  const controller = new AbortController();
  const stuck = [-1, -2].map((x) => pool.request(x, undefined, controller.signal).catch((why: unknown) => why));
  const queued = [1, 2, 3].map((x) => pool.request(x));
  controller.abort("enough");
  expect(await Promise.all([...stuck, ...queued])).toEqual(["enough", "enough", 2, 4, 6]);
});

test("where no worker can be started, a mesh is still filled", async () => {
  const threads = vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
  onTestFinished(() => threads.mockRestore());
  const fractions: number[] = [];
  const mesh = CreateBox("box", { size: 2 }, testScene());
  const shape = await SoftShape.FromMeshAsync(mesh, { onProgress: (fraction) => fractions.push(fraction) });
  expect(threads).toHaveBeenCalledWith("node:worker_threads");
  expect(shape.volume).toBeCloseTo(8, 4);
  expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
});
