import { Quaternion, type Vector3 } from "@babylonjs/core/Maths/math.vector";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { registerSoftFunction, SoftConstraint, SoftLoad, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, vec } from "../../support/stage";
import { expectSameStates, textsOf } from "./replay";
import { collectLog, load, save } from "./round-trip";

const WEIGHTLESS = { gravity: [0, 0, 0] } as const;
const CUBE = [0.3, 0.3, 0.3] as const;

test("every load and constraint comes back, and the scene carries on to the bit", async () => {
  const stage = await createStage();
  const [first, second] = [0, 1].map((x) => stage.softBox(CUBE, [1, 1, 1], { at: [x, 0, 0] }));
  const balloon = stage.soft(SoftShape.CreateSphere({ diameter: 0.5, thickness: 0.1, resolution: 1 }), {
    at: [3, 0, 0],
  });
  const magnet = new TransformNode("magnet", stage.scene);
  magnet.position.set(0, 1, 1);
  await stage.step();
  const gust = registerSoftFunction("gust", (time: number) => vec(300 * time, 0, 5));
  const lift = registerSoftFunction("lift", ({ x }: Vector3, time: number) => vec(0, 20 * time - x));
  const reel = registerSoftFunction("reel", (time: number) => 1 + time / 10);
  const faces = (_: Vector3, normal: Vector3) => normal.y > 0.9;
  SoftLoad.Force(first, vec(0, 30, 0), vec(0.1, 0.15, 0));
  SoftLoad.Traction(first, vec(200), { faces, area: "current" });
  SoftLoad.Pressure(first, 300, { faces });
  SoftLoad.Wind(first, gust, { dragCoefficient: 2, airDensity: 3 });
  SoftLoad.UniformField(second, vec(1, 2, 3));
  SoftLoad.RadialField(second, -4, { center: magnet.position, radius: 5 });
  SoftLoad.VortexField(second, 3, { center: vec(0, 0, 1), axis: vec(1, 3, 0) });
  SoftLoad.Field(second, lift).value = 2;
  SoftLoad.Inflate(balloon, 500);
  SoftLoad.Pressure(balloon, 1e4).dispose();
  const [p, q] = [vec(), vec(0, 0.1)].map((point) => ({ body: first, point }));
  const [r, t] = [vec(), vec(0, 0, 0.1)].map((point) => ({ body: second, point, radius: 0.05 }));
  SoftConstraint.DIST(p, r, reel);
  SoftConstraint.DP1(p, q, r, t);
  SoftConstraint.DP2(p, q, p, r);
  SoftConstraint.CD(vec(0, 3, 1), p, { body: null, point: vec() });
  await stage.run(0.05);

  const warnings = collectLog("Warn");
  const text = await save(stage);
  const loaded = await load(text);
  expect(warnings).toEqual([]);
  expect(JSON.parse(await save(loaded)).softBodies).toEqual(JSON.parse(text).softBodies);
  const { softLoads, softConstraints } = loaded.plugin;
  expect(softLoads.map(({ type }) => type).join()).toBe(
    "force,traction,pressure,wind,uniformField,radialField,vortexField,field,inflate",
  );
  expect(softLoads[3].value).toBe(gust);
  expect(softConstraints.map(({ type }) => type)).toEqual(["DIST", "DP1", "DP2", "CD"]);
  for (const each of [stage, loaded]) {
    each.scene.getTransformNodeByName("magnet")!.position.z = -1;
    await each.run(0.05);
  }
  expectSameStates(await textsOf(loaded), await textsOf(stage));
});

test("a loaded function goes on from its own time, and a shared vector is still shared", async () => {
  const stage = await createStage(WEIGHTLESS);
  const bodies = [0, 1].map((x) => stage.softBox(CUBE, [1, 1, 1], { at: [x, 0, 0] }));
  const push = vec(0, 0, 1);
  for (const body of bodies) SoftLoad.UniformField(body, push);
  await stage.run(0.05);
  SoftLoad.UniformField(
    bodies[0],
    registerSoftFunction("clock", () => vec()),
  );
  await stage.run(0.1);
  const text = await save(stage);

  const times: number[] = [];
  registerSoftFunction("clock", (time: number) => (times.push(time), vec()));
  const loaded = await load(text, WEIGHTLESS);
  await loaded.step();
  expect(times).toEqual([expect.closeTo(0.1 + 1 / 60, 9)]);
  const [first, , second] = loaded.plugin.softLoads;
  expect(first.value).toBe(second.value);
});

test("damping, a changed scale, followers and attachments to soft bodies come back", async () => {
  const stage = await createStage();
  const [body, tail] = [0, 0.3].map((x) => stage.softBox(CUBE, [1, 1, 1], { at: [x, 0, 0], mass: 2 }));
  tail.attach(body, (point) => point.x < -0.14);
  body.setLinearDamping(3);
  body.setAngularDamping(2);
  body.setAngularVelocity(vec(0, 3, 1));
  const hat = new TransformNode("hat", stage.scene);
  hat.rotationQuaternion = Quaternion.FromEulerAngles(0.5, 0, 0);
  body.addFollower(hat, { point: vec(0, 0.15) });
  // It is saved on its way to this size.
  body.transformNode.scaling.setAll(1.5);
  await stage.run(0.05);

  const loaded = await load(await save(stage));
  for (const each of [stage, loaded]) await each.run(0.1);
  expectSameStates(await textsOf(loaded), await textsOf(stage));
  const [copy, copiedTail] = loaded.plugin.softBodies;
  expect(copy.mass).toBeCloseTo(2 * 1.5 ** 3, 4);
  expect(copiedTail.attachments[0].target).toBe(copy.transformNode);
  const { position, rotationQuaternion } = copy.followers[0].node;
  expect(position.subtract(hat.position).length()).toBeLessThan(1e-3);
  expect(rotationQuaternion!.equalsWithEpsilon(hat.rotationQuaternion, 1e-2)).toBe(true);
});
