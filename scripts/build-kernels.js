// Compiles the AssemblyScript entry that it is given, and prints the WebAssembly in base 64.
import { basename, dirname } from "node:path";
import { main } from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

/** The small helpers are inlined, and the stages of a kernel are not, which V8 then gives better registers. */
const INLINE_SIZE = 70;

let binary;
const entry = process.argv[2];
const options = ["--baseDir", dirname(entry), "--outFile", "out.wasm", "--enable", "simd", "--runtime", "stub"];
const { error, stderr } = await main([basename(entry), ...options], {
  writeFile: (_, contents) => (binary = contents),
});
if (error) throw new Error(String(stderr));

const module = binaryen.readBinary(binary);
module.setFeatures(binaryen.Features.SIMD128 | binaryen.Features.BulkMemory | binaryen.Features.SignExt);
binaryen.setOptimizeLevel(3);
binaryen.setShrinkLevel(0);
binaryen.setOneCallerInlineMaxSize(0);
binaryen.setAlwaysInlineMaxSize(INLINE_SIZE);
module.optimize();
process.stdout.write(Buffer.from(module.emitBinary()).toString("base64"), () => process.exit());
