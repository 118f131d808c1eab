import { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer";
import { ComputeShader } from "@babylonjs/core/Compute/computeShader";
import "@babylonjs/core/Engines/WebGPU/Extensions/engine.computeShader";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import type { Mat3 } from "../../plugin/math/mat3";
import { getEngine } from "../support/engine";

/** A mat3x3f is three columns, each padded to four floats. */
export const FLOATS_PER_MATRIX = 12;

export function packMatrix(A: Mat3): number[] {
  return [0, 1, 2].flatMap((column) => [A[column], A[3 + column], A[6 + column], 0]);
}

export function unpackMatrix(floats: Float32Array, index: number): Mat3 {
  return Float64Array.from(
    { length: 9 },
    (_, entry) => floats[FLOATS_PER_MATRIX * index + 4 * (entry % 3) + Math.floor(entry / 3)],
  );
}

/** Runs a shader that binds `queries` and `answers`, once for each query. */
export async function runProbe(
  computeSource: string,
  queries: number[][],
  floatsPerAnswer: number,
): Promise<Float32Array[]> {
  const engine = (await getEngine()) as WebGPUEngine;
  const bindingsMapping = { queries: { group: 0, binding: 0 }, answers: { group: 0, binding: 1 } };
  const shader = new ComputeShader("probe", engine, { computeSource }, { bindingsMapping });
  const buffers = Object.entries({
    queries: Float32Array.from(queries.flat()),
    answers: new Float32Array(queries.length * floatsPerAnswer).fill(NaN),
  }).map(([name, values]) => {
    const buffer = new StorageBuffer(engine, values.byteLength);
    buffer.update(values);
    shader.setStorageBuffer(name, buffer);
    return buffer;
  });
  await new Promise<void>((resolve, reject) => {
    shader.onError = (_, errors) => reject(new Error(errors));
    shader.dispatchWhenReady(queries.length).then(resolve, reject);
  });
  const bytes = await buffers[1].read(undefined, undefined, undefined, true);
  const answers = new Float32Array(bytes.buffer, bytes.byteOffset, queries.length * floatsPerAnswer);
  buffers.forEach((buffer) => buffer.dispose());
  return queries.map((_, index) => answers.slice(index * floatsPerAnswer, (index + 1) * floatsPerAnswer));
}
