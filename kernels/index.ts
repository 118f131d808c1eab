export { prolong, restrict } from "./coarse";
export { addBlocks, factorDense, solveDense } from "./dense";
export { findStresses, findTerms, setMaterial } from "./materials";
export { applyMatrices, narrowField, narrowMatrices, sumProducts, widenField } from "./nodes";
export { differentiateField, integrateStress, multiplySparse } from "./points";
export { addStiffness, multiplyMass } from "./solid";

/** The memory from here on is the host's to hand out. */
export function firstFreeByte(): usize {
  return __heap_base;
}
