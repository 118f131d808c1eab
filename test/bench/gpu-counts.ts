/**
 * What a step asks of a graphics card, and an estimate of its time. The iterations and contacts are those of a real run.
 * The cost of each item is counted from the T10 shaders, with no credit for caches beyond one element.
 */
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { Scene } from "@babylonjs/core/scene";
import { SoftBodyPlugin, type SoftBodyStats, type SoftShape } from "babylon-tlfea";
import type { Host } from "../../demo/benchmark/runs";
import type { BodyModel } from "../../plugin/solver/body-model";
import { coarseSizeOf } from "../../plugin/solver/coarse-space";
import { slicingOf } from "../../plugin/solver/gpu/slicing";
import { CARD_WIDTH, sharesOf } from "../../plugin/solver/gpu/spread/plan";
import { hasHatLevels } from "../../plugin/solver/hat-levels";
import { NO_LOADING } from "../../plugin/solver/loading";
import { EFFORT } from "../../plugin/solver/settings";
import type { Island } from "../../plugin/solver/step";
import { admit, buildBlocks, fallingCubes, manyCrates } from "./frame-scenes";

/** For one item: the vec4s read and written, the operations, and the trips to memory that wait for each other. */
type Cost = readonly [vectors: number, operations: number, trips: number];

const COSTS = {
  elementForces: [129, 4200, 6],
  elementProduct: [109, 3500, 6],
  elementSurvey: [130, 3000, 6],
  /** Gathering its gradient, moving it, and its block. */
  nodeNewton: [45, 250, 12],
  /** Gathering its product, the recurrences, and its own level of the preconditioner. */
  nodeIteration: [47, 80, 12],
  /** Of one node, for each of the coarse functions, there and back. */
  coarseFunction: [0.5, 12, 0.25],
  nodeHats: [48, 200, 12],
  /** Its rotation, its surface point, and its row of the mass matrix twice. */
  nodeSurvey: [150, 1400, 40],
  /** The twelve loops of begin.wgsl and finish.wgsl that one workgroup takes over a whole body. */
  nodeEnds: [70, 500, 12],
  contactSearch: [80, 1500, 30],
  contactNewton: [60, 400, 10],
  contactIteration: [30, 120, 8],
  /** The five loops that one thread takes over a whole body's contacts. */
  contactEnds: [25, 60, 7],
  /** One block of a dense level, in a solve. */
  denseBlock: [6, 36, 0],
} satisfies Record<string, Cost>;

/** Trips for the sums and the dense solves of one iteration, however few its items. */
const ITERATION_TRIPS = 80;
const THREADS = 256;
const BYTES_PER_VECTOR = 16;
/** A dispatch of so many workgroups is taken to fill a card. */
const WIDE = 32;

/** Bytes and operations a millisecond, and milliseconds a dispatch and a trip. */
const CARDS = {
  integrated: { bytes: 50e6, operations: 1e9, dispatch: 8e-3, trip: 4e-4 },
  discrete: { bytes: 300e6, operations: 8e9, dispatch: 4e-3, trip: 2.5e-4 },
};

const SCENES = {
  apart: { make: () => fallingCubes(2, 40), isOneIsland: false },
  cube: { make: () => fallingCubes(11, 1), isOneIsland: true },
  heap: { make: manyCrates, isOneIsland: true },
};

/** The most in one substep with a spread island, and those that go with the slices of small ones. */
const [SPREAD_DISPATCHES, OTHER_DISPATCHES] = [200, 3];
/** A scene that fills WebGPU's default buffers. */
const MOST_NODES = 100_000;

type Work = Pick<SoftBodyStats, "iterations" | "linearIterations" | "contacts">;

function slicingFor(nodeCount: number) {
  return slicingOf([{ softs: [{ model: { nodeCount } }] } as unknown as Island], new Map(), EFFORT.balanced);
}

/** One substep of `count` like bodies. */
function countStep({ nodeCount, elementCount }: SoftShape, count: number, isOneIsland: boolean, stats: Work) {
  const model = { nodeCount, isThin: false } as BodyModel;
  const softs = Array(isOneIsland ? count : 1).fill({ model, loading: NO_LOADING });
  const shares = sharesOf({ softs, rigids: [] } as unknown as Island, CARD_WIDTH)?.length ?? count;
  const counts = { bytes: 0, operations: 0, wideOperations: 0, trips: 0 };
  const add = (
    [vectors, operations, trips]: Cost,
    items: number,
    times: number,
    groups = shares,
    threads = THREADS,
  ) => {
    counts.bytes += BYTES_PER_VECTOR * vectors * items * times;
    counts.operations += operations * items * times;
    if (groups >= WIDE) counts.wideOperations += operations * items * times;
    counts.trips += trips * times * Math.ceil(items / groups / threads);
  };
  const [nodes, elements, coarse] = [count * nodeCount, count * elementCount, coarseSizeOf(model)];
  const [evaluations, iterations] = [stats.iterations + 1, stats.linearIterations + 1];
  add(COSTS.elementSurvey, elements, 1);
  add(COSTS.elementForces, elements, evaluations);
  add(COSTS.elementProduct, elements, stats.linearIterations);
  add(COSTS.nodeSurvey, nodes, 1);
  add(COSTS.nodeEnds, nodes, 1, count);
  add(COSTS.nodeNewton, nodes, evaluations);
  add(COSTS.nodeIteration, nodes, iterations);
  add(COSTS.coarseFunction, nodes, coarse * iterations);
  if (hasHatLevels(model)) add(COSTS.nodeHats, nodes, iterations);
  const modes = isOneIsland && count > 1 ? 64 : 0;
  add(COSTS.denseBlock, (Math.max(shares, count) * coarse ** 2 + shares * modes ** 2) / 2, iterations);
  add(COSTS.contactSearch, stats.contacts, 2);
  add(COSTS.contactNewton, stats.contacts, evaluations);
  add(COSTS.contactIteration, stats.contacts, stats.linearIterations);
  add(COSTS.contactEnds, stats.contacts, 1, count, 1);
  counts.trips += ITERATION_TRIPS * (evaluations + iterations);
  return counts;
}

/**
 * Milliseconds on the integrated card, in a scene of `MOST_NODES`. A round has at most one pass over the elements, so a
 * step with no iterations bounds every dispatch of a large island. Small ones make so many passes in one, of either kind.
 */
function longestDispatch(shape: SoftShape, isOneIsland: boolean, contactsPerNode: number): number {
  const passes = isOneIsland ? 0 : slicingFor(MOST_NODES).passes;
  const { bytes, operations, trips } = countStep(shape, Math.round(MOST_NODES / shape.nodeCount), isOneIsland, {
    iterations: passes / 2,
    linearIterations: passes / 2,
    contacts: contactsPerNode * MOST_NODES,
  });
  const card = CARDS.integrated;
  return Math.max(bytes / card.bytes, operations / card.operations, trips * card.trip);
}

export async function countScene(
  { engine, havok, backend }: Host,
  name: string,
  print: (name: string, row: Record<string, number>) => void,
) {
  const { make, isOneIsland } = SCENES[name as keyof typeof SCENES];
  const [scene, plugin, made] = [
    new Scene(engine),
    new SoftBodyPlugin(true, havok, { backend, sleeping: false }),
    make(),
  ];
  scene.enablePhysics(new Vector3(0, -9.81, 0), plugin);
  buildBlocks(made, scene);
  const bodies = admit(made, 0, scene);
  const means = { bytes: 0, operations: 0, wideOperations: 0, trips: 0 };
  const solved = { newton: 0, linear: 0, "unconverged %": 0, dispatches: 0 };
  let mostContacts = 0;
  for (let step = 0; step < made.steps; step++) {
    await plugin.stepAsync(1 / 60);
    const { stats } = plugin;
    // The stats have the iterations of the hardest substep, and every substep is counted as that one.
    const { slices } = slicingFor(bodies.length * bodies[0].shape!.nodeCount);
    const substeps = Math.ceil(stats.dispatches / (isOneIsland ? SPREAD_DISPATCHES : OTHER_DISPATCHES + slices));
    const counts = countStep(bodies[0].shape!, bodies.length, isOneIsland, stats);
    for (const key of Object.keys(means) as (keyof typeof means)[]) means[key] += (substeps * counts[key]) / made.steps;
    solved.newton += stats.iterations / made.steps;
    solved.linear += stats.linearIterations / made.steps;
    solved["unconverged %"] += (100 * Number(!stats.converged)) / made.steps;
    solved.dispatches += stats.dispatches / made.steps;
    mostContacts = Math.max(mostContacts, stats.contacts);
  }
  const { bytes, operations, wideOperations, trips } = means;
  const { dispatches } = solved;
  const nodes = bodies.length * bodies[0].shape!.nodeCount;
  print(`${name}, ${nodes} nodes`, {
    ...solved,
    MB: bytes / 1e6,
    "million operations": operations / 1e6,
    "% in wide dispatches": (100 * wideOperations) / operations,
    "serial trips": trips,
  });
  for (const [kind, card] of Object.entries(CARDS))
    print(`  estimated ms, ${kind}`, {
      bytes: bytes / card.bytes,
      operations: operations / card.operations,
      dispatches: dispatches * card.dispatch,
      "serial chain": trips * card.trip,
    });
  print("  estimated longest dispatch, integrated", {
    ms: longestDispatch(bodies[0].shape!, isOneIsland, mostContacts / nodes),
  });
  scene.dispose();
}
