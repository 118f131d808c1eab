import { SoftMaterial } from "babylon-tlfea";

export const HOSTILE_NAMES = [
  `<img src=x onerror="document.title='ran'">`,
  `"}); throw new Error('ran'); //`,
  "</script>`${1}`\\\n\u2028",
];

export function evaluateMaterial(code: string): SoftMaterial {
  return new Function("SoftMaterial", `return ${code}`)(SoftMaterial);
}
