import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { CreateIcoSphere } from "@babylonjs/core/Meshes/Builders/icoSphereBuilder";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsShapeMesh } from "@babylonjs/core/Physics/v2/physicsShape";
import { SoftBody, SoftLoad, SoftMaterial, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { makeCloth, surfaceOf } from "../../physics/cloth/cloth";
import { createStage, vec, type Stage } from "../../support/stage";
import { COLLIDERS } from "./colliders";

/** Drops 200 kg on whatever is at the origin, and then takes it away. */
async function stamp(stage: Stage) {
  const rotation = Quaternion.FromEulerAngles(0.1, 1, 0);
  const weight = stage.rigidBox([0.4, 0.4, 0.4], { at: [0.02, 1.5, 0.03], rotation, mass: 200 });
  await stage.run(0.8);
  weight.transformNode.dispose();
}

test("a slab that a press has sunk its corners through stays behind when the press rises", async () => {
  const stage = await createStage();
  stage.floor();
  const slab = stage.softBox([0.5, 0.04, 0.5], [3, 1, 3], { at: [0, 0.02, 0], material: SoftMaterial.Foam() });
  const press = stage.rigidBox([0.4, 0.4, 0.4], { at: [0.02, 0.6, 0.03], motion: PhysicsMotionType.ANIMATED });
  for (const [speed, seconds] of [
    [-0.784, 0.5],
    [0, 0.3],
    [1, 1],
  ]) {
    press.setLinearVelocity(vec(0, speed));
    await stage.run(seconds);
  }
  expect((await slab.readAsync()).centerOfMass.y).toBeCloseTo(0.02, 2);
});

test("a balloon that is stamped flat on a floor of no thickness leaves no node beneath it", async () => {
  const stage = await createStage();
  stage.rigid(COLLIDERS.mesh[0](stage.scene));
  const mesh = CreateIcoSphere("balloon", { radius: 0.15, subdivisions: 3, flat: false }, stage.scene);
  mesh.position.y = 0.16;
  const balloon = new SoftBody(mesh, { thickness: 2e-4, material: SoftMaterial.Rubber() });
  SoftLoad.Inflate(balloon, 500);
  await balloon.whenReadyAsync();
  await stamp(stage);
  await stage.run(1);
  expect(Math.min(...(await surfaceOf(balloon)).points.map(({ y }) => y))).toBeGreaterThan(0);
});

test("a crate on two plates, which lie across a rope, stops bouncing and sleeps", async () => {
  const stage = await createStage({ sleeping: true });
  stage.floor();
  const material = { youngModulus: 1e7 };
  const rope = SoftShape.CreateBeam({ path: [vec(-0.4), vec(0.4)], radius: 0.02, segments: 5 });
  const plate = SoftShape.CreateShell({ width: 0.5, depth: 0.4, thickness: 0.02, cells: [2, 2] });
  const bodies = [rope, plate, plate].map((shape, level) =>
    stage.soft(shape, {
      at: [0.03 * level, 0.03 + 0.1 * level, 0.04 * level],
      rotation: Quaternion.FromEulerAngles(0, 0.7 * level, 0),
      material,
    }),
  );
  stage.rigidBox([0.15, 0.15, 0.15], { at: [0.08, 0.5, 0.1], mass: 3 });
  const isAsleep = () => bodies.every((body) => body.isSleeping);
  for (let time = 0; time < 6 && !isAsleep(); time += 0.5) await stage.run(0.5);
  expect(isAsleep()).toBe(true);
});

test("cloth that is pulled down into a plank of triangles comes back out of its top", async () => {
  const stage = await createStage();
  const plank = CreateBox("plank", { width: 6, height: 0.05, depth: 6 }, stage.scene);
  stage.rigid(new PhysicsShapeMesh(plank, stage.scene), { at: [0, -0.025, 0] });
  const cloth = await makeCloth(stage, { size: [0.8, 0.8], cells: [12, 12] }, { at: [-0.4, 0.02, -0.4] });
  await stage.run(0.2);
  const grab = cloth.grab(vec(0.8, 0, 0.4));
  await stage.run(0.7, () => grab.target.addInPlace(vec(0.5 / 60, -2 / 60)));
  grab.release();
  await stage.run(0.7);
  expect(Math.min(...(await surfaceOf(cloth)).points.map(({ y }) => y))).toBeGreaterThan(0);
});
