import { AppendSceneAsync } from "@babylonjs/core/Loading/sceneLoader";
import { SceneLoaderFlags } from "@babylonjs/core/Loading/sceneLoaderFlags";
import "@babylonjs/core/Loading/Plugins/babylonFileLoader";
import "@babylonjs/core/Materials/colorCurves";
import "@babylonjs/core/Materials/standardMaterial";
import "@babylonjs/core/Meshes/instancedMesh";
import { Logger } from "@babylonjs/core/Misc/logger";
import { SceneSerializer } from "@babylonjs/core/Misc/sceneSerializer";
import type { Scene } from "@babylonjs/core/scene";
import type { SoftBody } from "babylon-tlfea";
import { onTestFinished } from "vitest";
import { createStage, type Stage, type StageOptions } from "../../support/stage";

/** Its step needs no earlier one, which a saved state does not hold. */
export const ONE_STEP: StageOptions = { integrator: "backward-euler", quality: "accurate" };

export async function save({ scene }: Stage): Promise<string> {
  return JSON.stringify(await SceneSerializer.SerializeAsync(scene));
}

export function append(text: string, scene: Scene): Promise<void> {
  SceneLoaderFlags.ShowLoadingScreen = false;
  return AppendSceneAsync(`data:${text}`, scene, { pluginExtension: ".babylon" });
}

export async function load(text: string, options?: StageOptions): Promise<Stage> {
  const stage = await createStage(options);
  await append(text, stage.scene);
  await stage.plugin.whenReadyAsync();
  return stage;
}

/** Deforms the meshes, as a frame would. */
export async function draw({ scene, plugin }: Stage): Promise<void> {
  await plugin.whenReadyAsync();
  plugin.worldIn(scene).draw();
}

/** The furthest that a node of one body is from the same node of the other, along any axis. */
export async function gapBetween(first: SoftBody, second: SoftBody): Promise<number> {
  const [a, b] = [(await first.readAsync()).toJSON(), (await second.readAsync()).toJSON()];
  const gaps = a.displacements.map((value, at) => value + a.origin[at % 3] - b.displacements[at] - b.origin[at % 3]);
  return Math.max(...gaps.map(Math.abs));
}

/** Takes the library's messages of one level from the console, until the test ends. */
export function collectLog(level: "Warn" | "Error"): string[] {
  const messages: string[] = [];
  const original = Logger[level];
  Logger[level] = (message) => void (String(message).includes("babylon-tlfea") && messages.push(String(message)));
  onTestFinished(() => void (Logger[level] = original));
  return messages;
}
