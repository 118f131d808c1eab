/** What runs in the worker. The build bundles it to a string. */
import { modelOf } from "../../fem/materials/custom";
import type { SoftMaterialLaw } from "../../fem/materials/model";
import type { Handler } from "../../worker/spawn";
import { sampleLaw, type LawSources } from "./law-transfer";
import { WasmSolver, type HostLaw } from "./wasm-solver";

export type Request =
  | { readonly module: WebAssembly.Module }
  | { readonly law: number; readonly sources: LawSources; readonly constants: Float64Array }
  | { readonly memoryOf: number }
  | { readonly message: ArrayBuffer; readonly length: number };

const laws: HostLaw[] = [];
let solver: WasmSolver;

/** A method's text is no expression by itself. */
function revive(source: string): unknown {
  try {
    return new Function(`return (${source});`)();
  } catch {
    return Object.values(new Function(`return { ${source} };`)() as object)[0];
  }
}

const handle: Handler<Request, ArrayBufferLike | undefined> = (request) => {
  if ("message" in request) {
    solver.run(new Float64Array(request.message), request.length);
    return { reply: request.message, transfer: [request.message] };
  }
  if ("memoryOf" in request) {
    const { buffer } = solver.memoryOf(request.memoryOf);
    return { reply: buffer, transfer: [buffer] };
  }
  if ("module" in request) {
    solver = new WasmSolver(request.module, laws).makeRoom();
    return { reply: undefined };
  }
  const law = Object.fromEntries(Object.entries(request.sources).map(([name, source]) => [name, revive(source)]));
  laws[request.law] = modelOf("", law as unknown as SoftMaterialLaw, 0);
  return { reply: sampleLaw(laws[request.law], request.constants).buffer };
};

export default handle;
