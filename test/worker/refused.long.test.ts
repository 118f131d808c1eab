/** The library remembers a refusal, and keeps a worker that it has started. Only a long file has its modules to itself. */
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { SoftShape } from "babylon-tlfea";
import { expect, onTestFinished, test, vi } from "vitest";
import { testScene } from "../scene/shapes/scenes";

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
