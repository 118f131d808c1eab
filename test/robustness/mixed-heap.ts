import { Plane } from "@babylonjs/core/Maths/math.plane";
import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { SoftBody, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLLIDERS } from "../contact/physics/colliders";
import { gridMesh } from "../physics/cloth/cloth";
import { seededRandom, totalEnergy } from "../support/measures";
import { createStage, G, vec, type Stage, type Triple } from "../support/stage";

type Place = { at: Triple; rotation: Quaternion };

const BOX = SoftShape.CreateBox({ size: 0.3, cells: [1, 1, 1] });
const BRICK = SoftShape.CreateBox({ width: 0.4, height: 0.15, depth: 0.2, cells: [2, 1, 1], element: "q27" });
const BALL = SoftShape.CreateSphere({ diameter: 0.3, resolution: 1 });
const ROPE = SoftShape.CreateBeam({ path: [vec(-0.4), vec(0.4)], radius: 0.02, segments: 5 });
const PLATE = SoftShape.CreateShell({ width: 0.5, depth: 0.4, thickness: 0.02, cells: [2, 2] });

function sheet(stage: Stage, { at, rotation }: Place, material: SoftMaterial, thickness: number) {
  const mesh = gridMesh(stage, { size: [0.7, 0.7], cells: [8, 8], place: (x, z) => [x - 0.35, 0, z - 0.35] });
  mesh.position.set(...at);
  mesh.rotationQuaternion = rotation;
  return new SoftBody(mesh, { thickness, material });
}

/** One of each thing that a game may drop. */
const KINDS: Record<string, (stage: Stage, place: Place) => SoftBody> = {
  jelly: (stage, place) => stage.soft(BOX, { ...place, material: SoftMaterial.Jelly() }),
  brick: (stage, place) => stage.soft(BRICK, { ...place, material: { youngModulus: 1e7 } }),
  ball: (stage, place) => stage.soft(BALL, { ...place, material: { youngModulus: 1e6 } }),
  clay: (stage, place) => stage.soft(BALL, { ...place, material: SoftMaterial.Clay() }),
  biscuit: (stage, place) => stage.soft(BOX, { ...place, material: { youngModulus: 3e5, strength: 3e4 } }),
  rope: (stage, place) => stage.soft(ROPE, { ...place, material: { youngModulus: 1e7 } }),
  plate: (stage, place) => stage.soft(PLATE, { ...place, material: { youngModulus: 1e7 } }),
  cotton: (stage, place) => sheet(stage, place, SoftMaterial.Cotton(), 3e-4),
  mat: (stage, place) => sheet(stage, place, new SoftMaterial({ youngModulus: 1e6 }), 0.01),
};

/**
 * Drops bodies of every kind on each other, with a rigid one among them, and cuts one. Returns the greatest energy over
 * the first, and the lowest that any centre of mass ends above the floor.
 */
export async function dropMixedHeap(seed: number, seconds: number) {
  const random = seededRandom(15485863 * seed);
  const pick = <Item>(items: readonly Item[]) => items[Math.floor(random() * items.length)];
  const spread = (size: number) => vec(random() - 0.5, random() - 0.5, random() - 0.5).scale(2 * size);
  const [rate, ground] = [pick([30, 60, 60]), pick(Object.keys(COLLIDERS))];
  const stage = await createStage();
  // These take no part. With them all scenes share one set of shaders, and a software adapter compiles once.
  for (const make of Object.values(KINDS))
    make(stage, { at: [0, 0, 0], rotation: Quaternion.Identity() }).transformNode.setEnabled(false);
  const idle = new Set(stage.plugin.softBodies);
  const floor = -0.5;
  stage.rigidBox([100, 1, 100], { at: [0, floor - 0.5, 0] });
  stage.rigid(COLLIDERS[ground][0](stage.scene));

  const names = Array.from({ length: 3 }, () => pick(Object.keys(KINDS)));
  const placeAt = (level: number): Place => ({
    at: spread(0.08)
      .addInPlaceFromFloats(0, 0.4 + 0.55 * level, 0)
      .asArray(),
    rotation: Quaternion.FromEulerAngles(0.4 * random(), 6 * random(), 0.4 * random()),
  });
  let failures = 0;
  const watch = (body: SoftBody) => {
    body.onFailureObservable.add(() => failures++);
    body.onSplitObservable.add(watch);
  };
  const made = names.map((name, level) => KINDS[name](stage, placeAt(level)));
  for (const body of made) body.selfCollision = random() < 0.3;
  made.forEach(watch);
  const mass = 0.3 + 3 * random();
  const crate = stage.rigidBox([0.15, 0.15, 0.15], { ...placeAt(3), mass });
  await stage.plugin.whenReadyAsync();

  const read = () => Promise.all(stage.plugin.softBodies.flatMap((body) => (idle.has(body) ? [] : body.readAsync())));
  const energy = async () =>
    (await read()).reduce(
      (sum, snapshot) => sum + totalEnergy(snapshot) - snapshot.mass * G * floor,
      mass * (G * (crate.transformNode.position.y - floor) + crate.getLinearVelocity().lengthSquared() / 2),
    );
  const start = await energy();
  let greatest = start;
  const play = () => stage.run(seconds / 2, async () => (greatest = Math.max(greatest, await energy())), 1 / rate);
  await play();
  const victim = Math.floor(random() * made.length);
  if (names[victim] !== "plate")
    await made[victim].cutAsync(Plane.FromPositionAndNormal(made[victim].getCenterOfMass(), spread(1)));
  await play();
  const heights = [...(await read()).map(({ centerOfMass }) => centerOfMass.y), crate.transformNode.position.y];
  stage.scene.dispose();
  const story = `Seed ${seed}: ${names.join(", ")} on a ${ground} at ${rate} Hz, cut ${victim}`;
  return { ratio: greatest / start, lowest: Math.min(...heights) - floor, failures, story };
}
