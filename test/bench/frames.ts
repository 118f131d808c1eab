/** What whole scenes cost a step, in "Jolts": Jolt's step on a cube of 1,000 nodes, timed in the same page. */
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { Scene } from "@babylonjs/core/scene";
import { SoftBodyPlugin, type SoftBodyStats } from "babylon-tlfea";
import type { Host } from "../../demo/benchmark/runs";
import { admit, buildBlocks, warmUp, type FrameScene } from "./frame-scenes";
import { print } from "./report";

export interface TimedStep extends SoftBodyStats {
  readonly ms: number;
}

export interface World {
  readonly scene: Scene;
  readonly plugin: SoftBodyPlugin;
}

export function createWorld({ engine, havok, backend }: Host, sleeping = false): World {
  const scene = new Scene(engine);
  const plugin = new SoftBodyPlugin(false, havok, { backend, sleeping });
  scene.enablePhysics(new Vector3(0, -9.81, 0), plugin);
  return { scene, plugin };
}

/** Making the bodies is not timed. */
export async function play({ scene, plugin }: World, frames: FrameScene) {
  buildBlocks(frames, scene);
  const steps: TimedStep[] = [];
  for (let step = 0; step < frames.steps; step++) {
    admit(frames, step, scene);
    await plugin.whenReadyAsync();
    const start = performance.now();
    await plugin.stepAsync(1 / 60);
    steps.push({ ms: performance.now() - start, ...plugin.stats });
  }
  return steps;
}

export async function warm(host: Host) {
  const world = createWorld(host, true);
  await play(world, warmUp());
  world.scene.dispose();
}

export function meanOf(values: readonly number[]) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The value that this share of them lie below. */
export function percentile(values: readonly number[], share: number) {
  return values.toSorted((a, b) => a - b)[Math.floor(share * values.length)];
}

/** Prints a scene's row, and returns each step's milliseconds. */
export async function reportFrames(name: string, host: Host, frames: FrameScene, joltMs: number) {
  await warm(host);
  const world = createWorld(host);
  const steps = await play(world, frames);
  const nodes = world.plugin.softBodies.reduce((sum, { shape }) => sum + shape!.nodeCount, 0);
  world.scene.dispose();
  const times = steps.map(({ ms }) => ms);
  const mean = (key: "iterations" | "linearIterations" | "contacts" | "converged") =>
    meanOf(steps.map((step) => Number(step[key])));
  print(`${name}, ${nodes} nodes`, {
    "mean Jolts": meanOf(times) / joltMs,
    "p99 Jolts": percentile(times, 0.99) / joltMs,
    "a Jolt": joltMs,
    iterations: mean("iterations"),
    linear: mean("linearIterations"),
    contacts: mean("contacts"),
    "converged %": 100 * mean("converged"),
  });
  return times;
}
