import { build } from "vite";
import { buildKernels } from "./kernels-plugin.js";

const SUFFIX = "?handler";

/**
 * A Vite plugin, by which `entry.ts?handler` imports as the source that `spawnWorker` takes: one expression, whose
 * value is the entry's default export. No bundler of a game then has a worker to find.
 */
export function bundleHandlers() {
  return {
    name: "bundle-handlers",
    enforce: "pre",
    async load(id) {
      if (!id.endsWith(SUFFIX)) return undefined;
      const entry = id.slice(0, -SUFFIX.length);
      const [{ output }] = await build({
        configFile: false,
        publicDir: false,
        logLevel: "error",
        plugins: [buildKernels()],
        build: { write: false, target: "es2022", lib: { entry, formats: ["iife"], name: "handler" } },
      });
      const [{ code, moduleIds }] = output;
      const stray = moduleIds.find((module) => module.includes("@babylonjs"));
      if (stray) this.error(`${entry} imports ${stray}, but a worker must do without Babylon.`);
      for (const module of moduleIds) if (module.endsWith(".ts")) this.addWatchFile(module);
      const source = `(() => {${code}\nreturn handler;})()`;
      return { code: `export default ${JSON.stringify(source)};`, map: { mappings: "" }, moduleType: "js" };
    },
  };
}
