import { SoftMaterial, SoftShape } from "babylon-tlfea";
import { expect, onTestFinished, test, vi } from "vitest";
import { page } from "vitest/browser";
import { choose, createCantilever, open, PATIENCE, press, reading, row, select, toggle, type } from "./page";

test("the panes of a soft body's mesh tune, step, reset, show and download it", async () => {
  const { scene, plugin, body, material } = await createCantilever();
  const token = open(scene);
  await select("Nodes", "Cantilever");
  const curve = () => document.querySelector("svg[aria-label='Stress against stretch']")?.innerHTML;
  const firstCurve = await vi.waitUntil(curve, PATIENCE);
  await choose("Preset", "Rubber");
  expect(material.toJSON()).toEqual(SoftMaterial.Rubber({ name: "Beam stock" }).toJSON());
  await expect.poll(curve, PATIENCE).not.toBe(firstCurve);
  await choose("Model", "St Venant–Kirchhoff");
  await type("Density", "500");
  await type("Poisson ratio", "0.7");
  await type("Friction", "0.25");
  expect(material.toJSON()).toMatchObject({ model: "svk", density: 500, poissonRatio: 0.48, friction: 0.25 });
  await reading("Preset").toBe("Custom");
  await reading("Mass").toBe("5 kg");

  await choose("Quality", "Accurate");
  expect(plugin.quality).toBe("accurate");
  await press("Single step");
  await expect.poll(async () => (await body.readAsync()).kineticEnergy, PATIENCE).toBeGreaterThan(0);
  expect(scene.physicsEnabled).toBe(false);
  await press("Reset body");
  await reading("Kinetic energy").toBe("0 J");
  await toggle("Paused");
  expect(scene.physicsEnabled).toBe(true);

  const createUrl = vi.spyOn(URL, "createObjectURL");
  await press("Download baked shape");
  const baked = SoftShape.FromBaked(await (createUrl.mock.calls[0][0] as Blob).arrayBuffer());
  expect(baked.bake()).toEqual(body.shape?.bake());

  await toggle("Show debug view");
  await choose("Colours", "Von Mises stress");
  scene.onBeforeRenderTargetsRenderObservable.notifyObservers(scene);
  expect(document.querySelector(".soft-body-legend")?.textContent).toContain("Von Mises stress");
  await token.dispose();
  expect(document.querySelector(".soft-body-legend")).toBeNull();
  expect(body.transformNode.inspectableCustomProperties).toHaveLength(6);
});

test("on a phone the panes fit the screen, and leave the upper part to the scene", async () => {
  await page.viewport(390, 700);
  onTestFinished(() => page.viewport(1280, 720));
  const { scene } = await createCantilever();
  const token = open(scene);
  await page.getByRole("radio").first().click(PATIENCE);
  await select("Soft Bodies", "Cantilever");
  await page.getByRole("radio").nth(1).click();
  const { left, right, top } = (await row("Stiffness")).getBoundingClientRect();
  expect([left > 0, right <= 390, top > 300]).toEqual([true, true, true]);
  const sheet = document.querySelector("#babylon-inspector-container")?.parentElement;
  await token.dispose();
  expect(sheet?.isConnected).toBe(false);
});
