/* global console, document, process, URL */
// npm run bench [-- size meshing cpu gpu]
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright";
import { build, preview, runnerImport } from "vite";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const load = async (path) => (await runnerImport(here(path))).module;
const suites = process.argv.length > 2 ? process.argv.slice(2) : ["size", "meshing", "cpu", "gpu"];

if (suites.includes("size")) {
  const { bundle, RIGID_GAME, SOFT_GAME } = await load("../package/bundle.ts");
  const added = (await bundle(SOFT_GAME)).gzipped - (await bundle(RIGID_GAME)).gzipped;
  console.log(`Soft bodies add ${Math.round(added / 1000)} kB, gzipped, to a game.`);
}

const inPage = suites.filter((suite) => suite !== "size");
if (inPage.length > 0) {
  const outDir = await mkdtemp(join(tmpdir(), "tlfea-bench-"));
  await build({ configFile: here("../../vite.config.ts"), root: here("."), logLevel: "error", build: { outDir } });
  const server = await preview({ configFile: false, build: { outDir }, preview: { host: "127.0.0.1", port: 0 } });
  const options = await (await load("../support/browser-launch.ts")).browserLaunchOptions();
  const args = [...options.args, "--js-flags=--expose-gc", "--enable-precise-memory-info"];
  const browser = await chromium.launch({ ...options, args });
  try {
    const page = await browser.newPage();
    page.on("console", (message) => message.type() !== "log" && console.log(message.text()));
    const failure = new Promise((_, reject) => page.on("pageerror", reject));
    await page.goto(`${server.resolvedUrls.local[0]}?${inPage.map((suite) => `suite=${suite}`).join("&")}`, {
      waitUntil: "commit",
    });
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
