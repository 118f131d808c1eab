/** A registered law reaches a worker as the text of its functions, and is tried there against the original. */
import { TRIAL_GRADIENTS } from "../../fem/materials/custom";
import { TANGENT_SIZE, type SoftMaterialLaw } from "../../fem/materials/model";
import type { HostLaw } from "./wasm-solver";

export type LawSources = Readonly<Record<"energy" | "stress" | "tangent", string>>;

export function sourcesOf({ energy, stress, tangent }: SoftMaterialLaw): LawSources {
  return { energy: String(energy), stress: String(stress), tangent: String(tangent) };
}

/** ψ, P and ∂P/∂F at the trial states, and at their mirror images, for which a law often has another branch. */
export function sampleLaw(law: HostLaw, constants: Float64Array): Float64Array {
  const samples = [1, -1].flatMap((sign) =>
    TRIAL_GRADIENTS.flatMap((values) => {
      const [F, stress, tangent] = [
        Float64Array.from(values, (value) => sign * value),
        new Float64Array(9),
        new Float64Array(TANGENT_SIZE),
      ];
      law.addTangent?.(F, constants, tangent);
      return [law.addStress(F, constants, stress), ...stress, ...tangent];
    }),
  );
  return Float64Array.from(samples);
}
