import { Ray } from "@babylonjs/core/Culling/ray";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh";
import { PhysicsHelper, PhysicsUpdraftMode } from "@babylonjs/core/Physics/physicsHelper";
import { PhysicsRaycastResult } from "@babylonjs/core/Physics/physicsRaycastResult";
import { ProximityCastResult } from "@babylonjs/core/Physics/proximityCastResult";
import { ShapeCastResult } from "@babylonjs/core/Physics/shapeCastResult";
import type { PhysicsEngine } from "@babylonjs/core/Physics/v2/physicsEngine";
import { PhysicsShapeSphere } from "@babylonjs/core/Physics/v2/physicsShape";
import { SoftBody, SoftBodyError, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, vec, type StageOptions } from "../../support/stage";

/** A soft cube of 1 m and a rigid twin 10 m away, with no gravity. */
async function createTwins(options: StageOptions = {}) {
  const stage = await createStage({ gravity: [0, 0, 0], queriesHitSoftBodies: true, ...options });
  const soft = stage.softBox([1, 1, 1], [2, 2, 2], { mass: 10 });
  const rigid = stage.rigidBox([1, 1, 1], { at: [10, 0, 0], mass: 10 });
  await stage.step();
  return { ...stage, soft, rigid, engine: stage.scene.getPhysicsEngine() as PhysicsEngine };
}

function expectNear(found: Vector3, wanted: Vector3, within = 2e-3) {
  expect(Vector3.Distance(found, wanted), `${found} for ${wanted}`).toBeLessThan(within);
}

test("queries pass through soft bodies, unless they are asked not to", async () => {
  const { engine, plugin, soft, rigid } = await createTwins({ queriesHitSoftBodies: undefined });
  const cast = () => engine.raycast(vec(-5, 0, 0), vec(20, 0, 0)).body;
  expect([cast(), ...engine.getBodies()]).toEqual([rigid, rigid]);
  plugin.queriesHitSoftBodies = true;
  expect(SoftBody.Of(cast()?.transformNode)).toBe(soft);
  expect(cast()).toBe(plugin.getStandIn(soft));
  soft.dispose();
  expect([cast(), ...engine.getBodies()]).toEqual([rigid, rigid]);
  expect(() => (plugin.queriesHitSoftBodies = 1 as never)).toThrow(SoftBodyError);
});

test.each([false, true])("a ray hits a squashed ball where it is drawn (right-handed: %s)", async (rightHanded) => {
  const stage = await createStage({ queriesHitSoftBodies: true, rightHanded });
  stage.floor();
  const ball = stage.soft(SoftShape.CreateSphere({ diameter: 1 }), { at: [0, 1, 0], material: { youngModulus: 1e4 } });
  await stage.run(0.45);
  const mesh = ball.transformNode as AbstractMesh;
  const engine = stage.scene.getPhysicsEngine() as PhysicsEngine;
  expect(engine.raycast(vec(0, 3, 0), vec(0, -1, 0)).hitPoint.y).toBeLessThan(0.8);
  for (let index = 0; index < 20; index++) {
    const from = vec(2 * Math.cos(index), 0.3 + 0.1 * index, 2 * Math.sin(index));
    const to = vec(0.1, 0.25, 0.03);
    const drawn = Ray.CreateNewFromTo(from, to).intersectsMesh(mesh);
    const hit = engine.raycast(from, to);
    expectNear(hit.hitPoint, drawn.pickedPoint!);
    expect(hit.hitDistance).toBeCloseTo(drawn.distance, 2);
    const isOnEdge = Math.min(drawn.bu, drawn.bv, 1 - drawn.bu - drawn.bv) < 0.01;
    if (!isOnEdge) expect(hit.triangleIndex).toBe(drawn.faceId);
    expect(hit.hitNormal.dot(to.subtract(from))).toBeLessThan(0);
  }
  // As with a rigid body, a ray from inside finds what lies beyond.
  expect(engine.raycast(vec(0, 0.3, 0), vec(0, -1, 0)).body?.transformNode.name).toBe("rigid");
});

test("a ray takes masks, ignoreBody and many hits as it does for rigid bodies", async () => {
  const { engine, plugin, soft, rigid } = await createTwins({ maxQueryCollectorHits: 8 });
  const [from, to, standIn] = [vec(-5, 0, 0), vec(20, 0, 0), plugin.getStandIn(soft)];
  soft.filterMembershipMask = 4;
  expect(engine.raycast(from, to, { collideWith: ~4 }).body).toBe(rigid);
  expect(engine.raycast(from, to, { ignoreBody: standIn }).body).toBe(rigid);
  expect(engine.raycast(to, from).body).toBe(rigid);
  const hits = engine.raycastMulti(from, to);
  expect(hits.map(({ body }) => body === standIn)).toEqual([true, false]);
  expect(hits.map(({ hitDistance }) => hitDistance.toFixed(2))).toEqual(["4.50", "14.50"]);
  const given = [new PhysicsRaycastResult(), new PhysicsRaycastResult(), new PhysicsRaycastResult()];
  plugin.raycast(to, from, given);
  expect(given.map(({ body }) => body?.transformNode.name)).toEqual(["rigid", "soft", undefined]);
  soft.transformNode.setEnabled(false);
  expect(engine.raycast(from, to).body).toBe(rigid);
});

test("shape casts and proximity queries give a soft cube what they give its rigid twin", async () => {
  const { plugin, scene, soft } = await createTwins();
  const shape = new PhysicsShapeSphere(vec(), 0.2, scene);
  const common = { shape, rotation: Quaternion.RotationYawPitchRoll(1, 2, 3), shouldHitTriggers: false };
  const cast = (x: number) => {
    const results = [new ShapeCastResult(), new ShapeCastResult()] as const;
    plugin.shapeCast({ ...common, startPosition: vec(x, 2, 0.1), endPosition: vec(x + 0.2, -2, 0.1) }, ...results);
    return { results, measure: results[1].hitFraction };
  };
  const nearShape = (height: number) => (x: number) => {
    const results = [new ProximityCastResult(), new ProximityCastResult()] as const;
    plugin.shapeProximity({ ...common, position: vec(x + 0.05, height, 0.1), maxDistance: 1 }, ...results);
    return { results: height > 0.5 ? results : [results[1]], measure: results[1].hitDistance };
  };
  const nearPoint = (height: number) => (x: number) => {
    const result = new ProximityCastResult();
    const query = {
      position: vec(x + 0.05, height, 0.1),
      maxDistance: 1,
      collisionFilter: {},
      shouldHitTriggers: false,
    };
    plugin.pointProximity(query, result);
    return { results: [result], measure: result.hitDistance };
  };
  for (const ask of [cast, ...[1, 0.6, 0.2].map(nearShape), ...[1, 0.3].map(nearPoint)]) {
    const [own, twin] = [ask(0), ask(10)];
    expect(SoftBody.Of(own.results.at(-1)?.body?.transformNode)).toBe(soft);
    expect(own.measure).toBeCloseTo(twin.measure, 2);
    own.results.forEach((result, index) => {
      expectNear(result.hitPoint.add(vec(result.body ? 10 : 0)), twin.results[index].hitPoint);
      expectNear(result.hitNormal, twin.results[index].hitNormal, 0.02);
    });
  }
  expect([nearShape(1.8)(0), nearPoint(1.6)(0)].map(({ results }) => results[0].hasHit)).toEqual([false, false]);
  soft.filterCollideMask = 0;
  expect(cast(0).results[1].hasHit).toBe(false);
});

test("a sheet is hit from either side", async () => {
  const stage = await createStage({ gravity: [0, 0, 0], queriesHitSoftBodies: true });
  stage.soft(SoftShape.CreateShell({ width: 1, depth: 1, thickness: 0.01 }));
  await stage.step();
  const engine = stage.scene.getPhysicsEngine() as PhysicsEngine;
  for (const side of [-1, 1]) {
    const hit = engine.raycast(vec(0.1, side, side), vec(0.1, -side, -side));
    expectNear(hit.hitPoint, vec(0.1, 0, 0), 0.01);
    expect(hit.hitNormal.dot(vec(0, side, side))).toBeCloseTo(1, 2);
  }
});

type Effect = (helper: PhysicsHelper, origin: Vector3) => unknown;
test.each<[string, Effect]>([
  ["an explosion", (helper, origin) => helper.applyRadialExplosionImpulse(origin, 4, 10)],
  ["an explosion's force", (helper, origin) => helper.applyRadialExplosionForce(origin, 4, 600)],
  ["an updraft", (helper, origin) => helper.updraft(origin, 4, 600, 5, PhysicsUpdraftMode.Perpendicular)?.enable()],
  ["a vortex", (helper, origin) => helper.vortex(origin, 4, 600, 5)?.enable()],
])("%s moves a soft body as it does a rigid one", async (_, effect) => {
  const stage = await createStage({ gravity: [0, 0, 0], queriesHitSoftBodies: true });
  const soft = stage.softBox([1, 1, 1], [1, 1, 1], { at: [1, 1, 1], mass: 10 });
  const rigid = stage.rigidBox([1, 1, 1], { at: [1, 1, 1], mass: 10 });
  soft.filterCollideMask = 0;
  effect(new PhysicsHelper(stage.scene), vec());
  await stage.step();
  expect(rigid.getLinearVelocity().length()).toBeGreaterThan(0.2);
  expectNear(soft.getLinearVelocity(), rigid.getLinearVelocity(), 0.01 * rigid.getLinearVelocity().length());
  expect(soft.transformNode.physicsBody).toBeFalsy();
});

test("a stand-in passes an impulse on, and names the soft body for what it cannot do", async () => {
  const { engine, soft, rigid, step } = await createTwins();
  const { body, hitPoint } = engine.raycast(vec(-5, 0.3, 0), vec(5, 0.3, 0));
  body!.applyImpulse(vec(5, 0, 0), hitPoint);
  await step();
  expectNear(body!.getLinearVelocity(), vec(0.5, 0, 0), 0.005);
  expect(soft.getAngularVelocity().z).toBeLessThan(0);
  expect(() => body!.setMotionType(0)).toThrow(/soft body "soft", and has no setMotionType/);
  expect(() => rigid.addConstraint(body!, {} as never)).toThrow(SoftBodyError);
});
