import { createMaterial, BUILT_IN_MODELS, type Material } from "../../../plugin/fem/materials/material";
import type { Tangent } from "../../../plugin/fem/materials/model";
import { lameConstants } from "../../../plugin/fem/materials/moduli";
import * as m3 from "../../../plugin/math/mat3";
import type { Mat3 } from "../../../plugin/math/mat3";
import { product, stretching, TURN } from "../../math/matrices";

export type ModelName = keyof typeof BUILT_IN_MODELS;
export const MODEL_NAMES = Object.keys(BUILT_IN_MODELS) as ModelName[];

/** E is 1, so that tolerances are shares of it. */
export function unitMaterial(model: ModelName, poissonRatio = 0.35): Material {
  const moduli = { ...lameConstants(1, poissonRatio), secondInvariantShare: 0.3 };
  return createMaterial(BUILT_IN_MODELS[model], moduli, { mu: 0, lambda: 0 });
}

/** They lie on both sides of each volume ratio at which a formula changes. */
export const DEFORMATIONS: Record<string, Mat3> = {
  rest: m3.mat3(1),
  swollen: product(TURN, stretching(1.2, 0.9, 1.015)),
  shrunk: product(TURN, stretching(1.1, 0.9, 0.912)),
  stretched: product(TURN, stretching(2.5, 0.8, 0.7)),
  squeezed: product(TURN, stretching(1.1, 0.9, 0.5)),
  continued: product(TURN, stretching(1.1, 0.9, 0.35)),
  crushed: product(TURN, stretching(1.2, 1.1, 0.05)),
  flat: product(TURN, stretching(1.2, 0.9, 0)),
  point: m3.mat3(0),
  inverted: product(TURN, stretching(1.3, 0.8, -0.9)),
};

export function applyTangent(tangent: Tangent, dF: Mat3): Mat3 {
  return m3.mat3().map((_, row) => m3.contract(tangent.subarray(9 * row), dF));
}
