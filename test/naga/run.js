/* global console, process, URL */
// node test/naga/run.js: has naga, which translates WGSL for Firefox, validate every shader.
// Deno's WebGPU is built on it. It needs `deno` on the PATH, and a GPU or a software Vulkan driver such as lavapipe.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { runnerImport } from "vite";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
// Babylon's imports have no extensions, so Vite has to resolve them.
const { module } = await runnerImport(here("variants.ts"), {
  environments: { inline: { resolve: { external: [], noExternal: true } } },
});
const { status, error } = spawnSync("deno", ["run", "--no-config", "--unstable-webgpu", here("validate.js")], {
  input: JSON.stringify(module.shaderVariants()),
  stdio: ["pipe", "inherit", "inherit"],
  env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" },
});
if (error) console.error(`Deno did not run (${error.message}). Install it, as .ci/run does.`);
process.exit(status ?? 1);
