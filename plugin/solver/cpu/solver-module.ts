import { compileWasm } from "../../math/wasm-module";
import base64 from "./wasm/index.ts?kernels";

let compiled: WebAssembly.Module | undefined;

/** Compiled once, for every scene and for the workers too. */
export function solverModule(): WebAssembly.Module {
  return (compiled ??= compileWasm(base64));
}
