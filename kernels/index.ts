export { prolong, restrict } from "./coarse";
export { addBlocks, factorDense, solveDense } from "./dense";
export { addLinePoint, factorLines, solveLines } from "./lines";
export { findStresses, findTerms, setMaterial } from "./materials";
export { applyMatrices, narrowField, sumProducts, widenField } from "./nodes";
export { orientNodes, surveyElements } from "./orient";
export { differentiateField, integrateStress, multiplySparse } from "./points";
export { addStiffness, multiplyMass } from "./solid";

/** The memory from here on is the host's to hand out. */
export function firstFreeByte(): usize {
  return __heap_base;
}
