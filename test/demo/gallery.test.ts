import type { Browser, Page } from "playwright";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import {
  advance,
  centreOf,
  countAfterTour,
  expectDragMovesBody,
  expectDrawnAndMoving,
  openScene,
  visitGallery,
  draw,
} from "./gallery-driver";
import { serveGallery, type Site } from "./site";
import { launchBrowser } from "./visit";

const TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";

let site: Site;
let browser: Browser;
let page: Page;
let problems: string[] = [];

beforeAll(async () => {
  site = await serveGallery({ withInspector: false });
});
afterAll(() => site.close());
afterEach(() => expect(problems.splice(0)).toEqual([]));

async function dropFile(name: string, text: string): Promise<string> {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([file.text], file.name));
      return transfer;
    },
    { name, text },
  );
  await page.dispatchEvent("#canvas", "drop", { dataTransfer });
  return page.locator("#status", { hasText: `${name}:` }).innerText();
}

function bodyNames(): Promise<string[]> {
  return page.evaluate(() => window.gallery.player.stage!.plugin.softBodies.map((body) => body.transformNode.name));
}

// The GPU backend is slow to compile on the software adapter, so the long test has it.
describe("on WebGPU, with the CPU backend", () => {
  beforeAll(async () => {
    browser = await launchBrowser("webgpu");
    ({ page, problems } = await visitGallery(browser, site.url, "cpu", "jellies"));
  });
  afterAll(() => browser.close());

  test("a scene is drawn, moves, and shows its source", async () => {
    expect(await page.isVisible("#notice")).toBe(false);
    await expectDrawnAndMoving(page, 0.2);
    await page.click("#show-source");
    expect(await page.innerText("#source")).toContain("new SoftBody(pudding");
    await page.click("#show-source");
  });

  test("the mouse drags a body", () => expectDragMovesBody(page, "mouse"));

  test("switching scenes leaks nothing", async () => {
    const first = await countAfterTour(page, ["bungee", "ramp"]);
    expect(await countAfterTour(page, ["bungee", "ramp"])).toEqual(first);
  });

  test("a dropped file falls, and its name stays text", async () => {
    const name = `<img src=x onerror="console.error('markup')">.obj`;
    expect(await dropFile(name, TETRAHEDRON)).toContain(name);
    expect(await bodyNames()).toEqual([name]);
    expect(await page.locator("main img").count()).toBe(0);
    const start = await centreOf(page, name);
    await advance(page, 0.2);
    expect((await centreOf(page, name))[1]).toBeLessThan(start[1] - 0.1);
  });

  test("a file that cannot be read says why, and leaves the scene as it was", async () => {
    await openScene(page, "drop");
    expect(await dropFile("cut.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0")).toMatch(/line \d/i);
    expect(await dropFile("flat.obj", "v 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3\n")).toMatch(/thick/);
    expect(await bodyNames()).toEqual(["pudding"]);
  });
});

describe("without WebGPU", () => {
  beforeAll(async () => {
    browser = await launchBrowser("webgl");
    ({ page, problems } = await visitGallery(browser, site.url, "gpu", "ramp"));
  });
  afterAll(() => browser.close());

  test("it runs on WebGL with the CPU backend, and says so", async () => {
    expect(await page.innerText("#notice:visible")).toMatch(/WebGL, solved on the CPU/);
    expect(await page.evaluate(() => window.gallery.player.stage!.plugin.backend)).toBe("cpu");
    await expectDrawnAndMoving(page, 0.5);
  });

  test("frames move time on, less in slow motion, and not while paused", async () => {
    const frameLength = async (): Promise<number> => {
      const time = (): Promise<number> => page.evaluate(() => window.gallery.player.stage!.time);
      const before = await time();
      await draw(page);
      return (await time()) - before;
    };
    await page.evaluate(() => void (window.gallery.player.engine.getDeltaTime = () => 20));
    expect(await frameLength()).toBe(0);
    await page.click("#pause");
    expect(await frameLength()).toBeCloseTo(0.02, 9);
    await page.click("#slow");
    expect(await frameLength()).toBeCloseTo(0.004, 9);
  });
});
