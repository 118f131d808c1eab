/**
 * A heap sways, and a body rocks, far more slowly than it wobbles, so its damping hardly acts on that, and it would take
 * half a minute to fall asleep. So a body that rests on something is made viscous once it is slow. That changes neither
 * its linear momentum nor how far it sags.
 */
import type { Material } from "../../fem/materials/material";
import type { SoftStep } from "../../solver/step";
import { blendOf, type Blend } from "../anatomy/blend";

/** Speeds are of a body's fastest node, in radii a second. In a heap it is slow below this. More deadens a wobble that shows. */
export const HEAP_RATE = 1;
/** A body alone shows a far smaller wobble. */
const LONE_RATE = 0.25;
/** Below this a body is still. One that rests on something looks still below the next, and its time counts by a share. */
const STILL_RATE = 0.004;
const RESTING_RATE = 0.05;
const RESTING_SHARE = 0.5;
/** Its viscosity over its shear modulus, in seconds. This stills a sway of 1 Hz within a second. More slows the last sag. */
const SETTLING_TIME = 0.1;

const settling = /* @__PURE__ */ new WeakMap<Blend, Blend>();

export function settlingBlendOf(blend: Blend): Blend {
  let viscous = settling.get(blend);
  if (!viscous) settling.set(blend, (viscous = blendOf(blend.sources, blend.map, blend.materials.map(thicken))));
  return viscous;
}

/** A sheet's flaps strain it too little for a viscosity, and only its `damping` acts on them. */
function thicken(material: Material): Material {
  return { ...material, viscousMu: Math.max(material.viscousMu, SETTLING_TIME * material.mu), damping: 1 };
}

/** The speed below which the body of a reported step is slow. It is zero if the body touches nothing, not even water. */
export function settlingRateOf(step: SoftStep): number {
  let rate = 0;
  for (const { waterDensity, level } of step.loading.surfaces)
    if (waterDensity > 0 && step.result.min[1] < level) rate = LONE_RATE;
  for (const { soft, results, properties } of step.pairs) {
    if (results[0].count === 0 || properties.modulus === 0 || soft === step) continue;
    if (soft) return HEAP_RATE;
    rate = LONE_RATE;
  }
  return rate;
}

/**
 * The angular damping that the body of a reported step is to have while it settles. A round one may stand on a single
 * point, where no viscosity keeps it from spinning or rocking. It is for the level to take that momentum, and no other body.
 */
export function settlingDragOf({ model, pairs }: SoftStep): number {
  if (model.surface.patches.length === 0) return 0;
  for (const pair of pairs)
    if (!pair.soft && !pair.rigid && pair.results[0].count > 0 && pair.properties.modulus > 0) return 1 / SETTLING_TIME;
  return 0;
}

/** How much a second at some speed counts towards sleep. */
export function stillnessOf(rate: number, isResting: boolean): number {
  if (rate < STILL_RATE) return 1;
  return isResting && rate < RESTING_RATE ? RESTING_SHARE : 0;
}
