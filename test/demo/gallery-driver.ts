import type { Browser, Page } from "playwright";
import { expect } from "vitest";
import { photograph, shareChanged, watchedPage, type Visit } from "./visit";

interface Census {
  readonly liveGpuObjects: Set<object>;
  readonly scenes: WeakRef<object>[];
}

declare global {
  interface Window {
    census: Census;
  }
}

/** Opens the gallery paused, with its frames left to `draw`, so that the software adapter does no idle work. */
export async function visitGallery(browser: Browser, url: string, backend: string, scene: string): Promise<Visit> {
  const visit = await watchedPage(browser, url);
  await visit.page.addInitScript(startCensus);
  await visit.page.goto(`${url}?paused&backend=${backend}#${scene}`);
  await visit.page.waitForFunction(() => window.gallery);
  await visit.page.evaluate(() => {
    window.gallery.player.engine.stopRenderLoop();
    return window.gallery.opened;
  });
  return visit;
}

/** Notes the buffers and textures that the real device makes, until they are destroyed. */
function startCensus(): void {
  const census: Census = (window.census = { liveGpuObjects: new Set(), scenes: [] });
  if (!("GPUDevice" in window)) return;
  type Maker = (descriptor: unknown) => { destroy(): void };
  const device = (window.GPUDevice as unknown as { prototype: Record<string, Maker> }).prototype;
  for (const name of ["createBuffer", "createTexture"]) {
    const create = device[name];
    device[name] = function (descriptor) {
      const made = create.call(this, descriptor);
      const destroy = made.destroy.bind(made);
      made.destroy = () => (census.liveGpuObjects.delete(made), destroy());
      census.liveGpuObjects.add(made);
      return made;
    };
  }
}

/** Opens a scene afresh, as a user would. */
export async function openScene(page: Page, id: string): Promise<void> {
  await page.evaluate(() => void window.census.scenes.push(new WeakRef(window.gallery.player.stage!.scene)));
  await page.click(page.url().endsWith(`#${id}`) ? "#reset" : `a[href="#${id}"]`);
  await page.waitForSelector(`a[href="#${id}"][aria-current]`);
  await page.evaluate(() => window.gallery.opened);
}

export function draw(page: Page): Promise<void> {
  return page.evaluate(async () => {
    const { player } = window.gallery;
    await player.stage!.scene.whenReadyAsync();
    await new Promise(requestAnimationFrame);
    player.engine.beginFrame();
    player.render();
    player.engine.endFrame();
  });
}

export function advance(page: Page, seconds: number): Promise<void> {
  return page.evaluate((span) => window.gallery.player.advanceAsync(span), seconds);
}

export function centreOf(page: Page, name: string): Promise<number[]> {
  return page.evaluate(async (wanted) => {
    const body = window.gallery.player.stage!.plugin.softBodies.find((each) => each.transformNode.name === wanted);
    return (await body!.readAsync()).centerOfMass.asArray();
  }, name);
}

/** The soft bodies show in the picture, the picture changes with time, and no element turns inside out. */
export async function expectDrawnAndMoving(page: Page, seconds: number): Promise<void> {
  const pictureWithBodies = async (isVisible: boolean): Promise<Buffer> => {
    await page.evaluate((isShown) => {
      for (const body of window.gallery.player.stage!.plugin.softBodies) body.transformNode.isVisible = isShown;
    }, isVisible);
    await draw(page);
    return photograph(page);
  };
  const start = await pictureWithBodies(true);
  await advance(page, seconds);
  const [empty, end] = [await pictureWithBodies(false), await pictureWithBodies(true)];
  expect(await shareChanged(page, empty, end), "drawn").toBeGreaterThan(0.0005);
  expect(await shareChanged(page, start, end), "moving").toBeGreaterThan(0.0005);
  const jacobians = await page.evaluate(() =>
    Promise.all(
      window.gallery.player.stage!.plugin.softBodies.map(async (body) => (await body.readAsync()).minJacobian),
    ),
  );
  expect(Math.min(...jacobians)).toBeGreaterThan(0);
}

/**
 * Runs each scene briefly, then counts all that the closed ones could have left behind. Compare two tours, since the
 * first fills Babylon's shader cache, which holds on to buffers and to the scene that first asked for each shader.
 */
export async function countAfterTour(page: Page, ids: readonly string[]): Promise<object> {
  for (const id of ids) {
    await openScene(page, id);
    await advance(page, 0.03);
    await draw(page);
  }
  // Babylon destroys released buffers at the end of a frame.
  await draw(page);
  await page.requestGC();
  return page.evaluate(() => {
    const { engine, stage } = window.gallery.player;
    return {
      scenes: engine.scenes.length,
      closedScenesInMemory: window.census.scenes.filter((scene) => scene.deref()).length,
      textures: engine.getLoadedTexturesCache().length,
      gpuObjects: window.census.liveGpuObjects.size,
      havokObjects: stage!.plugin._hknp.HP_GetStatistics()[1],
      labels: document.querySelectorAll("#labels *").length,
    };
  });
}

/** Drags the pudding of the "jellies" scene up and to the right, and lets it go. */
export async function expectDragMovesBody(page: Page, pointer: "mouse" | "touch"): Promise<void> {
  await openScene(page, "jellies");
  await draw(page);
  const readCamera = (): Promise<number[]> =>
    page.evaluate(() => window.gallery.player.stage!.camera.position.asArray());
  const [camera, start] = [await readCamera(), await centreOf(page, "pudding")];
  const box = (await page.locator("#canvas").boundingBox())!;
  const [x, y] = [box.x + box.width / 2, box.y + 0.42 * box.height];
  const devTools = await page.context().newCDPSession(page);
  const touch = (type: "touchStart" | "touchMove" | "touchEnd", ...touchPoints: { x: number; y: number }[]) =>
    devTools.send("Input.dispatchTouchEvent", { type, touchPoints });

  if (pointer === "touch") await touch("touchStart", { x, y });
  else await page.mouse.move(x, y).then(() => page.mouse.down());
  for (let step = 1; step <= 4; step++) {
    const to = { x: x + 0.027 * box.height * step, y: y - 0.095 * box.height * step };
    await (pointer === "touch" ? touch("touchMove", to) : page.mouse.move(to.x, to.y));
    await advance(page, 0.1);
  }
  const held = await centreOf(page, "pudding");
  await (pointer === "touch" ? touch("touchEnd") : page.mouse.up());
  expect(held[0] - start[0]).toBeGreaterThan(0.1);
  expect(held[1] - start[1]).toBeGreaterThan(0.1);

  await advance(page, 0.8);
  expect((await centreOf(page, "pudding"))[1]).toBeLessThan(held[1] - 0.2);
  await draw(page);
  expect(await readCamera()).toEqual(camera);
}

/** Drops files on the page, each a name with its contents. */
export async function dropFiles(page: Page, files: Record<string, string | Uint8Array>): Promise<void> {
  const encoded = Object.entries(files).map(([name, data]) => ({ name, base64: Buffer.from(data).toString("base64") }));
  const dataTransfer = await page.evaluateHandle((all) => {
    const transfer = new DataTransfer();
    for (const { name, base64 } of all)
      transfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
    return transfer;
  }, encoded);
  await page.dispatchEvent("#canvas", "drop", { dataTransfer });
}

/** The status line, once it says what became of a file. */
export function outcomeOf(page: Page, name: string): Promise<string> {
  return page.locator("#status", { hasText: `${name}:` }).innerText();
}

export function namesOfBodies(page: Page): Promise<string[]> {
  return page.evaluate(() => window.gallery.player.stage!.plugin.softBodies.map((body) => body.transformNode.name));
}
