import { execFileSync } from "node:child_process";
import { dirname, join } from "node:path";

let base64;

/** A Vite plugin, by which `kernels/index.ts?kernels` imports as WebAssembly, in base 64. */
export function buildKernels() {
  return {
    name: "build-kernels",
    enforce: "pre",
    load(id) {
      if (!id.endsWith("?kernels")) return undefined;
      base64 ??= execFileSync(process.execPath, [join(dirname(id), "../scripts/build-kernels.js")], {
        encoding: "utf8",
      });
      return { code: `export default "${base64}";`, moduleType: "js" };
    },
  };
}
