import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine";
import { Engine } from "@babylonjs/core/Engines/engine";
import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import { Effect } from "@babylonjs/core/Materials/effect";

/** Denser screens cost more to fill than they show. */
const MOST_PIXELS_PER_POINT = 2;

/** WebGPU where the browser has it, and otherwise WebGL. */
export async function createEngineAsync(canvas: HTMLCanvasElement): Promise<AbstractEngine> {
  // Scenes share their shaders. Compiling them anew is slow, and on WebGPU leaves uniform buffers behind each time.
  Effect.PersistentMode = true;
  const engine = (await WebGPUEngine.IsSupportedAsync)
    ? await WebGPUEngine.CreateAsync(canvas, { antialias: true })
    : new Engine(canvas, true);
  engine.setHardwareScalingLevel(1 / Math.min(devicePixelRatio, MOST_PIXELS_PER_POINT));
  return engine;
}
