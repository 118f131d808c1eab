import type { Scene } from "@babylonjs/core/scene";
import type { InspectorToken, ShowInspector } from "@babylonjs/inspector";
import { SoftMaterial } from "babylon-tlfea";
import { showSoftBodyInspector } from "babylon-tlfea/inspector";
import { expect, onTestFinished, vi } from "vitest";
import { page, userEvent } from "vitest/browser";
import { createStage } from "../support/stage";

/** How long the page may take to catch up, on a busy machine. */
export const PATIENCE = { timeout: 60_000 };

/** On the CPU unless asked, since that solver has nothing to compile. */
export async function createCantilever(backend: "cpu" | "gpu" = "cpu") {
  const stage = await createStage({ backend });
  const material = new SoftMaterial({ name: "Beam stock", youngModulus: 4e7, poissonRatio: 0.3, damping: 1 });
  const body = stage.softBox([1, 0.1, 0.1], [5, 1, 1], { material });
  body.transformNode.name = "Cantilever";
  body.pin((point) => point.x < -0.499);
  return { ...stage, body, material };
}

export function open(scene: Scene, show: typeof ShowInspector = showSoftBodyInspector): InspectorToken {
  document.body.style.cssText = "margin: 0; height: 100vh";
  const token = show(scene, { disableTeachingMoments: true });
  onTestFinished(() => token.dispose());
  return token;
}

export async function select(section: string, name: string) {
  await page.getByRole("treeitem").getByText(section, { exact: true }).click(PATIENCE);
  await userEvent.keyboard("{ArrowRight}");
  await page.getByRole("treeitem").getByText(name, { exact: true }).click(PATIENCE);
}

/** The row of the properties pane that has this label. */
export function row(label: string): Promise<HTMLElement> {
  return vi.waitUntil(
    () =>
      [...document.querySelectorAll<HTMLElement>("#property")].find(
        (value) => value.previousElementSibling?.textContent === label,
      ),
    PATIENCE,
  );
}

export async function type(label: string, text: string) {
  await page
    .elementLocator(await row(label))
    .getByRole("textbox")
    .fill(text);
  await userEvent.keyboard("{Enter}");
}

export async function choose(label: string, option: string) {
  await page
    .elementLocator(await row(label))
    .getByRole("combobox")
    .selectOptions(option);
}

export async function toggle(label: string) {
  await page
    .elementLocator(await row(label))
    .getByRole("switch")
    .click();
}

export const refusal = () =>
  expect.poll(() => document.querySelector("[role=alert]:not(:empty)")?.textContent, PATIENCE);
export const press = (name: string) => page.getByRole("button", { name }).click(PATIENCE);
export const reading = (label: string) => expect.poll(async () => (await row(label)).textContent, PATIENCE);

export async function copy(button: string): Promise<string> {
  await navigator.clipboard.writeText("");
  await press(button);
  return vi.waitUntil(() => navigator.clipboard.readText(), PATIENCE);
}
