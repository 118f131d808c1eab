export type Quality = "fast" | "balanced" | "accurate";

/**
 * How hard a step tries, unless it is far from an answer: see `UNSAFE_ERROR`.
 * None of it changes a body's stiffness: what one step leaves, the next takes up.
 */
export interface Effort {
  /** The error at which Newton's method stops, as an acceleration in m/s². */
  readonly tolerance: number;
  readonly newtonIterations: number;
  /** Conjugate-gradient iterations in a whole step. */
  readonly linearIterations: number;
  /** An impact is not cut into steps of fewer seconds than this. */
  readonly shortestStep: number;
}

export const EFFORT: Readonly<Record<Quality, Effort>> = {
  fast: { tolerance: 1, newtonIterations: 8, linearIterations: 80, shortestStep: 1 / 60 },
  balanced: { tolerance: 0.3, newtonIterations: 20, linearIterations: 300, shortestStep: 1 / 240 },
  accurate: { tolerance: 0.02, newtonIterations: 50, linearIterations: 1500, shortestStep: 1 / 960 },
};

/** Numbers that both backends use. The shaders get each as a constant of the same name. */
export const Tuning = {
  /** A linear solve cuts the squared residual by a factor between these two, and aims for a share of the tolerance. */
  TIGHTEST_FORCING: 2e-3,
  LOOSEST_FORCING: 0.05,
  TOLERANCE_SHARE: 0.25,
  /** A first guess this far inside the tolerance is not worth one iteration. */
  NEGLIGIBLE_SHARE: 1e-5,
  /** A longer linear solve is better spent after the next linearisation. */
  LONGEST_LINEAR_SOLVE: 80,
  /** An answer whose squared error is this many times the tolerance may gain energy, so it gets so many budgets. */
  UNSAFE_ERROR: 100,
  UNSAFE_BUDGETS: 4,
  /** A step that has gained energy all the same is halved at most so many times, and then not taken. */
  GUARD_HALVINGS: 6,
  /** A step is taken when the slope at its end is below this share of the descent at its start. */
  SLOPE_SHARE: 0.5,
  BACKTRACKS: 8,
  /** One iteration turns no part of a beam or a shell by more than this many radians. */
  LARGEST_TURN: 0.5,
  /**
   * A spin between so many radians a step is given back the angular momentum that BDF2 loses. A slower one loses next to
   * none. The nodes cannot follow a faster one, so friction would never catch up with it, and would add energy.
   */
  SLOWEST_KEPT_TURN: 0.05,
  FASTEST_KEPT_TURN: 0.7,
  /** The fastest loses less than this share in a step. More would be a spin that something has just stopped. */
  MOST_KEPT_SHARE: 0.2,
  /**
   * A step is itself far out for a body that flaps or is struck, so it is not worth solving closely. Its velocity may be
   * wrong by this share of its agitation, for each m/s² of the tolerance.
   */
  FLUTTER_SHARE: 0.02,
  /**
   * Friction's cap follows the normal force for so many iterations, then less by this factor each, or it could cycle.
   * The sum of a body's caps always follows in full.
   */
  FULL_CAP_UPDATES: 2,
  CAP_DECAY: 0.3,
  /** The share by which the caps may make up for what the last step's missed. A blow misses by more, and only once. */
  CAP_CORRECTION: 0.15,
  BISECTIONS: 8,
  /** Where the tangent is indefinite, dP gains this times |P|·dF, and then that times `SHIFT_GROWTH`. */
  FIRST_SHIFT: 0.25,
  SHIFT_GROWTH: 4,
  /** The coarse matrix is factored again when its terms have changed by this share, or after so many steps. */
  REFACTOR_CHANGE: 0.2,
  REFACTOR_AGE: 8,
  /** A solid's hats overlap each other and the other levels, so each makes this share of its correction. At 1 they overshoot. */
  HAT_SHARE: 0.25,
  /** Added to the diagonal of a coarse matrix, as a share of it, so that f32 can factor it. */
  COARSE_RIDGE: 1e-6,
  /** What a beam or a shell gets if that is too little, as for a steel cable. It slows the softest modes down. */
  LINE_RIDGE: 1e-4,
  /**
   * A body may be knotted for good, and is led back to its shape, when this share of its volume is inside out, or
   * when its mean energy density is this many times λ + 2μ. Stretching it to three times its length gives less.
   * Its energy must be enough to lift its weight, or its load, by its radius. Otherwise it is only pressed down.
   */
  TANGLED_SHARE: 0.2,
  TANGLED_ENERGY: 10,
  /** So is one with a volume ratio below this at any point. Only a solve that ran out of iterations leaves that. */
  TANGLED_VOLUME: -1,
  /**
   * A tetrahedron's corner can snap inside out and stay so, with none of its quadrature points the wiser. So a body whose
   * mean energy density was above this share of μ is looked over for that so many seconds later, when it has sprung back.
   */
  CRUSH_ENERGY: 0.2,
  CRUSH_DELAY: 1,
  /**
   * A first guess that is this many node spacings deep in something fixed is moved back until it is one deep. From
   * there Newton's method descends from no more energy than the body came with, and does not fold the elements.
   */
  DEEPEST_GUESS: 2.5,
  /** A step in which a node would pass this many m/s has failed. */
  MAX_SPEED: 1e5,
  /** The strain that rounding leaves in f32 positions. Its energy is added to the tolerance. */
  STRAIN_NOISE: 3e-7,
  /** A force or impulse at a point spreads this many node spacings beyond the nearest node. */
  POKE_SPACINGS: 4,
  /** Air drags along a face by this share of what it does across it. */
  SKIN_DRAG: 0.02,
  /** An open sheet's triangle is taken to reach this share of its size up and down, as it enters water. */
  FILM_SLOPE: 0.1,
  /** A gas stiffens no further below this share of its rest volume. */
  LEAST_GAS: 0.05,
} as const;
