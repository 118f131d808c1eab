import { chromium, type Browser, type Page } from "playwright";
import type { Gallery } from "../../demo/gallery/gallery";
import { browserLaunchOptions } from "../support/browser-launch";

declare global {
  interface Window {
    gallery: Gallery;
  }
}

export interface Visit {
  readonly page: Page;
  /** Console errors, WebGPU's validation warnings, uncaught exceptions and requests to other origins. */
  readonly problems: string[];
}

/** Small, since the software adapter draws every pixel. */
const VIEWPORT = { width: 480, height: 520 };
const PATIENCE_MS = 300_000;
/** Of 255, summed over the channels: less is taken for the same colour. */
const VISIBLE_CHANGE = 40;

/** Without its WebGPU flags, the headless browser has no adapter, as on a machine that has only WebGL. */
export async function launchBrowser(api: "webgpu" | "webgl"): Promise<Browser> {
  const options = await browserLaunchOptions();
  if (api === "webgpu") return chromium.launch(options);
  const args = (options.args ?? []).filter((flag) => !/webgpu|vulkan/i.test(flag));
  return chromium.launch({ ...options, args: [...args, "--enable-unsafe-swiftshader"] });
}

/** A blank page that may talk only to the server at `url`. */
export async function watchedPage(browser: Browser, url: string): Promise<Visit> {
  const page = await browser.newPage({ viewport: VIEWPORT, hasTouch: true });
  page.setDefaultTimeout(PATIENCE_MS);
  const problems: string[] = [];
  page.on("pageerror", (error) => problems.push(error.stack ?? error.message));
  page.on("console", (message) => {
    if (message.type() === "error" || /uncaptured error/i.test(message.text())) problems.push(message.text());
  });
  await page.route(
    ({ origin }) => origin !== new URL(url).origin,
    (route) => {
      problems.push(`Outside request: ${route.request().url()}`);
      return route.abort();
    },
  );
  return { page, problems };
}

/** The canvas, without what the page lays over it. */
export async function photograph(page: Page): Promise<Buffer> {
  const clip = await page
    .locator("canvas")
    .first()
    .evaluate((canvas) => canvas.getBoundingClientRect().toJSON());
  return page.screenshot({ clip, style: "#caption, #labels, #pad { visibility: hidden }" });
}

/** The share of pixels that differ visibly between two pictures of one size. */
export function shareChanged(page: Page, before: Buffer, after: Buffer): Promise<number> {
  return page.evaluate(
    async ({ pictures, threshold }) => {
      const [first, second] = await Promise.all(
        pictures.map(async (base64) => {
          const bitmap = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))]));
          const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d", {
            willReadFrequently: true,
          })!;
          context.drawImage(bitmap, 0, 0);
          return context.getImageData(0, 0, bitmap.width, bitmap.height).data;
        }),
      );
      let changed = 0;
      for (let red = 0; red < first.length; red += 4) {
        const change = [red, red + 1, red + 2].reduce((sum, at) => sum + Math.abs(first[at] - second[at]), 0);
        if (change > threshold) changed++;
      }
      return (4 * changed) / first.length;
    },
    { pictures: [before, after].map((picture) => picture.toString("base64")), threshold: VISIBLE_CHANGE },
  );
}
