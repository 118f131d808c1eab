// Compiles kernels/index.ts, which is AssemblyScript, and prints the WebAssembly in base 64.
import { fileURLToPath } from "node:url";
import { main } from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

/** The small helpers are inlined, and the stages of a kernel are not, which V8 then gives better registers. */
const INLINE_SIZE = 70;

let binary;
const folder = fileURLToPath(import.meta.resolve("../kernels"));
const options = ["--baseDir", folder, "--outFile", "out.wasm", "--enable", "simd", "--runtime", "stub"];
const { error, stderr } = await main(["index.ts", ...options], { writeFile: (_, contents) => (binary = contents) });
if (error) throw new Error(String(stderr));

const module = binaryen.readBinary(binary);
module.setFeatures(binaryen.Features.SIMD128 | binaryen.Features.BulkMemory | binaryen.Features.SignExt);
binaryen.setOptimizeLevel(3);
binaryen.setShrinkLevel(0);
binaryen.setOneCallerInlineMaxSize(0);
binaryen.setAlwaysInlineMaxSize(INLINE_SIZE);
module.optimize();
process.stdout.write(Buffer.from(module.emitBinary()).toString("base64"), () => process.exit());
