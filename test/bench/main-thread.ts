/** What the main thread is left with when the solver is elsewhere. */
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder";
import { CreateTorusKnot } from "@babylonjs/core/Meshes/Builders/torusKnotBuilder";
import { SoftBody, type SoftShape } from "babylon-tlfea";
import { cubes, type Host } from "../../demo/benchmark/runs";
import { buildBlocks, fruit, warmUp } from "./frame-scenes";
import { createWorld, meanOf, percentile, play } from "./frames";
import { DROP_STEPS, print } from "./report";

/** From run.js: how long this thread has been at work, by the browser's own count. */
declare function busyMs(): Promise<number>;

const TIMED_STEPS = 240;
const FIRST_STEPS = 30;
const LATER_BODIES = 15;
/** Enough for V8 to have optimised the step. */
const IDLE_STEPS = 1500;

/** "In all" also has Havok's step, the worker's messages, deforming the meshes and collecting garbage. */
export async function reportHeap(host: Host, joltMs: number) {
  const world = createWorld(host);
  await play(world, fruit(60));
  const own: number[] = [];
  const start = await busyMs();
  for (let step = 0; step < TIMED_STEPS; step++) {
    await world.plugin.stepAsync(1 / 60);
    own.push(world.plugin.stats.mainThreadMs);
  }
  print(`${world.plugin.stats.awakeBodies} bodies in a heap, in Jolts`, {
    "mainThreadMs mean": meanOf(own) / joltMs,
    p99: percentile(own, 0.99) / joltMs,
    "in all": ((await busyMs()) - start) / TIMED_STEPS / joltMs,
    "a Jolt": joltMs,
    contacts: world.plugin.stats.contacts,
  });
  world.scene.dispose();
}

/**
 * A software adapter takes the main thread's core and empties its caches, as a graphics card does not. So this is also
 * timed with the dispatches dropped, when each step reads the last true report again.
 */
export async function reportGpuBodies(host: Host, joltMs: number) {
  const run = cubes(host, 1, 100);
  const medianOver = async (steps: number) => {
    const times: number[] = [];
    for (let step = 0; step < steps; step++) {
      await run.step();
      times.push(run.stats!().mainThreadMs);
    }
    return percentile(times.slice(-99), 0.5) / joltMs;
  };
  const busy = await medianOver(2 * DROP_STEPS);
  const { prototype } = GPUComputePassEncoder;
  const { dispatchWorkgroups, dispatchWorkgroupsIndirect } = prototype;
  prototype.dispatchWorkgroups = prototype.dispatchWorkgroupsIndirect = () => undefined;
  const idle = await medianOver(IDLE_STEPS);
  Object.assign(prototype, { dispatchWorkgroups, dispatchWorkgroupsIndirect });
  print("100 GPU bodies, in Jolts", { "adapter busy": busy, "adapter idle": idle, "a Jolt": joltMs });
  run.dispose();
}

/** The longest that a timer was kept waiting during the work, in milliseconds. Its own period adds up to 1. */
async function longestTaskDuring(work: () => Promise<unknown>) {
  const turn = () => new Promise((resolve) => setTimeout(resolve, 2));
  let [last, longest] = [performance.now(), 0];
  const timer = setInterval(() => {
    const now = performance.now();
    [last, longest] = [now, Math.max(longest, now - last)];
  }, 1);
  await work();
  await turn();
  clearInterval(timer);
  return longest;
}

/** From `new SoftBody`, through the fill, to a landing on the floor. */
export async function reportFill(host: Host) {
  const { scene, plugin } = createWorld(host);
  buildBlocks(warmUp(), scene);
  const mesh = CreateTorusKnot("knot", { radius: 0.5, tube: 0.15, radialSegments: 200, tubularSegments: 50 }, scene);
  mesh.position.y = 0.05 - mesh.getBoundingInfo().minimum.y;
  const start = performance.now();
  const filling = await longestTaskDuring(() => new SoftBody(mesh).whenReadyAsync());
  const seconds = (performance.now() - start) / 1000;
  const starting = await longestTaskDuring(async () => {
    for (let step = 0; step < FIRST_STEPS; step++) {
      await new Promise((resolve) => setTimeout(resolve, 2));
      await plugin.stepAsync(1 / 60);
    }
  });
  print(`longest task, ${mesh.getTotalIndices() / 3} triangles`, { filling, "first steps": starting, seconds });
  scene.dispose();
}

/** On `MeshBuilder`'s default sphere, from `new SoftBody` until it is ready. Babylon's making of the mesh is left out. */
export async function reportSecondBody(host: Host, joltMs: number) {
  for (const isShapeGiven of [true, false]) {
    const { scene } = createWorld(host);
    const times: number[] = [];
    let shape: SoftShape | undefined;
    for (let index = 0; index < 2 + LATER_BODIES; index++) {
      const mesh = CreateSphere("ball", {}, scene);
      mesh.position.x = 2 * index;
      const start = performance.now();
      const body = new SoftBody(mesh, { shape });
      await body.whenReadyAsync();
      times.push((performance.now() - start) / joltMs);
      if (isShapeGiven) shape = body.shape;
    }
    print(`a body, shape ${isShapeGiven ? "given" : "remembered"}, in Jolts`, {
      second: times[1],
      "median of later ones": percentile(times.slice(2), 0.5),
    });
    scene.dispose();
  }
}
