import type { Scene } from "@babylonjs/core/scene";
import { ShowInspector, type InspectorToken } from "@babylonjs/inspector";
import { SoftBodyError, SoftJoint, SoftMaterial, SoftShape } from "babylon-tlfea";
import { showSoftBodyInspector } from "babylon-tlfea/inspector";
import { expect, onTestFinished, test, vi } from "vitest";
import { page, userEvent } from "vitest/browser";
import * as components from "../../plugin/inspector/components";
import { createStage, G, vec } from "../support/stage";
import { evaluateMaterial, HOSTILE_NAMES } from "./samples";

/** How long the page may take to catch up, on a busy machine. */
const PATIENCE = { timeout: 60_000 };
const TIP = vec(0.5, 0, 0);

/** The solver's speed is not what is tested here, and the CPU one has nothing to compile. */
async function createCantilever() {
  const stage = await createStage({ backend: "cpu" });
  const material = new SoftMaterial({ name: "Beam stock", youngModulus: 4e7, poissonRatio: 0.3, damping: 1 });
  const body = stage.softBox([1, 0.1, 0.1], [5, 1, 1], { material });
  body.transformNode.name = "Cantilever";
  body.pin((point) => point.x < -0.499);
  return { ...stage, body, material };
}

function open(scene: Scene, show: typeof ShowInspector = showSoftBodyInspector): InspectorToken {
  document.body.style.cssText = "margin: 0; height: 100vh";
  const token = show(scene, { disableTeachingMoments: true });
  onTestFinished(() => token.dispose());
  return token;
}

async function select(section: string, name: string) {
  await page.getByRole("treeitem").getByText(section, { exact: true }).click(PATIENCE);
  await userEvent.keyboard("{ArrowRight}");
  await page.getByRole("treeitem").getByText(name, { exact: true }).click(PATIENCE);
}

/** The row of the properties pane that has this label. */
function row(label: string): Promise<HTMLElement> {
  return vi.waitUntil(
    () =>
      [...document.querySelectorAll<HTMLElement>("#property")].find(
        (value) => value.previousElementSibling?.textContent === label,
      ),
    PATIENCE,
  );
}

async function type(label: string, text: string) {
  await page
    .elementLocator(await row(label))
    .getByRole("textbox")
    .fill(text);
  await userEvent.keyboard("{Enter}");
}

async function choose(label: string, option: string) {
  await page
    .elementLocator(await row(label))
    .getByRole("combobox")
    .click();
  await page.getByRole("option", { name: option, exact: true }).click();
}

async function toggle(label: string) {
  await page
    .elementLocator(await row(label))
    .getByRole("switch")
    .click();
}

const press = (name: string) => page.getByRole("button", { name }).click(PATIENCE);
const reading = (label: string) => expect.poll(async () => (await row(label)).textContent, PATIENCE);

async function copy(button: string): Promise<string> {
  await navigator.clipboard.writeText("");
  await press(button);
  return vi.waitUntil(() => navigator.clipboard.readText(), PATIENCE);
}

test("the Inspector has every component that we use", () => {
  for (const [name, component] of Object.entries(components)) expect(component, name).toBeDefined();
  expect(() => showSoftBodyInspector(undefined as never)).toThrow(SoftBodyError);
});

test("typing ten times the stiffness takes a cantilever's sag down tenfold, with no jolt", async () => {
  const { scene, body, material, run } = await createCantilever();
  const sag = async () => -(await body.readAsync()).positionAt(TIP).y;
  await run(2);
  const before = await body.readAsync();
  const firstSag = await sag();
  // Euler–Bernoulli, for a square section of side t: 1.5·ρ·g·L⁴ / (E·t²).
  expect(firstSag / ((1.5 * 1000 * G) / (4e7 * 0.01))).toBeCloseTo(1, 1);

  open(scene);
  await select("Soft Bodies", "Cantilever");
  await reading("Mass").toBe("10 kg");
  await type("Stiffness", "400000");
  await expect.poll(() => material.youngModulus, PATIENCE).toBe(4e8);
  expect((await body.readAsync()).toJSON()).toEqual(before.toJSON());

  const sags = [firstSag];
  await run(2, async () => sags.push(await sag()));
  expect(firstSag / sags.at(-1)!).toBeCloseTo(10, 1);
  // It creeps up at the rate of its retardation time, 0.2 s, which is a twelfth of the way in a step.
  const rises = sags.slice(1).map((value, step) => sags[step] - value);
  expect(Math.max(...rises)).toBeLessThan(firstSag / 10);
  expect(Math.min(...rises)).toBeGreaterThan(-1e-4 * firstSag);

  expect(evaluateMaterial(await copy("Copy as code")).toJSON()).toEqual(material.toJSON());
  expect(SoftMaterial.Parse(await copy("Copy as JSON")).toJSON()).toEqual(material.toJSON());
});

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

test("names stay text, and the explorer follows bodies and joints as they come and go", async () => {
  const { scene, softBox, run } = await createStage({ backend: "cpu" });
  open(scene);
  const [name, materialName] = HOSTILE_NAMES;
  const body = softBox([0.1, 0.1, 0.1], [1, 1, 1], { material: { name: materialName, damping: 1 } });
  const joint = new SoftJoint("spherical", body, null, { pivot: vec(0, 0.05, 0) });
  await run(1);
  body.transformNode.name = name;

  await select("Soft Bodies", name);
  await reading("Mesh").toBe(name);
  await select("Soft Joints", `${name} – World (spherical)`);
  await reading("Reaction force").toBe("9.81 N");
  await select("Soft Materials", materialName);
  expect(evaluateMaterial(await copy("Copy as code")).name).toBe(materialName);
  expect(document.querySelector("img[src='x']")).toBeNull();
  expect(document.title).not.toBe("ran");

  joint.dispose();
  await expect.element(page.getByText("Soft Joints"), PATIENCE).not.toBeInTheDocument();
  body.dispose();
  await expect.element(page.getByText("Soft Bodies"), PATIENCE).not.toBeInTheDocument();
});

test("a plain Inspector shows the main sliders on the mesh", async () => {
  const { scene, material } = await createCantilever();
  open(scene, ShowInspector);
  await select("Nodes", "Cantilever");
  await type("Stiffness (log₁₀ Pa)", "6");
  await type("Damping", "0.3");
  expect(material.toJSON()).toMatchObject({ youngModulus: 1e6, damping: 0.3 });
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
