import { SoftBodyError } from "../errors";
import { measureLaw, modelOf } from "../fem/materials/custom";
import type { SoftMaterialLaw } from "../fem/materials/model";
import { MATERIAL_MODELS } from "../fem/materials/material";

/** Far above the error of a central difference, and far below that of any wrong term. */
const LARGEST_ERROR = 1e-5;

const FAULTS = {
  stress: "its stress is not the derivative of its energy",
  tangent: "its tangent is not the derivative of its stress",
  rest: "it has a stress in a body that is undeformed, or only turned",
} as const;

export function registerModel(name: string, law: SoftMaterialLaw): void {
  if (typeof name !== "string" || name === "" || name in MATERIAL_MODELS)
    throw new SoftBodyError(`The model name "${String(name)}" is empty or taken. Choose another.`);
  const errors = measureLaw(law);
  for (const [kind, fault] of Object.entries(FAULTS)) {
    const error = errors[kind as keyof typeof FAULTS];
    if (!(error < LARGEST_ERROR))
      throw new SoftBodyError(
        `Model "${name}" is off by ${error.toPrecision(2)} of itself: ${fault}. Correct the law.`,
      );
  }
  MATERIAL_MODELS[name] = modelOf(name, law, Object.keys(MATERIAL_MODELS).length);
}
