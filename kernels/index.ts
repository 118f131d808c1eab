export { prolong, restrict } from "./coarse";
export { differentiateField, integrateStress } from "./points";
export { addStiffness, multiplyMass } from "./solid";

/** The memory from here on is the host's to hand out. */
export function firstFreeByte(): usize {
  return __heap_base;
}
