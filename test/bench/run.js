/* global console, document, process, URL */
// npm run bench [-- size meshing overhead scaling heap cantilevers cubes large]. The last takes long, and runs only if named.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright";
import { build, preview, runnerImport } from "vite";

const OWN = ["meshing", "overhead", "scaling", "heap", "large"];
const WITH_PEERS = ["cantilevers", "cubes"];
const ALL = ["size", ...OWN, ...WITH_PEERS];
/** An isolated page has a clock of 5 µs, and any other one of 100. */
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const load = async (path) => (await runnerImport(here(path))).module;
const suites = process.argv.length > 2 ? process.argv.slice(2) : ALL.filter((suite) => suite !== "large");
const unknown = suites.find((suite) => !ALL.includes(suite));
if (unknown) throw new Error(`There is no suite "${unknown}". Use ${ALL.join(", ")}.`);

if (suites.includes("size")) {
  const { bundle, RIGID_GAME, SOFT_GAME } = await load("../package/bundle.ts");
  const [rigid, soft] = [await bundle(RIGID_GAME), await bundle(SOFT_GAME)];
  const [added, atStart] = ["gzipped", "gzippedAtStart"].map((size) => Math.round((soft[size] - rigid[size]) / 1000));
  console.log(`Soft bodies add ${added} kB, gzipped, to a game. It loads ${atStart} kB of that at its start.`);
}
await runPage(".", OWN);
if (WITH_PEERS.some((suite) => suites.includes(suite)) && !existsSync(here("peers/node_modules")))
  execSync("npm ci", { cwd: here("peers"), stdio: "inherit" });
await runPage("peers", WITH_PEERS);

async function runPage(folder, offered) {
  const query = suites.flatMap((suite) => (offered.includes(suite) ? `suite=${suite}` : [])).join("&");
  if (!query) return;
  const outDir = await mkdtemp(join(tmpdir(), "tlfea-bench-"));

  await build({
    configFile: here("../../vite.config.ts"),
    mode: "bench",
    root: here(folder),
    logLevel: "error",
    build: { outDir },
  });
  const server = await preview({
    configFile: false,
    build: { outDir },
    preview: { host: "127.0.0.1", port: 0, headers: ISOLATION },
  });
  const options = await (await load("../support/browser-launch.ts")).browserLaunchOptions();
  const args = [...options.args, "--js-flags=--expose-gc", "--enable-precise-memory-info"];
  const browser = await chromium.launch({ ...options, args });
  try {
    const page = await browser.newPage();
    page.on("console", (message) => message.type() !== "log" && console.log(message.text()));
    const failure = new Promise((_, reject) => page.on("pageerror", reject));
    await page.goto(`${server.resolvedUrls.local[0]}?${query}`, { waitUntil: "commit" });
    await Promise.race([
      failure,
      page.waitForFunction(() => document.title === "done", null, { timeout: 0, polling: 500 }),
    ]);
  } finally {
    await browser.close();
    await server.close();
    await rm(outDir, { recursive: true });
  }
}
