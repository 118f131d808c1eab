import { Bone } from "@babylonjs/core/Bones/bone";
import { Skeleton } from "@babylonjs/core/Bones/skeleton";
import { Matrix, Quaternion } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { SceneSerializer } from "@babylonjs/core/Misc/sceneSerializer";
import { MorphTarget } from "@babylonjs/core/Morph/morphTarget";
import { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { PhysicsShapeSphere } from "@babylonjs/core/Physics/v2/physicsShape";
import { SoftBody, SoftJoint, SoftMaterial, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, vec } from "../../support/stage";
import { collectLog, draw, gapBetween, load, ONE_STEP, save } from "./round-trip";

const BAR = SoftShape.CreateBox({ width: 0.4, height: 0.1, depth: 0.1, cells: [2, 1, 1] });
/** Metres. Two solves of the same step agree only to the solver's tolerance. */
const SOLVED_ALIKE = 2e-4;

/** By way of JSON, which has no negative zero. */
const stateOf = async (body: SoftBody) => JSON.parse(JSON.stringify(await body.readAsync()));
const verticesOf = (node: TransformNode) => [...Float32Array.from((node as Mesh).getVerticesData("position") ?? [])];

test("bodies, pins and joints come back equal, and carry on alike", async () => {
  const stage = await createStage(ONE_STEP);
  const material = SoftMaterial.Rubber({ name: 'A "name"', youngModulus: 3e5 });
  const rest = verticesOf(BAR.createMesh("at rest", stage.scene));
  const first = stage.soft(BAR, { material, at: [0, 1, 0] });
  const second = stage.soft(BAR, { material, at: [0.4, 1, 0], mass: 0.5 });
  const mesh = BAR.createMesh("soft", stage.scene);
  mesh.position.set(5, 2, 0);
  mesh.scaling.set(-1, 2, 1.5);
  mesh.rotationQuaternion = Quaternion.FromEulerAngles(0.3, 0.5, 0.1);
  const third = new SoftBody(mesh, { selfCollision: true });
  Object.assign(third, { gravityFactor: 0.5, filterMembershipMask: 2, filterCollideMask: 5 });
  const pin = first.pin((point) => point.x < -0.199);
  first.pin((point) => point.x > 0).release();
  const options = { motor: { speed: 1, maxForce: 3 }, limits: { max: 2 }, breakForce: 1e4, collision: false };
  new SoftJoint("revolute", first, second, { pivot: vec(0.2, 1, 0), axis: vec(0, 0, 1), ...options });
  new SoftJoint("distance", null, third, { pivot: vec(5, 3, 0.5), pivotB: vec(5, 2, 0) });
  await stage.run(0.1);
  await draw(stage);
  pin.translate(vec(0, 0.005, 0));

  const warnings = collectLog("Warn");
  const text = await save(stage);
  const loaded = await load(text, ONE_STEP);
  expect(warnings).toEqual([]);
  const [originals, copies] = [stage.plugin.softBodies, loaded.plugin.softBodies];
  expect(copies).toHaveLength(3);
  expect(new Set(copies.map(({ shape }) => shape)).size).toBe(1);
  expect(copies[0].material).toBe(copies[1].material);
  expect(copies[0].shape?.bake()).toEqual(BAR.bake());
  const summary = async (body: SoftBody) => ({
    settings: [body.mass, body.gravityFactor, body.selfCollision, body.filterMembershipMask, body.filterCollideMask],
    material: body.material.toJSON(),
    pins: body.pins.map(({ nodeCount }) => nodeCount),
    state: await stateOf(body),
  });
  expect(await Promise.all(copies.map(summary))).toEqual(await Promise.all(originals.map(summary)));
  const [hinge, rope] = loaded.plugin.softJoints;
  expect(hinge).toMatchObject({ type: "revolute", position: stage.plugin.softJoints[0].position, ...options });
  expect([hinge.a === copies[0], hinge.b === copies[1], rope.a, rope.breakForce]).toEqual([true, true, null, Infinity]);
  expect(JSON.parse(await save(loaded)).softBodies).toEqual(JSON.parse(text).softBodies);

  await stage.run(0.1);
  await loaded.run(0.1);
  for (const [index, copy] of copies.entries()) {
    expect(await gapBetween(copy, originals[index])).toBeLessThan(SOLVED_ALIKE);
    for (const body of [copy, originals[index]]) body.reset();
    expect(await gapBetween(copy, originals[index])).toBeLessThan(1e-15);
    copy.dispose();
    expect(verticesOf(copy.transformNode)).toEqual(rest);
  }
});

test("Serialize holds the state that the host has, and the exact one after an awaited read", async () => {
  const stage = await createStage();
  const body = stage.soft(BAR);
  await stage.run(0.1);
  const serialize = () => JSON.stringify(SceneSerializer.Serialize(stage.scene));
  const [guess] = (await load(serialize())).plugin.softBodies;
  expect(await gapBetween(guess, body)).toBeLessThan(1e-4);
  const state = await stateOf(body);
  expect(await stateOf((await load(serialize())).plugin.softBodies[0])).toEqual(state);
});

test("a body resumes from the JSON of a snapshot", async () => {
  const stage = await createStage(ONE_STEP);
  const body = stage.soft(BAR);
  body.pin((point) => point.x < -0.199);
  await stage.run(0.1);
  const json = JSON.stringify(await body.readAsync());
  const other = await createStage(ONE_STEP);
  const copy = other.soft(BAR, { at: [3, 3, 3] });
  copy.pin((point) => point.x < -0.199);
  copy.restore(JSON.parse(json));
  expect(JSON.stringify(await copy.readAsync())).toBe(json);
  await stage.run(0.1);
  await other.run(0.1);
  expect(await gapBetween(copy, body)).toBeLessThan(SOLVED_ALIKE);
});

test("attachments follow their nodes, instances and bones again", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const { scene } = stage;
  const wearer = CreateBox("hand", {}, scene);
  wearer.skeleton = new Skeleton("rig", "rig", scene);
  const bone = new Bone("finger", wearer.skeleton, null, Matrix.Identity());
  const targets = [new TransformNode("hand", scene), wearer.createInstance("hand"), bone];
  targets.forEach((target, index) =>
    stage.soft(BAR, { at: [0, 0, index] }).attach(target, (point) => point.x < -0.199, { mesh: wearer }),
  );

  const loaded = await load(await save(stage), { gravity: [0, 0, 0] });
  const copies = loaded.plugin.softBodies;
  const found = copies.map(({ attachments }) => attachments[0].target);
  expect(found.map((target) => target.getClassName())).toEqual(["TransformNode", "InstancedMesh", "Bone"]);
  found.forEach((target, index) => ((target as TransformNode | Bone).position = vec(0, 0.01 * (index + 1), 0)));
  await loaded.step();
  for (const [index, copy] of copies.entries()) {
    expect((await copy.readAsync()).positionAt(vec(-0.2, 0, 0)).y).toBeCloseTo(0.01 * (index + 1), 5);
  }
});

test("joints and attachments to rigid bodies wait for the game to make those again", async () => {
  const stage = await createStage(ONE_STEP);
  const body = stage.soft(BAR, { material: { youngModulus: 1e6 } });
  const [hook, weight] = [stage.rigidBall(0.05, { at: [-0.3, 0, 0] }), stage.rigidBall(0.05, { at: [0.3, 0, 0] })];
  new SoftJoint("spherical", hook, body, { pivot: vec(-0.2, 0, 0) });
  body.attach(weight, (point) => point.x > 0.199);
  await stage.run(0.05);

  const warnings = collectLog("Warn");
  const text = await save(stage);
  const forgetful = await load(text);
  await forgetful.run(2 / 60);
  expect(warnings).toEqual([
    expect.stringContaining('spherical joint of "soft" and "rigid" waits'),
    expect.stringContaining('attachment of "soft" and "rigid" waits'),
  ]);
  expect(JSON.parse(await save(forgetful)).softBodies.unsaved).toHaveLength(2);

  const loaded = await load(text, ONE_STEP);
  const rigids = loaded.scene.transformNodes.map((node) => {
    const rigid = new PhysicsBody(node, PhysicsMotionType.STATIC, false, loaded.scene);
    rigid.shape = new PhysicsShapeSphere(vec(), 0.05, loaded.scene);
    return rigid;
  });
  await stage.run(0.1);
  await loaded.run(0.1);
  const [copy] = loaded.plugin.softBodies;
  expect([loaded.plugin.softJoints[0].a === rigids[0], copy.attachments[0].target === rigids[1]]).toEqual([true, true]);
  expect(await gapBetween(copy, body)).toBeLessThan(SOLVED_ALIKE);
});

test("a body keeps its own meshes, in the pose that they had when it was made", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const root = new TransformNode("root", stage.scene);
  const mesh = CreateBox("morphed", { size: 0.2 }, stage.scene);
  mesh.parent = root;
  mesh.position.x = 0.1;
  const own = verticesOf(mesh);
  const target = new MorphTarget("half", 1, stage.scene);
  target.setPositions(own.map((value) => value / 2));
  mesh.morphTargetManager = new MorphTargetManager(stage.scene);
  mesh.morphTargetManager.addTarget(target);
  new SoftBody(root, { shape: BAR });
  await draw(stage);
  target.influence = 0;
  CreateBox("hat", { size: 5 }, stage.scene).parent = root;

  const loaded = await load(await save(stage));
  await draw(loaded);
  const copy = loaded.scene.getMeshByName("morphed") as Mesh;
  verticesOf(copy).forEach((value, at) => expect(value).toBeCloseTo(own[at] / 2, 5));
  loaded.plugin.softBodies[0].dispose();
  expect(verticesOf(copy)).toEqual(own);
  expect(copy.morphTargetManager?.getTarget(0).name).toBe("half");
  // Saving leaves the original soft.
  expect(mesh.morphTargetManager).toBeNull();
});
