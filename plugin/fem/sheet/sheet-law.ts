/** A material as a sheet of one thickness takes it. The law is in `wasm/assemble/sheet/` and `shaders/assemble/sheet/`. */
import type { SheetForm } from "../elements/element";
import type { Material } from "../materials/material";
import type { RestModel } from "../rest-model";

export interface SheetModuli {
  /** Young's modulus times the thickness, in N/m, and Poisson's ratio. */
  readonly stretching: number;
  readonly poisson: number;
  /** The strain beyond which it jams. */
  readonly stretchLimit: number;
  /** The moment for each unit of width and of curvature, in N·m, and the share of it that acts across the bend. */
  readonly bending: number;
  readonly bendingPoisson: number;
  readonly thickness: number;
  /** The radius of gyration of a plate that is as stiff, in bending and in stretching. */
  readonly gyration: number;
  /** The viscous stiffness over the elastic one in this step, of stretching and of bending. */
  readonly viscosity: number;
  readonly bendingViscosity: number;
  /** Per second: how soon flapping and swinging die away, which strain nothing that a viscosity could act on. */
  readonly swayDamping: number;
}

export function sheetModuliOf(
  material: Material,
  density: number,
  { sheet, spacing }: RestModel,
  h: number,
): SheetModuli {
  const { thickness } = sheet as SheetForm;
  const { mu, lambda, viscousMu, bendingStiffness, stretchLimit = Infinity, damping = 0 } = material;
  const poisson = lambda / (2 * (lambda + mu));
  const stretching = 2 * mu * (1 + poisson) * thickness;
  const bending = bendingStiffness ?? (stretching * thickness ** 2) / (12 * (1 - poisson ** 2));
  const bendingPoisson = bendingStiffness === undefined ? poisson : 0;
  const viscosity = viscousMu / (mu * h);
  const rippleViscosity = FULL_RIPPLE_DAMPING * damping * density * thickness * spacing ** 4;
  return {
    stretching,
    poisson,
    stretchLimit,
    bending,
    bendingPoisson,
    thickness,
    gyration: Math.sqrt((bending * (1 - bendingPoisson ** 2)) / stretching),
    viscosity,
    bendingViscosity: viscosity + rippleViscosity / (bending * h),
    swayDamping: Math.min(FULL_SWAY_DAMPING * damping, 1 / (2 * h)),
  };
}

/** In N/m, along the greater of two principal stretches, if it is taut. The whole law is the solvers' `applyLaw`. */
export function sheetTensionOf(
  { stretching, poisson, stretchLimit }: SheetModuli,
  major: number,
  minor: number,
): number {
  const lateral = Math.max(minor - 1 + poisson * (major - 1), 0);
  const jam = SheetTuning.JAM_STIFFNESS * Math.max(major - 1 - stretchLimit, 0);
  return stretching * (major - 1 + (poisson * lateral) / (1 - poisson ** 2) + jam);
}

/** Per second, at a `damping` of 1. That stops a metre of hanging cloth within one swing. */
const FULL_SWAY_DAMPING = 8;
/**
 * Cloth resists a ripple as short as its triangles so little that it would crumple into noise. At a `damping` of 1, one
 * of wavenumber k dies at this times (k·spacing)⁴ per second, which spares the folds that the mesh can show.
 */
const FULL_RIPPLE_DAMPING = 15;

/** Numbers that both backends use. The shaders get each as a constant of the same name. */
export const SheetTuning = {
  /**
   * Squeezed cloth wrinkles more finely than its triangles can. So a triangle resists that by only this many times its
   * bending stiffness over its area. More makes the mesh lock, and with less it shrinks where it should fold.
   */
  WRINKLE_STIFFNESS: 200,
  /** Besides that, a squeeze ε meets this times ε³ of the modulus, which keeps a triangle from collapsing. */
  CRUSH_STIFFNESS: 2,
  /** Beyond its stretch limit a sheet gains this many times its modulus. More costs iterations when it snaps tight. */
  JAM_STIFFNESS: 20,
  /**
   * To Newton's matrix, a triangle that is slack by this strain is half taut. With less, an iteration snaps more of them
   * tight. With more, it lets them go slowly.
   */
  TAUT_REACH: 1e-4,
  /** A triangle's return to the yield surface ends at this share of the yield strain, or after this many iterations. */
  RETURN_TOLERANCE: 1e-3,
  RETURN_LIMIT: 10,
  /** As `FLUTTER_SHARE`. What is left is mostly in the sheet's plane, where it does not show. */
  SHEET_FLUTTER: 0.08,
  /**
   * A sheet bends and wrinkles freely, so the GPU's coarse level takes its shear modulus to be only this times its
   * inertia term and its squared radius, but at least a share of the true one. With more, a solve stops before it has
   * found those motions, and cloth swings too slowly. Less costs iterations.
   */
  SHEET_COARSE_STIFFNESS: 0.3,
  LEAST_COARSE_SHARE: 0.01,
  /** Principal stretches that differ by less than this are equal, as far as f32 can tell. */
  LEAST_DIFFERENCE: 1e-5,
  /** The levers by which a crushed triangle turns are kept within this many times what they were at rest. */
  STEEPEST: 2,
  /** A triangle is taken to be no narrower than this share of what it was, so that it always has a direction. */
  LEAST_STRETCH: 0.01,
  /** A sheet touches things at this many node spacings from its middle, so that they do not show between its nodes. */
  SKIN: 0.125,
  /** Two sheets, or two layers of one, stay this many times their skins apart. Thinner layers pass through each other. */
  LAYER_GAP: 1.5,
  /**
   * A contact between them is this times m/h² stiff, whatever its load. If it followed that, layers that have crossed
   * would fight ever harder, and never slip free.
   */
  LAYER_STIFFNESS: 60,
  /**
   * A point or an edge in a crumpled heap leans on several faces at once. Faces are dealt out in turn to so many slots,
   * so that neighbours are in different ones, and it keeps the nearest in each. With fewer, layers cross and rattle.
   */
  SHEET_SLOTS: 8,
  /** A fabric that a static or an animated body has stretched by this many times its limit slips free. Real cloth would tear. */
  SNAG_STRETCH: 3,
  /** Its contacts are looked for within this many node spacings. A jerk moves cloth much farther than was guessed. */
  SHEET_MARGIN: 1,
} as const;
