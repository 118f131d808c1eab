import type { Browser, Page } from "playwright";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { visitGallery } from "./gallery-driver";
import { serveGallery, type Site } from "./site";
import { launchBrowser } from "./visit";

/** Keeps the gallery open on WebGL and the CPU backend for a file's tests, and fails any that logs an error. */
export function openGallery(scene: string, onOpen: (page: Page) => void): void {
  let site: Site;
  let browser: Browser;
  let problems: string[] = [];
  beforeAll(async () => {
    site = await serveGallery({ withInspector: false });
    browser = await launchBrowser("webgl");
    const visit = await visitGallery(browser, site.url, "cpu", scene);
    problems = visit.problems;
    onOpen(visit.page);
  });
  afterAll(async () => {
    await browser.close();
    await site.close();
  });
  afterEach(() => expect(problems.splice(0)).toEqual([]));
}
