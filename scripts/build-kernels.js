// Compiles the AssemblyScript entry that it is given, and prints the WebAssembly in base 64.
// An import of `wasm/shared` gets what the TypeScript module `shared.ts` beside that folder exports.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { sharedSource } from "./shared-source.js";

/** The small helpers are inlined, and the stages of a kernel are not, which V8 then gives better registers. */
const INLINE_SIZE = 70;

const entry = resolve(process.argv[2]);
const hashOf = (text) => createHash("sha256").update(text).digest("hex");
const cachePath = join(import.meta.dirname, "../node_modules/.cache/kernels", hashOf(entry));
/** The hash of each file that the build has read. */
const inputs = {};

function read(path) {
  if (!existsSync(path)) return null;
  const text = readFileSync(path, "utf8");
  inputs[path] = hashOf(text);
  return text;
}

async function readSource(name, folder) {
  const path = resolve(folder, name);
  if (basename(path) !== "shared.ts" || basename(dirname(path)) !== "wasm") return read(path);
  const { runnerImport } = await import("vite");
  const host = resolve(path, "../../shared.ts");
  const { module, dependencies } = await runnerImport(host, { configFile: false, logLevel: "silent" });
  for (const dependency of [host, ...dependencies]) read(dependency);
  return sharedSource(module);
}

async function build() {
  const { main } = await import("assemblyscript/asc");
  const { default: binaryen } = await import("assemblyscript/binaryen");
  for (const tool of [import.meta.filename, "shared-source.js", "../package-lock.json"])
    read(resolve(import.meta.dirname, tool));
  let binary;
  // Names make a profile readable, and the download larger.
  const keepsNames = Boolean(process.env.KERNEL_NAMES);
  const options = ["--baseDir", dirname(entry), "--outFile", "out.wasm", "--enable", "simd", "--noAssert"];
  options.push(
    "--runtime",
    "minimal",
    "--use",
    "abort=",
    "--disableWarning",
    "112",
    ...(keepsNames ? ["--debug"] : []),
  );
  const { error, stderr } = await main([basename(entry), ...options], {
    readFile: readSource,
    writeFile: (_, contents) => (binary = contents),
  });
  if (error) throw new Error(String(stderr));

  const module = binaryen.readBinary(binary);
  const { SIMD128, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt } = binaryen.Features;
  module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setLowMemoryUnused(false);
  binaryen.setDebugInfo(keepsNames);
  binaryen.setOneCallerInlineMaxSize(0);
  binaryen.setAlwaysInlineMaxSize(INLINE_SIZE);
  module.optimize();
  return Buffer.from(module.emitBinary()).toString("base64");
}

/** Every run of the tests would otherwise wait some seconds for the compiler. */
async function buildOnce() {
  const cached = !process.env.KERNEL_NAMES && existsSync(cachePath) && JSON.parse(readFileSync(cachePath, "utf8"));
  const isCurrent = ([path, hash]) => existsSync(path) && hashOf(readFileSync(path, "utf8")) === hash;
  if (cached && Object.entries(cached.inputs).every(isCurrent)) return cached.base64;
  const base64 = await build();
  if (process.env.KERNEL_NAMES) return base64;
  mkdirSync(dirname(cachePath), { recursive: true });
  writeFileSync(cachePath + process.pid, JSON.stringify({ inputs, base64 }));
  renameSync(cachePath + process.pid, cachePath);
  return base64;
}

process.stdout.write(await buildOnce(), () => process.exit());
