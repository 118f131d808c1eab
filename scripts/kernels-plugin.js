import { execFileSync } from "node:child_process";
import { join } from "node:path";

const built = new Map();

/** A Vite plugin, by which an AssemblyScript entry, `wasm/index.ts?kernels`, imports as WebAssembly in base 64. */
export function buildKernels() {
  return {
    name: "build-kernels",
    enforce: "pre",
    load(id) {
      if (!id.endsWith("?kernels")) return undefined;
      if (!built.has(id)) {
        const command = [join(import.meta.dirname, "build-kernels.js"), id.replace("?kernels", "")];
        built.set(id, execFileSync(process.execPath, command, { encoding: "utf8" }));
      }
      return { code: `export default "${built.get(id)}";`, moduleType: "js" };
    },
  };
}
