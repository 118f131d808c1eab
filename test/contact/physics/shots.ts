import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder";
import { PhysicsShapeMesh } from "@babylonjs/core/Physics/v2/physicsShape";
import { SoftBody, SoftShape } from "babylon-tlfea";
import { seededRandom } from "../../support/measures";
import { createStage, vec, type Stage, type Triple } from "../../support/stage";

const BOX = SoftShape.CreateBox({ size: 0.4, cells: [2, 2, 2] });
const BEAM = SoftShape.CreateBeam({ path: [vec(-0.5), vec(0.5)], radius: 0.02, segments: 4 });
const SHELL = SoftShape.CreateShell({ width: 0.8, depth: 0.8, thickness: 0.004, cells: [2, 2] });

const BALL_RADIUS = 0.05;

type Place = { at: Triple; rotation: Quaternion };

/** Things that can be thrown, and things that can only be hit. */
const MOVERS = {
  solid: (stage: Stage, place: Place) => stage.soft(BOX, { ...place, material: { youngModulus: 1e6, damping: 0.1 } }),
  beam: (stage: Stage, place: Place) => stage.soft(BEAM, { ...place, material: { youngModulus: 1e8, damping: 0.1 } }),
  shell: (stage: Stage, place: Place) => stage.soft(SHELL, { ...place, material: { youngModulus: 1e8, damping: 0.1 } }),
  ball: (stage: Stage, place: Place) => stage.rigidBall(BALL_RADIUS, { ...place, mass: 1 }),
  crate: (stage: Stage, place: Place) => stage.rigidBox([0.2, 0.2, 0.2], { ...place, mass: 3 }),
};
const KINDS = {
  ...MOVERS,
  plank: (stage: Stage, place: Place) => stage.rigidBox([30, 0.02, 30], place),
  mesh: (stage: Stage, place: Place) =>
    stage.rigid(
      new PhysicsShapeMesh(CreateGround("mesh", { width: 30, height: 30, subdivisions: 9 }, stage.scene), stage.scene),
      place,
    ),
};
type Kind = keyof typeof KINDS;

const isSoft = (kind: Kind) => ["solid", "beam", "shell"].includes(kind);

export const PAIRS = (Object.keys(MOVERS) as Kind[]).flatMap((shot) =>
  (Object.keys(KINDS) as Kind[]).flatMap((target) => (isSoft(shot) || isSoft(target) ? [[shot, target] as const] : [])),
);

/**
 * Throws one thing squarely at another, at 3 to 100 m/s, in steps of 1/240 to 1/10 s, from any phase of the step.
 * Returns how far the middle of the one has got past the middle of the other, at most, in the first steps of the impact.
 */
export async function shoot(shotKind: Kind, targetKind: Kind, seed: number, fastest = 100) {
  const random = seededRandom(7919 * seed + 31 * PAIRS.findIndex(([a, b]) => a === shotKind && b === targetKind));
  const between = (low: number, high: number) => low * (high / low) ** random();
  const [speed, h] = [between(3, fastest), between(1 / 240, 1 / 10)];
  const stage = await createStage({ gravity: [0, 0, 0] });
  const target = KINDS[targetKind](stage, { at: [0, 0, 0], rotation: Quaternion.Identity() });
  const height = 0.5 + speed * h * (1 + random());
  const shot = KINDS[shotKind](stage, {
    at: [0.02 * (random() - 0.5), height, 0.02 * (random() - 0.5)],
    rotation: Quaternion.FromEulerAngles(0, 0.6 + 0.9 * random(), 0),
  });
  let failures = 0;
  for (const body of [shot, target]) if (body instanceof SoftBody) body.onFailureObservable.add(() => failures++);
  const placeOf = async (body: typeof shot) =>
    body instanceof SoftBody ? (await body.readAsync()).positionAt(vec()) : body.transformNode.position;
  await stage.plugin.whenReadyAsync();
  shot.setLinearVelocity(vec(0, -speed, 0));
  const canGlance = [shotKind, targetKind].every((kind) => kind in MOVERS);
  let past = -Infinity;
  let before = vec(0, -height, 0);
  for (let left = Math.ceil(height / speed / h) + 3; left > 0; left--) {
    await stage.step(h);
    const apart = (await placeOf(target)).subtract(await placeOf(shot));
    // One that has glanced off passes at the side.
    const aside = Vector3.Lerp(before, apart, before.y / (before.y - apart.y)).length();
    if (apart.y > 0 && before.y <= 0 && aside > BALL_RADIUS && canGlance) break;
    past = Math.max(past, (before = apart).y);
  }
  stage.scene.dispose();
  return { past, failures, speed, h };
}
