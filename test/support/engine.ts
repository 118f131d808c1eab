import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine";
import HavokPhysics, { type HavokPhysicsWithBindings } from "@babylonjs/havok";

/** The backend that this run tests: the CPU one in Node, the GPU one in the browser. */
export const BACKEND: "cpu" | "gpu" = typeof document === "undefined" ? "cpu" : "gpu";

const CANVAS_SIZE = 256;

let engine: Promise<AbstractEngine> | undefined;
let havok: Promise<HavokPhysicsWithBindings> | undefined;
let device: GPUDevice | undefined;
const gpuErrors: string[] = [];

/** The engine that all tests share. Dispose your scenes, never the engine. */
export function getEngine(): Promise<AbstractEngine> {
  return (engine ??= BACKEND === "gpu" ? createWebGpuEngine() : createNullEngine());
}

export function getHavok(): Promise<HavokPhysicsWithBindings> {
  return (havok ??= loadFreshHavok());
}

/** Havok's results depend on what its heap has held, so runs that must match exactly each need their own instance. */
export function loadFreshHavok(): Promise<HavokPhysicsWithBindings> {
  return BACKEND === "gpu" ? HavokPhysics() : loadHavokFromDisk();
}

/** Waits for the work sent to the device, then returns and forgets the WebGPU errors that nothing captured. */
export async function takeGpuErrors(): Promise<string[]> {
  await device?.queue.onSubmittedWorkDone();
  return gpuErrors.splice(0);
}

async function createNullEngine(): Promise<AbstractEngine> {
  const { NullEngine } = await import("@babylonjs/core/Engines/nullEngine");
  return new NullEngine();
}

async function createWebGpuEngine(): Promise<AbstractEngine> {
  const { WebGPUEngine } = await import("@babylonjs/core/Engines/webgpuEngine");
  const canvas = document.body.appendChild(document.createElement("canvas"));
  canvas.width = canvas.height = CANVAS_SIZE;
  const created = new WebGPUEngine(canvas, { antialias: false });
  await created.initAsync();

  const watchDevice = (): void => {
    device = created._device;
    device.addEventListener("uncapturederror", (event) => {
      gpuErrors.push((event as GPUUncapturedErrorEvent).error.message);
    });
  };
  watchDevice();
  created.onContextRestoredObservable.add(watchDevice);
  return created;
}

/** Havok fetches its .wasm file, which Node cannot do from disk. */
async function loadHavokFromDisk(): Promise<HavokPhysicsWithBindings> {
  const { readFileSync } = process.getBuiltinModule("node:fs");
  const { createRequire } = process.getBuiltinModule("node:module");
  const path = createRequire(import.meta.url).resolve("@babylonjs/havok/lib/esm/HavokPhysics.wasm");
  return HavokPhysics({ wasmBinary: new Uint8Array(readFileSync(path)).buffer });
}
