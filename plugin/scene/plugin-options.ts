import type { HavokPluginParameters } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import { checkChoice, checkOptionNames, checkPositive, SoftBodyError } from "../errors";
import type { Integrator } from "../solver/integrator";
import type { Quality } from "../solver/settings";

export interface SoftBodyPluginOptions extends HavokPluginParameters {
  /**
   * `"auto"`, the default, takes the GPU wherever the engine has compute shaders, and else the CPU. `"worker"` runs the
   * CPU solver off the main thread, and reports a frame late as the GPU does.
   */
  readonly backend?: "auto" | "gpu" | "cpu" | "worker";
  /** `"bdf2"`, the default, keeps a wobble alive. `"backward-euler"` is the paper's, and damps it within a few cycles. */
  readonly integrator?: Integrator;
  /** How closely each step is solved. It changes the cost, and not the stiffness. `"balanced"` by default. */
  readonly quality?: Quality;
  /** Scales the Hertz–Mindlin law, where 1 is the paper's. Less lets bodies sink in, and more slows the solve. */
  readonly contactStiffness?: number;
  /** Whether bodies at rest stop being solved. On by default. */
  readonly sleeping?: boolean;
  /** Whether Babylon's physics queries and `PhysicsHelper` see soft bodies. Off by default. */
  readonly queriesHitSoftBodies?: boolean;
}

const DEFAULTS = {
  backend: "auto",
  integrator: "bdf2",
  quality: "balanced",
  contactStiffness: 30,
  sleeping: true,
  queriesHitSoftBodies: false,
} as const;
const HAVOK_OPTIONS: readonly (keyof HavokPluginParameters)[] = [
  "maxQueryCollectorHits",
  "disableWorldRegions",
  "floatingOriginWorldRadius",
];

export type PluginSettings = {
  -readonly [Name in keyof typeof DEFAULTS]-?: Exclude<SoftBodyPluginOptions[Name], undefined>;
};

export function checkQuality(quality: unknown): Quality {
  return checkChoice("quality", quality, ["fast", "balanced", "accurate"]);
}

export function checkSwitch(name: string, value: unknown): boolean {
  if (typeof value === "boolean") return value;
  throw new SoftBodyError(`${name} is ${String(value)}, but it must be true or false.`);
}

export function settingsOf(options: SoftBodyPluginOptions): PluginSettings {
  checkOptionNames("SoftBodyPlugin", options, [...Object.keys(DEFAULTS), ...HAVOK_OPTIONS]);
  return {
    backend: checkChoice("backend", options.backend ?? DEFAULTS.backend, ["auto", "gpu", "cpu", "worker"]),
    integrator: checkChoice("integrator", options.integrator ?? DEFAULTS.integrator, ["bdf2", "backward-euler"]),
    quality: checkQuality(options.quality ?? DEFAULTS.quality),
    contactStiffness: checkPositive(
      "contactStiffness",
      options.contactStiffness ?? DEFAULTS.contactStiffness,
      "a factor",
    ),
    sleeping: options.sleeping ?? DEFAULTS.sleeping,
    queriesHitSoftBodies: checkSwitch(
      "queriesHitSoftBodies",
      options.queriesHitSoftBodies ?? DEFAULTS.queriesHitSoftBodies,
    ),
  };
}
