import { dirname, relative } from "node:path";

/** Functions up to this size are inlined. A call that passes SIMD values costs more than most of them do. */
const INLINE_SIZE = 70;
const builds = new Map();

async function compile(path) {
  const { main } = await import("assemblyscript/asc");
  const { default: binaryen } = await import("assemblyscript/binaryen");
  let binary;
  const options = ["--baseDir", dirname(path), "--outFile", "out.wasm", "--enable", "simd", "--runtime", "stub"];
  const { error, stderr } = await main([relative(dirname(path), path), ...options], {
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
  return Buffer.from(module.emitBinary()).toString("base64");
}

/** A Vite plugin: `import bytes from "x.ts?kernels"` gives that AssemblyScript as WebAssembly, in base 64. */
export function buildKernels() {
  return {
    name: "build-kernels",
    enforce: "pre",
    async load(id) {
      if (!id.endsWith("?kernels")) return undefined;
      if (!builds.has(id)) builds.set(id, compile(id.replace("?kernels", "")));
      return { code: `export default "${await builds.get(id)}";`, moduleType: "js" };
    },
  };
}
