import type { Page } from "playwright";
import { expect, test } from "vitest";
import { SCENES } from "../../demo/scenes";
import {
  advance,
  centreOf,
  countAfterTour,
  draw,
  dropFiles,
  namesOfBodies,
  openScene,
  outcomeOf,
} from "./gallery-driver";
import { openGallery } from "./open-gallery";
import { TETRAHEDRON_OBJ, tetrahedronGlb } from "./sample-models";

let page: Page;
openGallery("fruit", (opened) => (page = opened));

/** Of each body's node. */
function places(): Promise<number[][]> {
  return page.evaluate(() =>
    window.gallery.player.stage!.plugin.softBodies.map(({ transformNode }) => transformNode.position.asArray()),
  );
}

/** Where a point over the bin's middle is on the page. */
function pixelOver(x: number): Promise<[number, number]> {
  return page.evaluate((metres): [number, number] => {
    const { m } = window.gallery.player.stage!.scene.getTransformMatrix();
    const [across, up, , w] = [0, 1, 2, 3].map((row) => metres * m[row] + m[4 + row] + m[12 + row]);
    const box = document.getElementById("canvas")!.getBoundingClientRect();
    return [box.x + (box.width * (1 + across / w)) / 2, box.y + (box.height * (1 - up / w)) / 2];
  }, x);
}

test("the game comes first, and plays itself until the player clicks", async () => {
  expect(SCENES[0].id).toBe("fruit");
  await advance(page, 1.5);
  await draw(page);
  expect((await places()).length).toBeGreaterThan(0);
  expect(await page.isVisible("#invitation")).toBe(true);

  await page.mouse.click(...(await pixelOver(0.5)));
  await advance(page, 1.5);
  await draw(page);
  expect(await page.isVisible("#invitation")).toBe(false);
  expect([await page.innerText("#count"), await page.innerText("#score")]).toEqual(["1 / 60", "0"]);
});

test.each(["mouse", "touch"])("the %s drops a fruit where it points, and the next is as foretold", async (pointer) => {
  await openScene(page, "fruit");
  await draw(page);
  const foretold = await page.getAttribute("#next .fruit", "title");
  for (const x of [-0.5, 0.4]) {
    const pixel = await pixelOver(x);
    await (pointer === "touch" ? page.touchscreen.tap(...pixel) : page.mouse.click(...pixel));
    await advance(page, 0.45);
    expect((await places()).at(-1)![0]).toBeCloseTo(x, 1.5);
  }
  expect((await namesOfBodies(page))[1]).toBe(foretold);
});

test("the keys aim and drop, even after a click on Reset", async () => {
  await openScene(page, "fruit");
  await page.keyboard.down("ArrowLeft");
  await advance(page, 0.25);
  await page.keyboard.up("ArrowLeft");
  await page.keyboard.press("Space");
  await advance(page, 0.1);
  expect((await places()).map(([x]) => x.toFixed(2))).toEqual(["-0.40"]);
});

test("fruit over the rim ends the game, and the button starts another", async () => {
  await openScene(page, "fruit");
  await page.keyboard.press("Space");
  await advance(page, 1 / 60);
  await page.evaluate(() => {
    window.gallery.player.stage!.plugin.softBodies[0].pin(() => true);
  });
  await advance(page, 4.2);
  await draw(page);
  expect(await page.innerText("#ending:visible")).toMatch(/Game over\s+The fruit is over the rim/);
  await page.click("#again");
  await draw(page);
  expect([await page.isVisible("#ending"), await places()]).toEqual([false, []]);
});

test("dropped models join the heap, and are still there after Reset", async () => {
  await openScene(page, "fruit");
  await page.keyboard.press("Space");
  await advance(page, 1);
  await dropFiles(page, { "first.obj": TETRAHEDRON_OBJ, "second.glb": tetrahedronGlb() });
  await outcomeOf(page, "second.glb");
  expect((await namesOfBodies(page)).slice(1)).toEqual(["first.obj", "second.glb"]);
  await advance(page, 1.5);
  for (const name of ["first.obj", "second.glb"]) {
    const [x, y, z] = await centreOf(page, name);
    expect([Math.abs(x) < 0.95, y > 0 && y < 2, Math.abs(z) < 0.41]).toEqual([true, true, true]);
  }
  await openScene(page, "fruit");
  await outcomeOf(page, "second.glb");
  expect(await namesOfBodies(page)).toEqual(["first.obj", "second.glb"]);
});

test("a game that is closed leaves nothing behind", async () => {
  const first = await countAfterTour(page, ["fruit", "pile", "fruit"]);
  expect(await countAfterTour(page, ["pile", "fruit"])).toEqual(first);
});

test("the pile stays in its bin", async () => {
  await openScene(page, "pile");
  await advance(page, 2.5);
  for (const [x, y, z] of await places())
    expect([Math.abs(x) < 0.5, y < 1, Math.abs(z) < 0.5]).toEqual([true, true, true]);
});

test("the derby's tyres squash by a tenth of their radius under the car, and not down to the hubs", async () => {
  await openScene(page, "derby");
  await advance(page, 2);
  const axles = (await places()).slice(0, 4).map(([, y]) => y);
  expect(Math.max(...axles)).toBeLessThan(0.9 * 0.28);
  // The hubs hold all that is within 0.2 m of the axles.
  expect(Math.min(...axles)).toBeGreaterThan(0.22);
});

test.each(["paddle", "derby"])("in the %s, a motor keeps the speed that it is given from outside", async (id) => {
  await openScene(page, id);
  await advance(page, 1 / 60);
  await page.evaluate(
    () => void (window.gallery.player.stage!.plugin.softJoints[0].motor = { speed: -2, maxForce: 50 }),
  );
  await advance(page, 0.05);
  expect(await page.evaluate(() => window.gallery.player.stage!.plugin.softJoints[0].motor?.speed)).toBe(-2);
});
