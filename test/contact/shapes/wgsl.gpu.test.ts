import { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer";
import { ComputeShader } from "@babylonjs/core/Compute/computeShader";
import "@babylonjs/core/Engines/WebGPU/Extensions/engine.computeShader";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import { expect, test } from "vitest";
import { isSheet } from "../../../plugin/contact/shapes/layout";
import type { ColliderGeometry, Vec3 } from "../../../plugin/contact/shapes/geometry";
import { FLOATS_PER_VEC4 } from "../../../plugin/contact/shapes/layout";
import { length, subtract } from "../../../plugin/math/tuple";
import { SHAPE_WGSL } from "../../../plugin/contact/shapes/wgsl";
import { getEngine } from "../../support/engine";
import PROBE_WGSL from "./probe.wgsl?raw";
import { pointsAround, probe, SAMPLE_SHAPES, terrain } from "./samples";

const FLOATS_PER_ANSWER = 2 * FLOATS_PER_VEC4;

async function probeOnGpu(geometry: ColliderGeometry, points: Vec3[], reach: number) {
  const engine = (await getEngine()) as WebGPUEngine;
  const bindingsMapping = {
    rest: { group: 0, binding: 0 },
    queries: { group: 0, binding: 1 },
    answers: { group: 0, binding: 2 },
  };
  const shader = new ComputeShader("probe", engine, { computeSource: SHAPE_WGSL + PROBE_WGSL }, { bindingsMapping });
  // Not at the buffer's start, which would hide an absolute address.
  const start = 3;
  const buffers = Object.entries({
    rest: [...Array(start * FLOATS_PER_VEC4).fill(7), ...geometry.data],
    queries: points.flatMap((point) => [...point, reach, start, 0, 0, 0]),
    answers: Array(points.length * FLOATS_PER_ANSWER).fill(NaN),
  }).map(([name, values]) => {
    const buffer = new StorageBuffer(engine, values.length * Float32Array.BYTES_PER_ELEMENT);
    buffer.update(new Float32Array(values));
    shader.setStorageBuffer(name, buffer);
    return buffer;
  });
  await shader.dispatchWhenReady(points.length);
  const bytes = await buffers.at(-1)!.read(undefined, undefined, undefined, true);
  const answers = new Float32Array(bytes.buffer, bytes.byteOffset, points.length * FLOATS_PER_ANSWER);
  buffers.forEach((buffer) => buffer.dispose());
  return points.map((_, index) => {
    const [x, y, z, distance, sheet] = answers.subarray(index * FLOATS_PER_ANSWER);
    return { normal: [x, y, z] as Vec3, distance, isSheet: sheet === 1 };
  });
}

test.each(Object.entries(SAMPLE_SHAPES))("WGSL agrees with TypeScript on a %s", async (_, geometry) => {
  const points = pointsAround(geometry, 400, 0.5);
  for (const reach of [0.2, 100]) {
    (await probeOnGpu(geometry, points, reach)).forEach((found, index) => {
      const expected = probe(geometry, points[index], reach);
      expect(found.isSheet).toBe(isSheet(geometry.data));
      expect(Math.min(found.distance, reach)).toBeCloseTo(Math.min(expected.distance, reach), 5);
      if (expected.distance < reach) {
        expect(length(subtract(found.normal, expected.normal))).toBeLessThan(2e-3);
      }
    });
  }
});

test.each(["mesh", "field"] as const)("in f32, a wide floor as a %s is level along its seam", async (form) => {
  const points = Array.from({ length: 200 }, (_, index): Vec3 => [0.137 * index, 1e-5, -0.137 * index + 1e-6]);
  for (const { normal } of await probeOnGpu(terrain(2, 2, 200, () => 0)[form](), points, 0.1)) {
    expect(normal[1]).toBeCloseTo(1, 6);
  }
});
