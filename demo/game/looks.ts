import type { FruitKind } from "./kinds";

/** How a kind is drawn. Its outline stays near the ball that is simulated. */
export interface Look {
  /** The skin from the stalk down. The middle one is also the juice. */
  readonly colors: readonly [top: string, middle: string, bottom: string];
  readonly markings?: { readonly pattern: "pores" | "streaks" | "net" | "stripes"; readonly color: string };
  /** In radii: the hollow about the stalk, a groove down one side, a point at the bottom, the stalk and each leaf. */
  readonly dimple: number;
  readonly groove?: number;
  readonly tip?: number;
  readonly stalk: number;
  readonly leaves: readonly number[];
  readonly mouth: "smile" | "grin" | "gasp";
}

export const LOOKS: Readonly<Record<FruitKind["name"], Look>> = {
  cherry: {
    colors: ["#f0304f", "#dc1238", "#a50b2e"],
    dimple: 0.2,
    groove: 0.03,
    stalk: 0.85,
    leaves: [],
    mouth: "gasp",
  },
  plum: {
    colors: ["#b070f0", "#8b45d9", "#5d2ba8"],
    dimple: 0.1,
    groove: 0.07,
    stalk: 0.35,
    leaves: [0.65],
    mouth: "smile",
  },
  lime: {
    colors: ["#b7ea45", "#86d42c", "#55b025"],
    markings: { pattern: "pores", color: "#3f8f1c55" },
    dimple: -0.08,
    tip: 0.14,
    stalk: 0.08,
    leaves: [0.6],
    mouth: "grin",
  },
  orange: {
    colors: ["#ffad29", "#ff9214", "#f57209"],
    markings: { pattern: "pores", color: "#d9590066" },
    dimple: 0.06,
    stalk: 0.12,
    leaves: [0.7, 0.5],
    mouth: "smile",
  },
  apple: {
    colors: ["#ffc640", "#f5382c", "#d11f24"],
    markings: { pattern: "streaks", color: "#ffd75e38" },
    dimple: 0.26,
    tip: -0.14,
    stalk: 0.48,
    leaves: [0.65],
    mouth: "grin",
  },
  peach: {
    colors: ["#ffd9a0", "#ffa890", "#ff6f8b"],
    dimple: 0.14,
    groove: 0.08,
    tip: 0.08,
    stalk: 0.2,
    leaves: [0.65, 0.55],
    mouth: "smile",
  },
  melon: {
    colors: ["#f7e878", "#f2d544", "#dcb62e"],
    markings: { pattern: "net", color: "#fffbe0b0" },
    dimple: 0.04,
    stalk: 0.22,
    leaves: [],
    mouth: "gasp",
  },
  watermelon: {
    colors: ["#7ed957", "#52c24a", "#3aa544"],
    markings: { pattern: "stripes", color: "#17642f" },
    dimple: 0.04,
    stalk: 0.25,
    leaves: [0.35],
    mouth: "grin",
  },
};
