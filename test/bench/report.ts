import { NullEngine } from "@babylonjs/core/Engines/nullEngine";
import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import HavokPhysics from "@babylonjs/havok";
import { measureAsync, type Measurement } from "../../demo/benchmark/measure";
import type { Host, Run } from "../../demo/benchmark/runs";

const engine = await WebGPUEngine.CreateAsync(document.createElement("canvas"));
const havok = await HavokPhysics();
/** The peers draw nothing. This deforms its meshes, and sends them to no device. */
export const CPU: Host = { engine: new NullEngine(), havok, backend: "cpu" };
export const GPU: Host = { engine, havok, backend: "gpu" };

/** By then a dropped cube is at rest. */
export const DROP_STEPS = 120;

export function print(name: string, row: Record<string, number>) {
  const cells = Object.entries(row).map(([label, value]) => `${label} ${Number(value.toPrecision(3))}`);
  console.info(`${name.padEnd(40)} ${cells.join(", ")}`);
}

export async function report(name: string, run: Run, steps: number, truth: number) {
  return show(name, await measureAsync(run, steps, truth));
}

export function show(name: string, found: Measurement) {
  const { nodes, mean, median, p99, error, stages, iterations, dispatches, gpuBytes } = found;
  const device = dispatches > 0 && { ...stages, dispatches, "kB a node": gpuBytes / nodes / 1000 };
  print(`${name}, ${nodes} nodes`, {
    mean,
    median,
    p99,
    "error %": 100 * error,
    ...(iterations > 0 && { iterations }),
    ...device,
  });
  return found;
}

/** Runs the suite, or the part of one, that the page's address names. */
export async function runSuites(suites: Record<string, (part: string) => Promise<void>>) {
  const query = new URLSearchParams(location.search);
  const part = query.get("part");
  if (!part) console.info(`Adapter: ${engine.getInfo().renderer}. Times are milliseconds a step.`);
  await suites[query.get("suite")!](part ?? "");
  document.title = "done";
}
