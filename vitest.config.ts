import { playwright } from "@vitest/browser-playwright";
import { defineConfig } from "vitest/config";
import { bundleHandlers } from "./scripts/handlers-plugin.js";
import { buildKernels } from "./scripts/kernels-plugin.js";
import { browserLaunchOptions } from "./test/support/browser-launch.ts";
import { LIBRARY_ALIAS } from "./vite.config.ts";

const MINUTE = 60_000;
const SPECIAL_RUNS = ["long", "validation"];
/** The Inspector loads these only when they are opened. */
const EDITORS = ["gui", "node", "node-geometry", "node-particle", "node-render-graph"].map(
  (name) => `@babylonjs/${name}-editor`,
);

/**
 * `x.test.ts` runs in Node, `x.gpu.test.ts` in a browser on WebGPU, and `x.both.test.ts` in both.
 * With `.long` or `.validation` before those endings, a file runs only under `npm run test:long` or `npm run validate`.
 * The Inspector patches Babylon and takes over the page, so its browser tests have a project of their own.
 */
export default defineConfig(async ({ mode }) => {
  const long = SPECIAL_RUNS.includes(mode);
  const stem = long ? `test/**/*.${mode}` : "test/**/*";
  const otherLength = long ? [] : SPECIAL_RUNS.map((run) => `**/*.${run}.*`);
  // A software adapter takes its time to compile and run the solver.
  const timeout = (long ? 30 : 5) * MINUTE;
  const common = { testTimeout: timeout, hookTimeout: timeout };
  const launchOptions = await browserLaunchOptions();
  const browser = { enabled: true, headless: true, screenshotFailures: false, connectTimeout: 3 * MINUTE };

  return {
    test: {
      projects: [
        {
          plugins: [buildKernels(), bundleHandlers()],
          resolve: { alias: LIBRARY_ALIAS },
          test: {
            ...common,
            name: "node",
            // The default leaves a core idle.
            maxWorkers: "100%",
            include: [`${stem}.test.ts`, `${stem}.both.test.ts`],
            exclude: [...otherLength, "**/*.gpu.test.ts"],
          },
        },
        {
          plugins: [buildKernels(), bundleHandlers()],
          resolve: { alias: LIBRARY_ALIAS },
          // Served as they are, Babylon's modules are never re-bundled, which would reload the page in mid-run.
          optimizeDeps: {
            noDiscovery: true,
            include: ["fast-check"],
            exclude: ["@babylonjs/core", "@babylonjs/havok", "@babylonjs/loaders"],
          },
          test: {
            ...common,
            include: [`${stem}.gpu.test.ts`, `${stem}.both.test.ts`],
            exclude: [...otherLength, "test/inspector/**"],
            setupFiles: ["test/support/fail-on-gpu-error.ts"],
            // One page and one engine for all files, so that each shader is compiled once.
            isolate: false,
            fileParallelism: false,
            sequence: { groupOrder: 1 },
            browser: {
              ...browser,
              provider: playwright({ launchOptions }),
              instances: [{ browser: "chromium" as const, name: "gpu" }],
            },
          },
        },
        {
          plugins: [buildKernels(), bundleHandlers()],
          resolve: { alias: LIBRARY_ALIAS },
          oxc: { jsx: { development: false } },
          optimizeDeps: {
            include: ["react/jsx-runtime"],
            exclude: ["@babylonjs/havok", ...EDITORS],
            rolldownOptions: {
              // Under "test", Fluent replaces ResizeObserver with a stub, and the scene explorer then stays empty.
              transform: { define: { "process.env.NODE_ENV": '"production"' } },
              output: { sourcemapExcludeSources: true },
            },
          },
          test: {
            ...common,
            name: "inspector-page",
            include: [`${stem.replace("test/", "test/inspector/")}.gpu.test.ts`],
            exclude: otherLength,
            setupFiles: ["test/support/fail-on-gpu-error.ts"],
            sequence: { groupOrder: 2 },
            browser: {
              ...browser,
              viewport: { width: 1280, height: 720 },
              provider: playwright({
                launchOptions,
                contextOptions: { permissions: ["clipboard-read", "clipboard-write"] },
              }),
              instances: [{ browser: "chromium" as const, name: "inspector" }],
            },
          },
        },
      ],
    },
  };
});
