import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder";
import { Ray } from "@babylonjs/core/Culling/ray";
import { SoftBody, SoftJoint, SoftLoad, SoftMaterial } from "babylon-tlfea";
import { expect, it } from "vitest";
import { COLLIDERS } from "../../contact/physics/colliders";
import { BACKEND } from "../../support/engine";
import { createStage, G, vec, type Stage } from "../../support/stage";
import { greatestStrain, makeCloth, surfaceOf, THICKNESS } from "./cloth";

const SQUARE = { size: [0.8, 0.8], cells: [8, 8] } as const;

async function hammock(stage: Stage) {
  const cloth = await makeCloth(stage, SQUARE, { at: [-0.4, 0, -0.4] });
  cloth.pin(({ x, z }) => Math.max(Math.abs(x - 0.4), Math.abs(z - 0.4)) > 0.399);
  return cloth;
}

it.each(["ball", "box"])("a stretched cloth catches a rigid %s ten times its weight", async (kind) => {
  const stage = await createStage();
  await hammock(stage);
  const options = { at: [0.02, 0.4, 0.03], mass: 1 } as const;
  const { transformNode } =
    kind === "ball" ? stage.rigidBall(0.08, options) : stage.rigidBox([0.16, 0.16, 0.16], options);
  await stage.run(1.5);
  expect(transformNode.position.y).toBeGreaterThan(0.02);
  expect(transformNode.position.y).toBeLessThan(0.2);
});

it("a stretched cloth catches a soft block, and another cloth lies on that", async () => {
  const stage = await createStage();
  await hammock(stage);
  const block = stage.softBox([0.2, 0.1, 0.2], [1, 1, 1], {
    at: [0, 0.15, 0],
    material: SoftMaterial.Foam({ density: 200 }),
  });
  const cover = await makeCloth(stage, { ...SQUARE, size: [0.5, 0.5] }, { at: [-0.25, 0.35, -0.25] });
  await stage.run(1.2);
  const height = block.getCenterOfMass().y;
  expect(height).toBeGreaterThan(0.01);
  const state = await cover.readAsync();
  expect(state.positionAt(vec(0.25, 0, 0.25)).y - height - 0.05).toBeCloseTo(0.5 / 64, 1.7);
  expect(state.positionAt(vec()).y).toBeGreaterThan(-0.02);
  expect(state.positionAt(vec()).y).toBeLessThan(0.08);
});

it("a level sheet falls through still air at the speed at which a flat plate's drag is its weight", async () => {
  const stage = await createStage();
  const cloth = await makeCloth(stage, SQUARE);
  SoftLoad.Wind(cloth, vec());
  await stage.run(0.7);
  const terminal = Math.sqrt((2 * cloth.mass * G) / (1.225 * 1.2 * 0.64));
  expect(-cloth.getLinearVelocity().y / terminal).toBeCloseTo(1, 1.5);
});

it("a sheet hangs from a spherical joint, which bears its weight, and refuses a joint with an axis", async () => {
  const stage = await createStage();
  const upright = (x: number, z: number) => [x - 0.4, -z, 0] as const;
  const cloth = await makeCloth(
    stage,
    { ...SQUARE, place: upright },
    { material: SoftMaterial.Leather({ damping: 0.8, bendingStiffness: 0.1 }) },
  );
  expect(() => new SoftJoint("revolute", cloth, null, { pivot: vec(), axis: vec(1) })).toThrow(/sheet.*spherical/);
  const joint = new SoftJoint("spherical", cloth, null, { pivot: vec() });
  await stage.run(0.7);
  expect((await cloth.readAsync()).positionAt(vec()).length()).toBeLessThan(1e-3);
  expect(joint.reactionForce.y / (cloth.mass * G)).toBeCloseTo(1, 1.3);
});

it.each([1, -1])("a mesh scaled by %d is drawn, lit and picked where its sheet hangs", async (mirror) => {
  const stage = await createStage();
  const mesh = CreateGround("cloth", { width: 40, height: 40, subdivisions: 8 }, stage.scene);
  mesh.scaling.set(0.01 * mirror, 0.01, 0.01);
  const cloth = new SoftBody(mesh, { thickness: THICKNESS, material: SoftMaterial.Cotton({ damping: 1 }) });
  cloth.pin((point) => point.z < -19.9);
  await cloth.whenReadyAsync();
  expect(cloth.mass).toBeCloseTo(0.16 * THICKNESS * cloth.material.density, 6);
  await stage.run(1.5);
  await cloth.readAsync();
  mesh.computeWorldMatrix(true);
  const pick = new Ray(vec(0.03, -0.2, 1), vec(0, 0, -1)).intersectsMesh(mesh);
  expect(pick.pickedPoint?.z).toBeCloseTo(-0.2, 1.5);
  // Its top has turned to face +z.
  expect(vec(...(mesh.getVerticesData("normal") as Float32Array).slice(120, 123)).z).toBeGreaterThan(0.98);
});

it("a restored sheet replays exactly", async () => {
  const stage = await createStage();
  stage.rigidBall(0.2);
  const cloth = await makeCloth(stage, SQUARE, { at: [-0.4, 0.25, -0.35], selfCollision: true });
  await stage.run(0.25);
  const saved = JSON.stringify(await cloth.readAsync());
  const replay = async () => {
    await stage.run(0.15);
    return (await cloth.readAsync()).positionAt(vec()).asArray();
  };
  const first = await replay();
  cloth.restore(saved);
  expect(await replay()).toEqual(first);
});

it("a rug beneath a rubber block, 300 times its weight, lies still and sleeps", async () => {
  const stage = await createStage({ sleeping: true });
  stage.floor();
  const rug = await makeCloth(stage, { size: [0.8, 0.8], cells: [14, 14] }, { at: [-0.37, 0.03, -0.33] });
  stage.softBox([0.3, 0.3, 0.3], [2, 2, 2], {
    at: [0, 0.3, 0],
    rotation: Quaternion.FromEulerAngles(0.1, 2, 0),
    material: SoftMaterial.Rubber(),
  });
  for (let time = 0; time < 10 && !rug.isSleeping; time += 0.5) await stage.run(0.5);
  expect(rug.isSleeping).toBe(true);
});

async function stampRug(height: number) {
  const stage = await createStage();
  stage.rigid(COLLIDERS.mesh[0](stage.scene));
  const rug = await makeCloth(stage, SQUARE, { at: [-0.37, 0.03, -0.33] });
  stage.rigidBox([0.3, 0.3, 0.3], { at: [0, height, 0], rotation: Quaternion.FromEulerAngles(0.4, 2, 0), mass: 50 });
  await stage.run(1.5);
  const surface = await surfaceOf(rug);
  expect(Math.min(...surface.points.map(({ y }) => y))).toBeGreaterThan(0);
  expect(greatestStrain(surface)).toBeLessThan(0.05);
}

it("a rug that a crate stamps into a floor of no thickness comes back out on top", () => stampRug(1.23));
// About one drop in seven leaves a vertex beneath the floor. See the limits in docs/cloth.md.
if (BACKEND === "cpu") it.fails("after every drop", () => stampRug(1.2));
