/** Whole game scenes, as data: for the benchmark, for the peers, and for the tests of heaps. */
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { CreateTorus } from "@babylonjs/core/Meshes/Builders/torusBuilder";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate";
import type { Scene } from "@babylonjs/core/scene";
import { SoftBody, SoftMaterial, SoftShape } from "babylon-tlfea";

type Triple = readonly [number, number, number];

export interface Arrival {
  /** The step before which it is made. */
  readonly step: number;
  /** A mesh is filled. */
  readonly shape: SoftShape | ((scene: Scene) => Mesh);
  readonly material: SoftMaterial;
  readonly at: Triple;
  readonly rotation?: Quaternion;
}

export interface Block {
  readonly size: Triple;
  readonly at: Triple;
}

export interface FrameScene {
  /** At 60 a second. */
  readonly steps: number;
  readonly blocks: readonly Block[];
  readonly arrivals: readonly Arrival[];
}

export const CRATE: Triple = [0.34, 0.26, 0.3];
export const HEAP_JELLY = { youngModulus: 6e4, poissonRatio: 0.45, density: 1050, damping: 0.3, friction: 0.6 };
/** Of the floor and the walls. */
export const BLOCK_FRICTION = 0.2;
const FLOOR: Block = { size: [60, 1, 60], at: [0, -0.5, 0] };
const STEPS_BETWEEN_DROPS = 8;

export function bin(width: number, depth: number): Block[] {
  const walls = [-1, 1].flatMap((side): Block[] => [
    { size: [0.5, 12, depth + 1], at: [side * (width / 2 + 0.25), 6, 0] },
    { size: [width + 1, 12, 0.5], at: [0, 6, side * (depth / 2 + 0.25)] },
  ]);
  return [FLOOR, ...walls];
}

/** Park and Miller's generator. */
export function randomFrom(seed: number) {
  const modulus = 2 ** 31 - 1;
  let state = seed;
  return () => (state = (state * 7 ** 5) % modulus) / modulus;
}

const times = (length: number, arrive: (index: number) => Arrival) => Array.from({ length }, (_, at) => arrive(at));
const ball = (diameter: number) => SoftShape.CreateSphere({ diameter, resolution: 1 });
const jelly = () => SoftMaterial.Jelly(HEAP_JELLY);

/** Three small boxes on each other, for the compilers to learn from. */
export function warmUp(): FrameScene {
  const shape = SoftShape.CreateBox({ size: 0.3, cells: [1, 1, 1] });
  const arrivals = times(3, (index) => ({
    step: 0,
    shape,
    material: jelly(),
    at: [0.05 * index, 0.3 + 0.4 * index, 0],
  }));
  return { steps: 360, blocks: [FLOOR], arrivals };
}

/** Balls of three sizes, dropped in turn into a bin. Any past the 36th start higher, to clear the heap. */
export function fruit(count = 36): FrameScene {
  const [shapes, material, random] = [[0.28, 0.36, 0.44].map(ball), jelly(), randomFrom(11)];
  const arrivals = times(count, (index) => ({
    step: STEPS_BETWEEN_DROPS * index,
    shape: shapes[index % 3],
    material,
    at: [0.47 * ((index % 3) - 1), 2.6 + 0.05 * Math.max(index - 36, 0), 0.4 * (random() - 0.5)],
  }));
  return { steps: STEPS_BETWEEN_DROPS * count + 132, blocks: bin(1.5, 0.9), arrivals };
}

/** 32 boxes that tumble into a bin together. */
export function crates(): FrameScene {
  const [width, height, depth] = CRATE;
  const [shape, material, random] = [
    SoftShape.CreateBox({ width, height, depth, cells: [1, 1, 1] }),
    jelly(),
    randomFrom(5),
  ];
  const arrivals = times(32, (index) => ({
    step: 0,
    shape,
    material,
    at: [index & 1 ? 0.3 : -0.3, 0.4 + 0.55 * (index >> 2), index & 2 ? 0.3 : -0.3],
    rotation: Quaternion.FromEulerAngles(random(), random(), random()),
  }));
  return { steps: 240, blocks: bin(1.4, 1.4), arrivals };
}

/** 200 of those boxes, in eight layers. */
export function manyCrates(): FrameScene {
  const [{ shape, material }] = crates().arrivals;
  const random = randomFrom(5);
  const arrivals = times(200, (index) => ({
    step: 0,
    shape,
    material,
    at: [0.48 * ((index % 5) - 2), 0.3 + 0.45 * Math.floor(index / 25), 0.48 * ((Math.floor(index / 5) % 5) - 2)],
    rotation: Quaternion.FromEulerAngles(0.6 * random(), 0.6 * random(), 0.6 * random()),
  }));
  return { steps: 50, blocks: bin(2.5, 2.5), arrivals };
}

/** Cubes of 0.5 m that fall as far, too far apart to touch. */
export function fallingCubes(cells: number, count: number): FrameScene {
  const shape = SoftShape.CreateBox({ size: 0.5, cells: [cells, cells, cells] });
  const material = new SoftMaterial({ youngModulus: 1e5, poissonRatio: 0.3, damping: 0.4 });
  const arrivals = times(count, (index) => ({ step: 0, shape, material, at: [2 * (index % 10), 0.75, index / 5] }));
  return { steps: 40, blocks: [FLOOR], arrivals };
}

/** The README's ball. */
function one(): FrameScene {
  const shape = SoftShape.CreateSphere({ diameter: 0.8 });
  return {
    steps: 180,
    blocks: [FLOOR],
    arrivals: [{ step: 0, shape, material: SoftMaterial.Jelly(), at: [0, 1.5, 0] }],
  };
}

/** A model that is filled at the default resolution. */
function prop(): FrameScene {
  const ring: Arrival = {
    step: 0,
    shape: (scene) => CreateTorus("ring", { diameter: 0.7, thickness: 0.25, tessellation: 32 }, scene),
    material: SoftMaterial.Silicone({ damping: 0.4 }),
    at: [0, 1, 0],
    rotation: Quaternion.FromEulerAngles(0.6, 0, 0),
  };
  return { steps: 180, blocks: [FLOOR], arrivals: [ring] };
}

/** As many nodes as `fruit`, in balls that never meet. */
function apart(): FrameScene {
  const [shape, material] = [ball(0.36), jelly()];
  const arrivals = times(36, (index) => ({
    step: STEPS_BETWEEN_DROPS * index,
    shape,
    material,
    at: [index % 6, 2.6, Math.floor(index / 6)],
  }));
  return { steps: 420, blocks: [FLOOR], arrivals };
}

export const FRAME_SCENES: Readonly<Record<string, () => FrameScene>> = { one, prop, apart, fruit, crates };

export function buildBlocks({ blocks }: FrameScene, scene: Scene) {
  for (const { size, at } of blocks) {
    const [width, height, depth] = size;
    const mesh = CreateBox("block", { width, height, depth }, scene);
    mesh.position.set(...at);
    new PhysicsAggregate(mesh, PhysicsShapeType.BOX, { mass: 0, friction: BLOCK_FRICTION, restitution: 0 }, scene);
  }
}

/** Makes the bodies that are due before a step. */
export function admit({ arrivals }: FrameScene, step: number, scene: Scene): SoftBody[] {
  return arrivals
    .filter((arrival) => arrival.step === step)
    .map(({ shape, material, at, rotation }) => {
      const mesh = shape instanceof SoftShape ? shape.createMesh("soft", scene) : shape(scene);
      mesh.position = new Vector3(...at);
      mesh.rotationQuaternion = rotation?.clone() ?? null;
      return new SoftBody(mesh, { material });
    });
}
