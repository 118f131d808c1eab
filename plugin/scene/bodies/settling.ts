/**
 * A heap sways far more slowly than any of its bodies wobbles, so their damping hardly acts on it, and it would take
 * half a minute to fall asleep. So a body in a heap is made viscous once it is slow. That changes neither its momentum
 * nor where it comes to rest.
 */
import type { Material } from "../../fem/materials/material";
import type { SoftStep } from "../../solver/step";

/** A body is slow when its fastest node covers less than so many radii a second. More deadens a wobble that shows. */
export const SETTLING_RATE = 1;
/** Its viscosity over its shear modulus, in seconds. This stills a sway of 1 Hz within a second. More slows the last sag. */
const SETTLING_TIME = 0.1;

const settling = /* @__PURE__ */ new WeakMap<Material, Material>();

export function settlingMaterialOf(material: Material): Material {
  let viscous = settling.get(material);
  if (!viscous) {
    viscous = { ...material, viscousMu: Math.max(material.viscousMu, SETTLING_TIME * material.mu) };
    settling.set(material, viscous);
  }
  return viscous;
}

/** Of a step that has been reported. */
export function touchesAnotherSoftBody(step: SoftStep): boolean {
  for (const { soft, result } of step.pairs) if (soft && soft !== step && result.count > 0) return true;
  return false;
}
