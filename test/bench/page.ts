/** Runs in Chromium, bundled as a game would be. Each row compares times within this one run. */
import { CreateTorusKnot } from "@babylonjs/core/Meshes/Builders/torusKnotBuilder";
import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate";
import { Scene } from "@babylonjs/core/scene";
import HavokPhysics from "@babylonjs/havok";
import { SoftBody, SoftBodyPlugin, SoftMaterial, SoftShape } from "babylon-tlfea";

type Backend = "cpu" | "gpu";
declare const gc: () => void;

const engine = await WebGPUEngine.CreateAsync(document.createElement("canvas"));
const havok = await HavokPhysics();
const print = (name: string, row: Record<string, number>) =>
  console.info(
    `${name.padEnd(34)} ${Object.entries(row)
      .map(([label, value]) => `${label} ${Number(value.toPrecision(3))}`)
      .join(", ")}`,
  );

function createScene(backend: Backend) {
  const scene = new Scene(engine);
  const plugin = new SoftBodyPlugin(true, havok, { backend, sleeping: false });
  scene.enablePhysics(new Vector3(0, -9.81, 0), plugin);
  return { scene, plugin };
}

/** Milliseconds a step, with the GPU's work included up to its completion. The first step compiles, and is left out. */
async function time(plugin: SoftBodyPlugin, steps: number) {
  await plugin.stepAsync(1 / 60);
  const times: number[] = [];
  let [host, iterations] = [0, 0];
  for (let step = 0; step < steps; step++) {
    const start = performance.now();
    await plugin.stepAsync(1 / 60);
    times.push(performance.now() - start);
    host += plugin.stats.mainThreadMs / steps;
    iterations += plugin.stats.linearIterations / steps;
  }
  times.sort((a, b) => a - b);
  const mean = times.reduce((sum, value) => sum + value) / steps;
  return { mean, median: times[steps >> 1], p99: times[Math.floor(0.99 * steps)], "main thread": host, iterations };
}

async function cantilever(backend: Backend) {
  const { scene, plugin } = createScene(backend);
  const mesh = SoftShape.CreateBox({ width: 1, height: 0.1, depth: 0.1, cells: [8, 1, 1] }).createMesh("beam", scene);
  const body = new SoftBody(mesh, {
    material: new SoftMaterial({ model: "svk", youngModulus: 1e7, poissonRatio: 0.3, damping: 0.85 }),
  });
  body.pin((point) => point.x < -0.499);
  const times = await time(plugin, 180);
  // CalculiX's sag.
  const error = Math.abs((await body.readAsync()).positionAt(new Vector3(0.5, 0, 0)).y / -0.14479 - 1);
  print(`${backend} cantilever`, { ...times, "error %": 100 * error });
  scene.dispose();
}

/** 0.5 m cubes of E = 1e5, dropped 0.5 m, for the first second. */
async function drop(backend: Backend, cells: number, count: number) {
  const { scene, plugin } = createScene(backend);
  const floor = CreateBox("floor", { width: 100, height: 1, depth: 100 }, scene);
  floor.position.y = -0.5;
  new PhysicsAggregate(floor, PhysicsShapeType.BOX, { mass: 0, restitution: 0 }, scene);
  const shape = SoftShape.CreateBox({ size: 0.5, cells: [cells, cells, cells] });
  const material = new SoftMaterial({ youngModulus: 1e5, poissonRatio: 0.3, damping: 0.3 });
  for (let index = 0; index < count; index++) {
    const mesh = shape.createMesh("cube", scene);
    mesh.position.set(2 * (index % 10), 0.75, 2 * Math.floor(index / 10));
    new SoftBody(mesh, { material });
  }
  const times = await time(plugin, 60);
  const { dispatches, gpuBytes } = plugin.stats;
  const device: Record<string, number> =
    backend === "gpu" ? { dispatches, "kB a node": gpuBytes / (1000 * count * shape.nodeCount) } : {};
  print(`${backend} ${count} × ${shape.nodeCount} nodes`, { ...times, ...device });
  scene.dispose();
  return times.mean;
}

function heapInUse() {
  gc();
  return (performance as unknown as { memory: { usedJSHeapSize: number } }).memory.usedJSHeapSize;
}

/** From `new SoftBody(mesh)` until it is ready. Memory is measured in a second run, because collecting takes time. */
async function fill(segments: number, isMeasuringMemory: boolean) {
  const { scene, plugin } = createScene("cpu");
  const mesh = CreateTorusKnot(
    "knot",
    { radius: 0.5, tube: 0.15, radialSegments: 4 * segments, tubularSegments: segments },
    scene,
  );
  const before = heapInUse();
  let peak = before;
  const start = performance.now();
  const body = new SoftBody(mesh, isMeasuringMemory ? { onProgress: () => (peak = Math.max(peak, heapInUse())) } : {});
  await plugin.whenReadyAsync();
  const seconds = (performance.now() - start) / 1000;
  const megabytes = (Math.max(peak, heapInUse()) - before) / 1e6;
  print(`fill ${mesh.getTotalIndices() / 3} triangles`, {
    ...(isMeasuringMemory ? { MB: megabytes } : { seconds }),
    nodes: body.shape!.nodeCount,
  });
  scene.dispose();
  return isMeasuringMemory ? megabytes : seconds;
}

const SUITES: Record<string, () => Promise<void>> = {
  async meshing() {
    for (const isMeasuringMemory of [false, true]) {
      const small = await fill(50, isMeasuringMemory);
      print("  ten times the triangles", { ratio: (await fill(158, isMeasuringMemory)) / small });
    }
  },
  cpu: () => solver("cpu"),
  gpu: () => solver("gpu"),
};

async function solver(backend: Backend) {
  await cantilever(backend);
  const small = await drop(backend, 3, 1);
  await drop(backend, 5, 1);
  print("  ten times the nodes", { ratio: (await drop(backend, 7, 1)) / small });
  const few = await drop(backend, 1, 10);
  print("  ten times the bodies", { ratio: (await drop(backend, 1, 100)) / few });
}

console.info(`Adapter: ${engine.getInfo().renderer}. Times are milliseconds a step.`);
const wanted = new URLSearchParams(location.search).getAll("suite");
for (const name of wanted.length > 0 ? wanted : Object.keys(SUITES)) await SUITES[name]();
document.title = "done";
