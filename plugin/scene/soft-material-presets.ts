import type { SoftMaterialOptions } from "./soft-material-options";

/** Handbook stiffness and density. Poisson's ratio stops short of the real 0.499, which costs time and looks alike. */
export const PRESETS = {
  Jelly: { youngModulus: 4e4, poissonRatio: 0.45, density: 1050, damping: 0.1, friction: 0.6 },
  Rubber: { mu10: 2.8e5, mu01: 7e4, poissonRatio: 0.48, density: 1100, damping: 0.03, friction: 0.9, restitution: 0.8 },
  Silicone: { youngModulus: 2.5e5, poissonRatio: 0.47, density: 1070, damping: 0.12, friction: 0.8, restitution: 0.4 },
  Foam: { youngModulus: 2.5e4, poissonRatio: 0.1, density: 40, damping: 0.2, friction: 0.7 },
  Flesh: { youngModulus: 6e4, poissonRatio: 0.47, density: 1060, damping: 0.35, friction: 0.6 },
  Dough: { youngModulus: 3e4, poissonRatio: 0.45, density: 1150, damping: 1, friction: 0.9 },
  Plastic: {
    model: "svk",
    youngModulus: 1.5e9,
    poissonRatio: 0.42,
    density: 905,
    damping: 0.005,
    friction: 0.3,
    restitution: 0.5,
  },
} as const satisfies Record<string, SoftMaterialOptions>;
