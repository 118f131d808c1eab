import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import check from "../../../shaders/check-material.wgsl?raw";
import matrix from "../../../shaders/math/matrix.wgsl?raw";
import { SoftBodyError } from "../../errors";
import { relativeDistance, TRIAL_GRADIENTS, TRIAL_MODULI, trialConstants } from "../../fem/materials/custom";
import { TANGENT_SIZE, type MaterialModel } from "../../fem/materials/model";
import * as m3 from "../../math/mat3";
import { GrowingBuffer } from "./growing-buffer";
import { Kernel } from "./kernel";
import type { Readback } from "./readback";
import { RecordType, RecordWriter } from "./records";

/** As `Trial` in the shader. */
const TRIAL = /* @__PURE__ */ new RecordType("trial", "work", {
  constants: "vec4",
  F: "mat3",
  first: "mat3",
  second: "mat3",
  energy: "f32",
});
/** Far above the rounding of f32. */
const LARGEST_ERROR = 1e-3;

export function checkSourceOf({ source, prefix }: MaterialModel["wgsl"]): string {
  return [matrix, source, check.replaceAll("$MODEL", prefix)].join("\n");
}

/** Runs a user's WGSL alone, so that a fault in it cannot stop the bodies that are running. Rejects if it has one. */
export async function checkMaterial(
  engine: WebGPUEngine,
  readback: Readback,
  model: MaterialModel,
  isAbandoned: () => boolean,
): Promise<void> {
  const { customName: name, wgsl } = model;
  if (!wgsl.source) throw new SoftBodyError(`Model "${name}" has no wgsl. Give its law one, or use backend: "cpu".`);
  const kernel = new Kernel(engine, `"${name}" material`, checkSourceOf(wgsl), ["trials"]);
  await kernel.whenReadyAsync(isAbandoned);
  if (isAbandoned()) return;

  const constants = trialConstants(model);
  const dF = TRIAL_GRADIENTS[TRIAL_GRADIENTS.length - 1];
  const writer = new RecordWriter();
  writer.push(TRIAL, TRIAL_GRADIENTS, (F) => ({ constants, F, first: dF }));
  const buffer = new GrowingBuffer(engine, "material check");
  buffer.reserve(writer.floats.length);
  buffer.write(writer.floats, 0);
  kernel.bind("trials", buffer.storage);
  kernel.dispatch(TRIAL_GRADIENTS.length);
  const answers = await readback.read(buffer, 0, writer.length).finally(() => buffer.release());

  TRIAL_GRADIENTS.forEach((values, index) => {
    const { first, second, energy } = TRIAL.read(answers, TRIAL.size * index);
    const [F, P, tangent] = [Float64Array.from(values), m3.mat3(), new Float64Array(TANGENT_SIZE)];
    model.addTangent?.(F, constants, tangent);
    const errors = {
      energy: Math.abs(energy - model.addStress(F, constants, P)) / TRIAL_MODULI.mu,
      stress: relativeDistance(first, P),
      tangent: relativeDistance(
        second,
        P.map((_, row) => m3.contract(tangent.subarray(9 * row), dF)),
      ),
    };
    for (const [part, error] of Object.entries(errors)) {
      if (error < LARGEST_ERROR) continue;
      throw new SoftBodyError(
        `The WGSL ${part} of model "${name}" differs from its TypeScript by ${error.toPrecision(2)} of itself. ` +
          "Correct one of them. WGSL indexes a matrix by column, and the TypeScript's go row by row.",
      );
    }
  });
}
