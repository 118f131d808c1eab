/** How a beam or a shell splits its strain, in the frames of `thin-model.ts`. `shaders/assemble/thin.wgsl` is the twin. */
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import type { ThinForm } from "../elements/element";

/** 1 for the strains that each point measures itself, and 0 for those that it takes from the sites. */
export function ownStrainsOf({ kind, hasRemedy }: ThinForm): Mat3 {
  if (!hasRemedy) return new Float64Array(9).fill(1);
  return Float64Array.from(kind === "beam" ? [0, 0, 0, 0, 0, 0, 0, 0, 1] : [1, 1, 0, 1, 1, 0, 0, 0, 0]);
}

/** The column of F that each curvature vector is measured against. */
export const BENDING_AXES = { beam: [0, 1, 1], shell: [2, 2, 2] } as const;

/**
 * A beam's twist is the sine of the angle between two sites, which would be content at half a turn. So the same vector
 * is also measured against the first column, for one minus the cosine, with this many times the stiffness.
 */
const WRING_STIFFNESS = 2;

/**
 * What keeps a beam from folding also resists a change of stretch along it. That stiffens a clamped end over
 * √(2 × this) radii of gyration, so it is kept small.
 */
const FOLD_STIFFNESS = 1 / 8;

/**
 * Hooke's law as a sum of squares. With a = E₀₀ + E₁₁ and b = E₂₂, it is ½·`plane`·(a + `planeCoupling`·b)² +
 * ½·`axis`·(b + `axisCoupling`·a)² and the shears, so that the strains along the body meet free sides.
 */
export interface ThinModuli {
  readonly plane: number;
  readonly planeCoupling: number;
  readonly axis: number;
  readonly axisCoupling: number;
  /**
   * For the product of each curvature vector (row) with each column of F. The products along the body vanish in pure
   * bending, and keep an element from folding back on itself.
   */
  readonly bending: readonly number[];
}

export function thinModuliOf({ kind }: ThinForm, mu: number, lambda: number): ThinModuli {
  if (kind === "beam") {
    const planeCoupling = lambda / (lambda + mu || 1);
    const axis = mu * (2 + planeCoupling);
    return {
      plane: lambda + mu,
      planeCoupling,
      axis,
      axisCoupling: 0,
      bending: [axis, 0, FOLD_STIFFNESS * axis, 0, axis, FOLD_STIFFNESS * axis, WRING_STIFFNESS * mu, mu, 0],
    };
  }
  const axisCoupling = lambda / (lambda + 2 * mu || 1);
  const plane = mu * (1 + 2 * axisCoupling);
  return {
    plane,
    planeCoupling: 0,
    axis: lambda + 2 * mu,
    axisCoupling,
    bending: [plane, plane, plane, mu, mu, mu, mu, mu, mu],
  };
}

/** Keeps the moduli for as long as the Lamé constants stay the same. */
export class ThinModuliCache {
  private mu = NaN;
  private lambda = NaN;
  private moduli!: ThinModuli;

  public constructor(private readonly form: ThinForm) {}

  public of(mu: number, lambda: number): ThinModuli {
    if (mu !== this.mu || lambda !== this.lambda) this.moduli = thinModuliOf(this.form, mu, lambda);
    this.mu = mu;
    this.lambda = lambda;
    return this.moduli;
  }
}

/** Strains from different points need not fit together, so a squared stretch is kept above this. */
export const LEAST_SQUARED_STRETCH = 0.01;

function root(square: number): number {
  return Math.sqrt(Math.max(square, LEAST_SQUARED_STRETCH));
}

/** The upper triangular F that has the Green–Lagrange strain E. A material cannot tell it from any other. */
export function stretchOf(out: Mat3, E: Mat3): Mat3 {
  m3.clear(out);
  out[0] = root(1 + 2 * E[0]);
  out[1] = (2 * E[1]) / out[0];
  out[2] = (2 * E[2]) / out[0];
  out[4] = root(1 + 2 * E[4] - out[1] ** 2);
  out[5] = (2 * E[5] - out[1] * out[2]) / out[4];
  out[8] = root(1 + 2 * E[8] - out[2] ** 2 - out[5] ** 2);
  return out;
}
