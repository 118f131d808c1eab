import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import type { Scene } from "@babylonjs/core/scene";
import type { SoftBodyPlugin } from "babylon-tlfea";
import type { Page } from "playwright";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser, photograph, shareChanged, watchedPage } from "../demo/visit";
import { ROOT, snippetsOf } from "./markdown";
import { octahedronGlb } from "./model";

declare global {
  interface Window {
    example: { scene: Scene; plugin: SoftBodyPlugin };
  }
}

/** Follows an example's own code, and hands its scene to the test before the first frame. */
const PROBE = `
  engine.stopRenderLoop();
  Object.assign(window, { example: { scene, plugin: scene.getPhysicsEngine()!.getPhysicsPlugin() } });`;

const README_FILES = new Map(
  snippetsOf("README.md").flatMap(({ fileName, code }) => (fileName ? [[fileName, code]] : [])),
);
const workspace = mkdtempSync(join(tmpdir(), "tlfea-install-"));
const repository = join(workspace, "repository");

/** Runs a command as a user's shell would: without the variables that npm and Vitest have set. */
async function run(folder: string, command: string, ...parameters: string[]): Promise<string> {
  const isInherited = ([name]: [string, unknown]): boolean =>
    !/^(npm_(package|lifecycle|config_local)|NODE_ENV|VITEST)/.test(name);
  const env = Object.fromEntries(Object.entries(process.env).filter(isInherited));
  return (await promisify(execFile)(command, parameters, { cwd: folder, env, maxBuffer: Infinity })).stdout;
}

function installedVersion(name: string): string {
  return `${name}@${JSON.parse(readFileSync(join(ROOT, "node_modules", name, "package.json"), "utf8")).version}`;
}

beforeAll(async () => {
  const files = (await run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")).split("\0");
  for (const file of files) if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
  await run(repository, "git", "init");
  await run(repository, "git", "add", ".");
  await run(repository, "git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid", "commit", "-m", "Copy");
});
afterAll(() => rmSync(workspace, { recursive: true }));

const SOURCES = {
  async tarball(): Promise<string> {
    symlinkSync(join(ROOT, "node_modules"), join(repository, "node_modules"), "junction");
    return join(repository, (await run(repository, "npm", "pack")).trim().split("\n").at(-1)!);
  },
  git: async (): Promise<string> => `git+${pathToFileURL(repository)}`,
};

/** Serves the project with its own Vite, and opens it on WebGPU with `main` as its code. */
async function withExample(project: string, main: string, check: (page: Page) => Promise<void>): Promise<void> {
  writeFileSync(join(project, "main.ts"), main + PROBE);
  const vitePath = createRequire(join(project, "package.json")).resolve("vite");
  const vite = (await import(pathToFileURL(vitePath).href)) as typeof import("vite");
  // With the last example's cache, Vite would find this one's imports late, and reload the page.
  const config = { root: project, server: { host: "127.0.0.1" }, optimizeDeps: { force: true } };
  const server = await (await vite.createServer(config)).listen();
  const browser = await launchBrowser("webgpu");
  try {
    const url = server.resolvedUrls!.local[0];
    const { page, problems } = await watchedPage(browser, url);
    await page.goto(url);
    await expect
      .poll(async () => problems.length > 0 || page.evaluate(() => "example" in window), { timeout: 300_000 })
      .toBe(true);
    expect(problems).toEqual([]);
    await check(page);
    expect(await page.evaluate(() => window.example.plugin.backend)).toBe("gpu");
    expect(problems).toEqual([]);
  } finally {
    await browser.close();
    await server.close();
  }
}

/** Steps, draws one ordinary frame, and measures each soft body. */
function play(page: Page, steps: number): Promise<{ height: number; strainEnergy: number; minJacobian: number }[]> {
  return page.evaluate(async (count) => {
    const { scene, plugin } = window.example;
    await plugin.whenReadyAsync();
    await scene.whenReadyAsync();
    for (let step = 0; step < count; step++) await plugin.stepAsync(1 / 60);
    await new Promise(requestAnimationFrame);
    scene.getEngine().beginFrame();
    scene.render();
    scene.getEngine().endFrame();
    const snapshots = await Promise.all(plugin.softBodies.map((body) => body.readAsync()));
    return snapshots.map((state) => ({
      height: state.centerOfMass.y,
      strainEnergy: state.elasticEnergy,
      minJacobian: state.minJacobian,
    }));
  }, steps);
}

describe.each(["tarball", "git"] as const)("a new Vite project, with the library from %s", (source) => {
  const project = join(workspace, source);

  beforeAll(async () => {
    mkdirSync(join(project, "public"), { recursive: true });
    writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
    for (const [name, code] of README_FILES) writeFileSync(join(project, name), code);
    const packages = ["vite", "@babylonjs/core", "@babylonjs/havok", "@babylonjs/loaders"].map(installedVersion);
    await run(project, "npm", "install", "--prefer-offline", "--no-audit", ...packages, await SOURCES[source]());
  });

  test("type-checks the README's first example", async () => {
    const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
    const flags = "--noEmit --strict --skipLibCheck --target es2022 --module esnext --moduleResolution bundler";
    await run(project, process.execPath, tsc, ...flags.split(" "), "main.ts");
  });

  test("runs it: the ball is drawn, falls, and squashes on the ground", () =>
    withExample(project, README_FILES.get("main.ts")!, async (page) => {
      const [start] = await play(page, 0);
      const before = await photograph(page);
      const [landed] = await play(page, 30);
      expect(start.height).toBeGreaterThan(1.4);
      expect(landed.height).toBeLessThan(0.45);
      expect(landed.height).toBeGreaterThan(0.1);
      expect(landed.strainEnergy).toBeGreaterThan(10);
      expect(await shareChanged(page, before, await photograph(page))).toBeGreaterThan(0.002);
    }));

  if (source === "tarball") {
    test("runs the guide's glTF example: one model lands, and one hangs from a Havok body", async () => {
      const { code } = snippetsOf("docs/getting-started.md").find((snippet) => snippet.code.includes("model.glb"))!;
      expect(code.trim().split("\n").length).toBeLessThan(25);
      writeFileSync(join(project, "public/model.glb"), octahedronGlb());
      const main = README_FILES.get("main.ts")!.replace(/^const ball[^]*?\n\n/m, code);
      await withExample(project, main, async (page) => {
        const [dropped, hung] = await play(page, 60);
        expect(dropped.height).toBeGreaterThan(0.1);
        expect(dropped.height).toBeLessThan(0.8);
        expect(hung.height).toBeGreaterThan(1);
        expect(Math.min(dropped.minJacobian, hung.minJacobian)).toBeGreaterThan(0);
      });
    });
  }
});
