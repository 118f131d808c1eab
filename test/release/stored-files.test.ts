/** The files in 0.1.0/ were written by that release's build. Never write them again. */
import { readFileSync } from "node:fs";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { PhysicsMaterialCombineMode } from "@babylonjs/core/Physics/v2/physicsMaterial";
import { PhysicsShapeSphere } from "@babylonjs/core/Physics/v2/physicsShape";
import { SoftMaterial, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { expectNear } from "../scene/joints/rigs";
import { collectLog, load } from "../scene/serialization/round-trip";
import { createStage, G, vec } from "../support/stage";

const stored = (name: string) => readFileSync(new URL(`0.1.0/${name}`, import.meta.url));
const near = (value: number) => expect.closeTo(value, 5);

const TYRE = {
  name: "Tyre",
  model: "mooney-rivlin",
  mu10: 3e5,
  mu01: 1e5,
  poissonRatio: 0.45,
  density: 1200,
  damping: 0.25,
  viscosity: { mu: 30, lambda: 20 },
  friction: 0.7,
  staticFriction: 0.9,
  restitution: 0.35,
  frictionCombine: PhysicsMaterialCombineMode.MULTIPLY,
  restitutionCombine: PhysicsMaterialCombineMode.ARITHMETIC_MEAN,
};

test("a material of format 1 opens with every property", () => {
  expect(SoftMaterial.Parse(stored("material.json").toString())).toMatchObject(TYRE);
});

// It is the tetrahedron at a unit cube's corner, and the regular one beside it. "base" is the face in y = 0.
test("a baked shape of format 1 opens with its elements and groups", async () => {
  const shape = SoftShape.FromBaked(stored("shape.softshape"));
  expect(shape).toMatchObject({ elementCount: 2, nodeCount: 14, volume: near(1 / 6 + 1 / 3) });
  const body = (await createStage()).soft(shape);
  expect(shape.groupNames).toEqual(["base", "solid"]);
  expect([vec(0.5, 0, 0.5), vec(0, 1, 0)].map(shape.group("base"))).toEqual([true, false]);
  expect(body.pin(shape.group("base")).nodeCount).toBe(6);
  expectNear((await body.readAsync()).centerOfMass, vec(5, 5, 5).scale(1 / 12), 1e-9);
});

// That shape, 0.1 s after it was thrown from (1, 2, 3) at 2 m/s along x.
test("a state of format 1 opens, and the body carries on along its parabola", async () => {
  const stage = await createStage();
  const body = stage.soft(SoftShape.FromBaked(stored("shape.softshape")));
  body.restore(JSON.parse(stored("state.json").toString()));
  for (const time of [0.1, 0.2]) {
    const state = await body.readAsync();
    expectNear(state.positionAt(vec()), vec(1 + 2 * time, 2 - (G * time * time) / 2, 3), 5e-4);
    expectNear(state.velocityAt(vec()), vec(2, -G * time, 0), 5e-3);
    await stage.run(0.1);
  }
});

/** Each body's nodes and mass, and its centre's height and its energies as the release read them when it saved. */
const BODIES = {
  post: [27, 4.8, 0.991463, 0.013709, 0.399201],
  arm: [27, 0.5, 0.98228, 0.001584, 0.001944],
  rope: [12, 0.4 * Math.PI, 0.999884, 0.000001, 0.002979],
  sheet: [16, 3.2, 0.99481, 0.003845, 0.116922],
  filled: [58, 8.426251, 0.967278, 0.005625, 0.041037],
};

test("a scene of format 1 opens with every element, pin, attachment and joint, and runs", async () => {
  const [warnings, errors] = [collectLog("Warn"), collectLog("Error")];
  const { scene, plugin, run, step } = await load(stored("scene.babylon").toString());
  const [post, arm, rope, sheet, filled] = plugin.softBodies;
  expect(plugin.softBodies.map(({ transformNode }) => transformNode.name)).toEqual(Object.keys(BODIES));
  for (const [index, expected] of Object.values(BODIES).entries()) {
    const body = plugin.softBodies[index];
    const { mass, centerOfMass, kineticEnergy, elasticEnergy } = await body.readAsync();
    expect([body.shape?.nodeCount, mass, centerOfMass.y, kineticEnergy, elasticEnergy]).toEqual(expected.map(near));
  }
  expect(post.material).toMatchObject(TYRE);
  expect([arm.material === post.material, arm.shape === post.shape]).toEqual([true, true]);
  expect(arm).toMatchObject({ gravityFactor: 0.5, selfCollision: true, filterMembershipMask: 2, filterCollideMask: 5 });
  expect([post, rope].map(({ pins }) => pins.map(({ nodeCount }) => nodeCount))).toEqual([[9], [1]]);
  expect(sheet.attachments[0].target).toBe(scene.getTransformNodeByName("hand"));

  const [weight, hub] = ["weight", "hub"].map((name) => {
    const body = new PhysicsBody(scene.getTransformNodeByName(name)!, PhysicsMotionType.DYNAMIC, false, scene);
    body.shape = new PhysicsShapeSphere(vec(), 0.05, scene);
    body.setMassProperties({ mass: 2 });
    return body;
  });
  await step();
  const jointOf = (type: string) => plugin.softJoints.find((joint) => joint.type === type)!;
  const [hinge, hook, string] = ["revolute", "spherical", "distance"].map(jointOf);
  const joined = [hinge.a === post, hinge.b === arm, hook.a === rope, hook.b === weight, string.b === filled];
  expect([...joined, string.a === null, filled.attachments[0].target === hub]).not.toContain(false);
  expect(hinge).toMatchObject({ motor: { speed: 1, maxForce: 30 }, limits: { min: -1, max: 2 } });
  expect(hinge).toMatchObject({ breakForce: 1e4, breakTorque: 1e3 });

  await run(0.2);
  // The motor had turned for 0.1 s when the scene was saved.
  expect(hinge.position).toBeCloseTo(0.1 + 1 / 60 + 0.2, 2);
  expect([weight, hub].map(({ transformNode }) => transformNode.position.y)).toEqual([
    expect.closeTo(0.5, 2),
    expect.closeTo(0.8, 2),
  ]);
  arm.reset();
  expectNear((await arm.readAsync()).centerOfMass, vec(0.4, 1, 0), 1e-6);
  expect([...warnings, ...errors]).toEqual([]);
});
