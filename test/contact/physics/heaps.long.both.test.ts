import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftMaterial, SoftShape, type SoftBody } from "babylon-tlfea";
import { describe, expect, test } from "vitest";
import { admit, bin, buildBlocks, crates, fruit, type FrameScene } from "../../bench/frame-scenes";
import { BACKEND } from "../../support/engine";
import { boxSurface } from "../../support/measures";
import { createStage, vec, type Stage, type Triple } from "../../support/stage";
import { depthInside, surfaceOf } from "./surface-overlap";

/** Seconds from the last landing to sleep. */
const SETTLING_TIME = 5;
/** Of a body's size, which is a ball's diameter or a box's shortest side. */
const MOST_OVERLAP = 0.02;
/** Of a body's radius a second: what the plugin takes for standing still. */
const SLEEPING_SPEED = 0.004;
/** Seconds for which a heap at rest is kept awake. A creep at the sleeping speed would cover 2% of a body's size. */
const VIGIL = 10;
const MOST_CREEP = 0.002;

interface Member {
  readonly body: SoftBody;
  readonly size: number;
}

/** Runs a scene until its last body has been made. */
async function pour(stage: Stage, heap: FrameScene) {
  buildBlocks(heap, stage.scene);
  const members: Member[] = [];
  for (let step = 0; members.length < heap.arrivals.length; step++) {
    if (step > 0) await stage.step();
    for (const body of admit(heap, step, stage.scene)) {
      const sample = body.shape!.createMesh("sample", stage.scene);
      members.push({ body, size: 2 * Math.min(...sample.getBoundingInfo().boundingBox.extendSize.asArray()) });
      sample.dispose();
    }
  }
  return members;
}

/** Steps until the condition holds or the time is up, and gives the seconds that it took. */
async function runUntil(stage: Stage, isMet: () => boolean, patience: number) {
  let steps = 0;
  for (; !isMet() && steps < 60 * patience; steps++) await stage.step();
  return isMet() ? steps / 60 : Infinity;
}

/** A body has landed when something holds it up. Brushing a wall on the way down does not count. */
function watchLandings(members: readonly Member[]) {
  const falling = new Set(members.map(({ body }) => body));
  for (const { body } of members)
    body.onCollisionObservable.add(
      ({ normal, impulse }) => normal.y * impulse > 0 && normal.y > 0.2 && falling.delete(body),
    );
  return () => falling.size === 0;
}

const surfacesOf = (members: readonly Member[]) => Promise.all(members.map(({ body }) => surfaceOf(body)));

test("the measure of overlap finds the depth of a ball, or of a box's corner, in another", async () => {
  const stage = await createStage();
  const shape = SoftShape.CreateSphere({ diameter: 1 });
  const [first, second, third] = await Promise.all(
    [0, 0.9, 1.02].map((y) => surfaceOf(stage.soft(shape, { at: [0, y, 0] }))),
  );
  expect(depthInside(first, second)).toBeCloseTo(0.1, 2);
  expect(depthInside(first, third)).toBe(0);

  const cube = SoftShape.CreateBox({ size: 1, cells: [1, 1, 1] });
  const onCorner = Quaternion.FromUnitVectorsToRef(vec(1, 1, 1).normalize(), vec(0, 1), new Quaternion());
  const upper = stage.soft(cube, { at: [0.1, 0.5 + Math.sqrt(3) / 2 - 0.03, 0.2], rotation: onCorner });
  expect(depthInside(await surfaceOf(upper), await surfaceOf(stage.soft(cube)))).toBeCloseTo(0.03, 5);
});

/** The software adapter takes a quarter of an hour over a whole heap. */
const MOST_BODIES = BACKEND === "gpu" ? 8 : Infinity;

/** So few balls would not be a heap in the whole bin. They would roll about its floor, with little to stop them. */
function fewFruit(): FrameScene {
  const heap = fruit();
  const arrivals = heap.arrivals.map((arrival) => {
    const [x, y, z] = arrival.at;
    return { ...arrival, at: [0.4 * x, y, 0.4 * z] as Triple };
  });
  return { ...heap, blocks: bin(0.85, 0.62), arrivals };
}

/** Pours a heap, lets it fall asleep, and then keeps it awake. Overlap and creep are shares of a body's size. */
async function measureHeap(heap: FrameScene) {
  const stage = await createStage({ sleeping: true });
  const members = await pour(stage, { ...heap, arrivals: heap.arrivals.slice(0, MOST_BODIES) });
  expect(await runUntil(stage, watchLandings(members), 3), "seconds to land").toBeLessThan(3);
  const settling = await runUntil(stage, () => members.every(({ body }) => body.isSleeping), 2 * SETTLING_TIME);
  const atRest = await surfacesOf(members);
  const overlaps = atRest.flatMap((surface, index) =>
    atRest.map((other) => (other === surface ? 0 : depthInside(surface, other) / members[index].size)),
  );
  await stage.run(VIGIL, () => members.forEach(({ body }) => body.wake()));
  const drifts = (await surfacesOf(members)).flatMap(({ points }, index) =>
    points.map((point, vertex) => Vector3.Distance(point, atRest[index].points[vertex]) / members[index].size),
  );
  return { settling, overlap: Math.max(...overlaps), creep: drifts.reduce((most, drift) => Math.max(most, drift)) };
}

describe.each([
  ["balls", BACKEND === "gpu" ? fewFruit : fruit],
  ["boxes", crates],
] as const)("a heap of %s", (_name, createHeap) => {
  let measuring: ReturnType<typeof measureHeap> | undefined;
  const measures = () => (measuring ??= measureHeap(createHeap()));

  test("sleeps soon after its last landing", async () =>
    expect((await measures()).settling).toBeLessThan(SETTLING_TIME));
  test("does not creep", async () => expect((await measures()).creep).toBeLessThan(MOST_CREEP));
  test("hardly overlaps", async () => expect((await measures()).overlap).toBeLessThan(MOST_OVERLAP));
});

test("a tower of eight stiff slabs stands stiller than the sleeping speed", async () => {
  const size: Triple = [0.5, 0.1, 0.5];
  const stage = await createStage();
  stage.floor();
  const material = new SoftMaterial({ youngModulus: 1e8, poissonRatio: 0.3 });
  // Out of line, so that no node lies over another.
  const slabs = Array.from({ length: 8 }, (_, index) =>
    stage.softBox(size, [1, 1, 1], {
      material,
      at: [0.02 * Math.sin(2 * index), (index + 0.5) * (size[1] + 0.001), 0.02 * Math.cos(3 * index)],
      rotation: Quaternion.FromEulerAngles(0, 0.1 * index, 0),
    }),
  );
  const corners = boxSurface(size, 1);
  const readCorners = async () =>
    (await Promise.all(slabs.map((slab) => slab.readAsync()))).flatMap((snapshot) =>
      corners.map((corner) => snapshot.positionAt(corner)),
    );
  await stage.run(2);
  let [last, fastest] = [await readCorners(), 0];
  await stage.run(3, async () => {
    const now = await readCorners();
    fastest = Math.max(fastest, ...now.map((corner, index) => 60 * Vector3.Distance(corner, last[index])));
    last = now;
  });
  expect(fastest, "m/s").toBeLessThan((SLEEPING_SPEED * vec(...size).length()) / 2);
  expect(8 * size[1] - Math.max(...last.map(({ y }) => y)), "m that the top has sunk").toBeLessThan(
    MOST_OVERLAP * size[1],
  );
});
