import { hashOf } from "../../math/hash";
import { compileWasm } from "../../math/wasm-module";
import base64 from "./wasm/index.ts?kernels";

let compiled: WebAssembly.Module | undefined;
let format: string | undefined;

/** Compiled once, for every scene and for the workers too. */
export function solverModule(): WebAssembly.Module {
  return (compiled ??= compileWasm(base64));
}

/** Of a `SolverMemory`. Any change to the solver may change what the bytes mean. */
export function memoryFormat(): string {
  return (format ??= `wasm ${hashOf(base64)}`);
}
