import type { Mat3 } from "../../math/mat3";
import type { TangentTerms } from "./tangent-terms";

/** ∂P/∂F as a 9×9 matrix, row by row, over the entries of P and F taken row by row. */
export type Tangent = Float64Array;
export const TANGENT_SIZE = 81;

/** Up to four numbers, whose meaning is the model's own. */
export type Constants = Readonly<Float64Array>;

/** The small-strain behaviour that a model's constants are fitted to. */
export interface Moduli {
  /** Lamé's constants, Pa. */
  readonly mu: number;
  readonly lambda: number;
  /** μ01 ÷ (μ10 + μ01), for Mooney–Rivlin. */
  readonly secondInvariantShare: number;
}

/** ψ = shear·(tr E − J + 1) + bulk/2·(J − 1)² + λ/2·(tr E)² + μ·E : E. */
export type Polynomial = Readonly<Record<"shear" | "bulk" | "mu" | "lambda", number>>;

/** Matrices are nine numbers, row by row. Each function must be finite for every F, inverted ones too. */
export interface SoftMaterialLaw {
  /** Up to four numbers for the other functions, from Lamé's constants in Pa. By default they are `[mu, lambda]`. */
  constants?(moduli: { readonly mu: number; readonly lambda: number }): readonly number[];
  /** ψ, in J/m³. */
  energy(F: Float64Array, constants: Float64Array): number;
  /** Writes P = ∂ψ/∂F. */
  stress(F: Float64Array, constants: Float64Array, out: Float64Array): void;
  /** Writes the change of P along `dF`. */
  tangent(F: Float64Array, constants: Float64Array, dF: Float64Array, out: Float64Array): void;
  /**
   * For the GPU backend: `fn energy(F: mat3x3f, constants: vec4f) -> f32`, `fn stress(F, constants) -> mat3x3f` and
   * `fn tangent(F, constants, dF: mat3x3f) -> mat3x3f`, with any helpers of theirs.
   */
  readonly wgsl?: string;
}

/** All that the solver knows of a material: ψ, P and ∂P/∂F, defined for every F. */
export interface MaterialModel {
  /** What the Inspector calls a built-in model. */
  readonly label?: string;
  /**
   * The twin, which defines `<prefix>Energy(G, constants)`, `<prefix>Stress(G, constants)` and
   * `<prefix>Tangent(G, constants, dF)`. It takes G = F − I, because f32 cannot hold a small strain in F.
   */
  readonly wgsl: { readonly prefix: string; readonly source: string };
  /** A user's WGSL is compared with the TypeScript before it goes into the solver. */
  readonly customName?: string;
  /** What its law last threw in a step on this thread. */
  thrown?: unknown;
  /** What the user registered, for a worker to be sent. */
  readonly law?: SoftMaterialLaw;
  constants(moduli: Moduli): readonly number[];
  /** Adds P to `stress` and returns ψ. */
  addStress(F: Mat3, constants: Constants, stress: Mat3): number;
  /** A model of this form is faster on the CPU. */
  polynomial?(constants: Constants): Polynomial;
  /** A model gives ∂P/∂F in one of two forms. */
  addTerms?(F: Mat3, constants: Constants, terms: TangentTerms): void;
  addTangent?(F: Mat3, constants: Constants, tangent: Tangent): void;
}
