import type { Page } from "playwright";
import { expect, test } from "vitest";
import { dropFiles, namesOfBodies, openScene, outcomeOf } from "./gallery-driver";
import { openGallery } from "./open-gallery";
import { ringObj, TETRAHEDRON_BIN, TETRAHEDRON_OBJ, tetrahedronGlb, tetrahedronGltf } from "./sample-models";

let page: Page;
openGallery("drop", (opened) => (page = opened));

const KINDS_TAKEN = /takes \.glb, \.gltf with its \.bin, \.obj/;

test.each([
  ["cut.glb", tetrahedronGlb().subarray(0, 200), /cut off, at 200 of its \d+ bytes/],
  ["letter.glb", "Dear reader, this is not a model.", KINDS_TAKEN],
  ["cut.gltf", tetrahedronGltf().slice(0, 99), /damaged/],
  ["letter.obj", "Dear reader", /no triangles/],
  ["notes.txt", "Dear reader", KINDS_TAKEN],
  ["alone.gltf", tetrahedronGltf("parts/the%20data.bin"), /needs the data\.bin/],
])("%s is refused with its reason, and the scene stays", async (name, contents, reason) => {
  await dropFiles(page, { [name]: contents });
  expect(await outcomeOf(page, name)).toMatch(reason);
  expect(await namesOfBodies(page)).toEqual(["pudding"]);
});

test.each([
  ["whole.glb", { "whole.glb": tetrahedronGlb() }],
  ["model.gltf", { "the data.bin": TETRAHEDRON_BIN, "model.gltf": tetrahedronGltf("parts/the%20data.bin") }],
])("%s loads", async (name, files) => {
  await dropFiles(page, files);
  expect(await outcomeOf(page, name)).toMatch(/\d+ elements/);
  expect(await namesOfBodies(page)).toEqual([name]);
});

test("a fill shows its progress, and gives way to a later file", async () => {
  await dropFiles(page, { "ring.obj": ringObj() });
  await page.locator("#status", { hasText: /Filling ring\.obj… \d+%/ }).waitFor();
  await dropFiles(page, { "later.obj": TETRAHEDRON_OBJ });
  await outcomeOf(page, "later.obj");
  await page.waitForFunction(() => !window.gallery.player.stage!.scene.getNodeByName("ring.obj"));
  expect(await namesOfBodies(page)).toEqual(["later.obj"]);
  expect(await page.innerText("#status")).toMatch(/^later\.obj: \d+ elements$/);
});

test("Reset drops the last good model again, and another scene forgets it", async () => {
  await dropFiles(page, { "kept.obj": TETRAHEDRON_OBJ });
  await outcomeOf(page, "kept.obj");
  await dropFiles(page, { "bad.obj": "Dear reader" });
  await outcomeOf(page, "bad.obj");
  await openScene(page, "drop");
  await outcomeOf(page, "kept.obj");
  expect(await namesOfBodies(page)).toEqual(["kept.obj"]);

  await openScene(page, "ramp");
  await openScene(page, "drop");
  expect(await page.evaluate(() => window.gallery.player.stage!.drops.size)).toBe(0);
  expect(await namesOfBodies(page)).toEqual(["pudding"]);
});
