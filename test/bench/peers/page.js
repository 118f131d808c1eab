/** Our backends beside MuJoCo, Rapier and Jolt, on the same scenes in one page. */
import { measureAsync } from "../../../demo/benchmark/measure";
import { cantilever, CUBE_VOLUME, cubes, TRUE_SAGS } from "../../../demo/benchmark/runs";
import { CPU, DROP_STEPS, GPU, print, report, runSuites } from "../report";
import * as jolt from "./jolt.js";
import * as mujoco from "./mujoco.js";
import * as rapier from "./rapier.js";

const SETTLE_STEPS = 180;
const SAG_BAR = 0.03;
const VOLUME_BAR = 0.02;
/** Rounds of a scene that takes microseconds, so that the engines' JIT compilers have done their work. */
const WARM_UPS = 40;

/** Reports the first of some ever dearer settings that meets the bar, or else the last. */
async function cheapest(name, settings, create, steps, truth, bar, warmUps = 0) {
  let chosen;
  for (chosen of settings) if ((await measureAsync(create(chosen), steps, truth)).error < bar) break;
  for (let round = 0; round < warmUps; round++) await measureAsync(create(chosen), steps, truth);
  const found = await report(`${name} (${chosen})`, create(chosen), steps, truth);
  return found.error < bar ? found.median : Infinity;
}

async function timeToAccuracy(youngModulus, sag) {
  const run = (name, settings, create, warmUps) =>
    cheapest(`E = ${youngModulus.toExponential()}: ${name}`, settings, create, SETTLE_STEPS, sag, SAG_BAR, warmUps);
  const peer = Math.min(
    await run("MuJoCo, equal masses", [1, 2, 3, 4, 5, 6], (cells) => mujoco.cantilever(youngModulus, cells, false), 3),
    await run("MuJoCo, true masses", [1, 2, 3, 4, 5, 6], (cells) => mujoco.cantilever(youngModulus, cells, true), 3),
    await run("Rapier", [2], (across) => rapier.cantilever(youngModulus, across)),
    await run("Jolt", [20, 50, 100, 200], (substeps) => jolt.cantilever(youngModulus, substeps)),
  );
  const beam = await run("cpu beam", [1, 2, 4], (cells) => cantilever(CPU, youngModulus, "beam", cells), WARM_UPS);
  const solid = await run(
    "cpu T10",
    [3, 4, 5, 6, 8, 12],
    (cells) => cantilever(CPU, youngModulus, "t10", cells),
    WARM_UPS,
  );
  await run("gpu T10", [8], (cells) => cantilever(GPU, youngModulus, "t10", cells));
  print("  times faster than the best peer", { beam: peer / beam, T10: peer / solid });
}

async function droppedCube(cells, count, withRapier) {
  const perNode = async (name, run) => {
    const { mean, median, nodes } = await report(name, run, DROP_STEPS, CUBE_VOLUME);
    return { mean: mean / nodes, median: median / nodes };
  };
  const peers = [await perNode("MuJoCo", mujoco.cube(count))];
  if (withRapier) peers.push(await perNode("Rapier", rapier.cube(count)));
  await cheapest(
    "Jolt",
    [2, 5, 10, 20, 30, 50],
    (substeps) => jolt.cube(count, substeps),
    DROP_STEPS,
    CUBE_VOLUME,
    VOLUME_BAR,
  );
  for (const host of [CPU, GPU]) {
    const ours = await perNode(host.backend, cubes(host, cells));
    const ratio = (kind) => Math.min(...peers.map((peer) => peer[kind])) / ours[kind];
    print("  times faster a node than the best FEM", { mean: ratio("mean"), median: ratio("median") });
  }
}

await runSuites({
  async cantilevers() {
    for (const [youngModulus, sag] of TRUE_SAGS) await timeToAccuracy(youngModulus, sag);
  },
  async cubes() {
    for (const run of [cubes(CPU, 3), mujoco.cube(5), cubes(CPU, 4)]) await measureAsync(run, DROP_STEPS, CUBE_VOLUME);
    await droppedCube(5, 10, true);
    // Rapier takes over 20 s a step once this one has landed.
    await droppedCube(10, 20, false);
  },
});
