import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine";
import HavokPhysics, { type HavokPhysicsWithBindings } from "@babylonjs/havok";
import { firstRoom } from "../../plugin/solver/cpu/wasm-solver";

// Making room costs a garbage collection for each scene.
firstRoom.bytes = 0;

const IS_BROWSER = typeof document !== "undefined";
/** The backend that this run tests: the CPU one in Node, and the GPU one in the browser and in Deno. */
export const BACKEND: "cpu" | "gpu" = IS_BROWSER || "Deno" in globalThis ? "gpu" : "cpu";

const CANVAS_SIZE = 256;
/** An adapter by this name gets the kernels of a graphics card. */
export const HARDWARE = { vendor: "", renderer: "hardware", version: "" };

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
  return IS_BROWSER ? HavokPhysics() : loadHavokFromDisk();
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
  const canvas = IS_BROWSER ? document.body.appendChild(document.createElement("canvas")) : createStandInCanvas();
  canvas.width = canvas.height = CANVAS_SIZE;
  const created = new WebGPUEngine(canvas, { antialias: false });
  await created.initAsync();
  if (!IS_BROWSER) {
    created.getInfo = () => HARDWARE;
    // wgpu refuses the shaders that Babylon makes at its start for video, and says so a moment later.
    await new Promise((resolve) => setTimeout(resolve));
  }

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

/** Deno has no canvas. This has as much of one as the engine asks for. */
function createStandInCanvas(): HTMLCanvasElement {
  let texture: GPUTexture;
  const context = {
    configure: ({ device, format, usage = 0 }: GPUCanvasConfiguration) =>
      (texture = device.createTexture({ size: [CANVAS_SIZE, CANVAS_SIZE], format, usage })),
    getCurrentTexture: () => texture,
  };
  const canvas = Object.assign(new EventTarget(), { style: {}, setAttribute: () => {}, getContext: () => context });
  return canvas as unknown as HTMLCanvasElement;
}

/** Havok fetches its .wasm file, which Node cannot do from disk. */
async function loadHavokFromDisk(): Promise<HavokPhysicsWithBindings> {
  const { readFileSync } = process.getBuiltinModule("node:fs");
  const { createRequire } = process.getBuiltinModule("node:module");
  const path = createRequire(import.meta.url).resolve("@babylonjs/havok/lib/esm/HavokPhysics.wasm");
  return HavokPhysics({ wasmBinary: new Uint8Array(readFileSync(path)).buffer });
}
