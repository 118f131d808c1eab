import { Logger } from "@babylonjs/core/Misc/logger";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import {
  SoftBodyError,
  SoftConstraint,
  SoftJoint,
  SoftLoad,
  SoftMaterial,
  SoftShape,
  type SoftBody,
} from "babylon-tlfea";
import { beforeEach, expect, test, vi, type MockInstance } from "vitest";
import { STIFFENING } from "../scene/custom-law";
import { BACKEND } from "../support/engine";
import { relativeError } from "../support/measures";
import { createStage, G, vec, type Stage, type Triple } from "../support/stage";

const CUBE: Triple = [0.4, 0.4, 0.4];
const FIRM = { youngModulus: 1e6, damping: 0.5 };

let logged: MockInstance<typeof Logger.Error>;
beforeEach(() => {
  logged = vi.spyOn(Logger, "Error").mockImplementation(() => {});
  return () => logged.mockRestore();
});

function fail(): never {
  throw new TypeError("oops");
}

/** Each sets a body up so that nothing acts on it, and returns a switch for the fault. */
type Fault = (body: SoftBody, stage: Stage) => (isOn: boolean) => unknown;

function spoiling(vector: { z: number }): ReturnType<Fault> {
  const sound = vector.z;
  return (isOn) => (vector.z = isOn ? NaN : sound);
}

function switched(make: (body: SoftBody, isOn: () => boolean) => unknown): Fault {
  return (body) => {
    let isOn = false;
    make(body, () => isOn);
    return (value) => (isOn = value);
  };
}

const FAULTS: [string, RegExp, Fault][] = [
  ["its position", /position of "patient" is .*NaN/, (body) => spoiling(body.transformNode.position)],
  ["its rotation", /rotation of "patient" is .*NaN/, (body) => spoiling(body.transformNode.rotationQuaternion!)],
  ["its scaling", /scaling of "patient" is .*NaN/, (body) => spoiling(body.transformNode.scaling)],
  [
    "its parent",
    /position of "parent"/,
    (body, { scene }) => spoiling((body.transformNode.parent = new TransformNode("parent", scene)).position),
  ],
  ["a grab's target", /grab's target is .*NaN/, (body) => spoiling(body.grab(vec(), { maxForce: 1e-9 }).target)],
  [
    "a field's centre",
    /center is .*NaN/,
    (body) => {
      const center = vec(9);
      SoftLoad.RadialField(body, 0, { center });
      return spoiling(center);
    },
  ],
  ["a load's function", /pressure is NaN/, switched((body, isOn) => SoftLoad.Pressure(body, () => (isOn() ? NaN : 0)))],
  [
    "a field that throws",
    /threw "oops"/,
    switched((body, isOn) => SoftLoad.Field(body, () => (isOn() ? fail() : vec()))),
  ],
  [
    "a constraint that throws",
    /threw "oops"/,
    switched((body, isOn) =>
      SoftConstraint.CD(vec(0, 0, 1), { body: null, point: vec() }, { body, point: vec() }, () =>
        isOn() ? fail() : 0,
      ),
    ),
  ],
];

test.each(FAULTS)("a fault in %s holds only its body, names it, and ends with its cause", async (_, cause, setUp) => {
  const stage = await createStage();
  const [body, bystander] = [0, 5].map((x) => stage.softBox(CUBE, [1, 1, 1], { at: [x, 0, 0] }));
  body.transformNode.name = "patient";
  const turn = setUp(body, stage);
  let failures = 0;
  body.onFailureObservable.add(() => failures++);
  await stage.run(0.1);
  turn(true);
  await stage.run(0.1);
  expect(body.fault).toBeInstanceOf(SoftBodyError);
  expect(body.fault?.message).toMatch(cause);
  expect(logged.mock.calls).toEqual([[expect.stringContaining('Soft body "patient" is waiting')]]);
  expect((await body.readAsync()).centerOfMass.y).toBeCloseTo((-G * 0.1 ** 2) / 2, 4);
  turn(false);
  await stage.run(0.1);
  expect([body.fault, bystander.fault, failures]).toEqual([undefined, undefined, 1]);
  expect(relativeError(body.getLinearVelocity().y, -0.2 * G)).toBeLessThan(0.05);
  expect(relativeError(body.transformNode.position.y, (-G * 0.2 ** 2) / 2)).toBeLessThan(0.05);
  expect(bystander.getLinearVelocity().y).toBeCloseTo(-0.3 * G, 3);
});

test("a body waits for an attached node that is nowhere, and then follows it", async () => {
  const stage = await createStage();
  const node = new TransformNode("hand", stage.scene);
  const [body, bystander] = [0, 5].map((x) => stage.softBox(CUBE, [1, 1, 1], { at: [x, 0, 0], material: FIRM }));
  body.attach(node, (rest) => rest.y > 0.19);
  await stage.step();
  node.position.x = NaN;
  await stage.run(0.1);
  stage.plugin.worldIn(stage.scene).draw(false);
  expect(body.fault?.message).toMatch(/"hand".*not finite/);
  node.position.x = -3;
  await stage.run(5 / 60);
  expect(body.fault).toBeUndefined();
  expect(body.transformNode.position.subtract(vec(-3)).length()).toBeLessThan(0.01);
  expect(bystander.getLinearVelocity().y).toBeCloseTo(-0.2 * G, 3);
});

test("a waiting body still carries what lies on it and hangs from it, and keeps an impulse for later", async () => {
  const stage = await createStage({ delay: 2 });
  const body = stage.softBox(CUBE, [1, 1, 1], { material: FIRM });
  const load = SoftLoad.UniformField(body, () => vec(NaN));
  const soft = stage.softBox([0.1, 0.1, 0.1], [1, 1, 1], { at: [0.1, 0.25, 0], material: FIRM });
  const rigid = stage.rigidBox([0.1, 0.1, 0.1], { at: [-0.1, 0.25, 0], mass: 1 });
  const weight = stage.rigidBox([0.1, 0.1, 0.1], { at: [0, -0.3, 0], mass: 1 });
  new SoftJoint("spherical", body, weight, { pivot: vec(0, -0.2) });
  await stage.run(0.3);
  body.applyImpulse(vec(0, 0, 64));
  await stage.run(0.2);
  const heights = [soft, rigid, weight].map(({ transformNode }) => transformNode.position.y);
  expect(heights).toEqual([0.25, 0.25, -0.3].map((y) => expect.closeTo(y, 2)));
  load.dispose();
  await stage.run(0.1);
  expect(body.getLinearVelocity().z).toBeCloseTo(1, 1);
});

test("a teleport mends a position that is not finite", async () => {
  const stage = await createStage();
  const body = stage.softBox(CUBE, [1, 1, 1]);
  body.transformNode.position.x = Infinity;
  await stage.step();
  body.teleport(vec(3));
  await stage.step();
  expect([body.fault, body.transformNode.position.x]).toEqual([undefined, expect.closeTo(3, 5)]);
});

const CALLERS: Record<string, (body: SoftBody, call: () => void) => unknown> = {
  "a constraint's function": (body, call) =>
    SoftConstraint.DIST({ body: null, point: vec(0, 1) }, { body, point: vec() }, (time) => (time > 0 && call(), 1)),
  "a load's function": (body, call) => SoftLoad.Pressure(body, () => (call(), 1)),
  "a field": (body, call) => SoftLoad.Field(body, () => (call(), vec())),
  "a collision observer": (body, call) => body.onCollisionObservable.add(call),
};

test.each(Object.entries(CALLERS))("%s may dispose of its body, of others, or of the scene", async (_, setUp) => {
  const stage = await createStage();
  const floor = stage.rigidBox([3, 1, 3], { at: [0, -0.7, 0] });
  const [body, other, bystander] = [0, 0.4, 5].map((x) => stage.softBox(CUBE, [1, 1, 1], { at: [x, 0, 0] }));
  setUp(body, () => [body, other.transformNode, floor].forEach((thing) => thing.dispose()));
  await stage.run(0.1);
  expect([body.isDisposed, other.isDisposed]).toEqual([true, true]);
  expect(bystander.getLinearVelocity().y).toBeCloseTo(-0.1 * G, 3);
  stage.floor();
  bystander.teleport(vec(0, 0.2));
  setUp(bystander, () => stage.scene.dispose());
  while (!bystander.isDisposed) await stage.step();
  expect(logged.mock.calls).toEqual([]);
});

test("an observer that throws is named once, and other bodies' observers are still called", async () => {
  const stage = await createStage();
  stage.floor();
  const bodies = [0, 5].map((x) => stage.softBox(CUBE, [1, 1, 1], { at: [x, 0.2, 0] }));
  const counts = [0, 0];
  bodies[0].onCollisionObservable.add(() => (counts[0]++, fail()));
  bodies[1].onCollisionObservable.add(() => counts[1]++);
  await stage.run(0.1);
  expect(counts[0]).toBeGreaterThan(1);
  expect(counts[1]).toBe(counts[0]);
  expect(logged.mock.calls).toEqual([[expect.stringMatching(/onCollisionObservable.*"soft".*"oops"/)]]);
});

test.runIf(BACKEND === "cpu")(
  "a material model that throws stops only its own body, until it no longer does",
  async () => {
    let isBroken = false;
    SoftMaterial.RegisterModel("moody", {
      ...STIFFENING,
      stress: (...inputs) => (isBroken ? fail() : STIFFENING.stress(...inputs)),
    });
    const stage = await createStage();
    const body = stage.softBox(CUBE, [1, 1, 1], { material: { model: "moody" } });
    const bystander = stage.softBox(CUBE, [1, 1, 1], { at: [5, 0, 0] });
    isBroken = true;
    await stage.run(0.1);
    expect(body.transformNode.position.y).toBeCloseTo(0, 9);
    expect(logged.mock.calls).toEqual([[expect.stringMatching(/"soft" was stopped.*"moody" threw "oops"/)]]);
    isBroken = false;
    await stage.run(0.1);
    expect(body.getLinearVelocity().y).toBeLessThan(-0.09 * G);
    expect(bystander.getLinearVelocity().y).toBeCloseTo(-0.2 * G, 3);
  },
);

test("deform refuses a point or a line, and a body recovers from a plane or a speck", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const [flat, small] = [0, 1].map(() =>
    stage.softBox(CUBE, [1, 1, 1], { material: { youngModulus: 1e5, damping: 1 } }),
  );
  const rod = stage.soft(SoftShape.CreateBeam({ path: [vec(9), vec(10)], radius: 0.03, segments: 2 }));
  for (const body of [flat, rod]) {
    expect(() => body.deform(() => vec(1, 2, 3))).toThrow(/one point or line/);
    expect(() => body.deform((rest) => vec(rest.x, rest.x))).toThrow(/one point or line/);
    expect(() => body.deform(fail)).toThrow(/deform's function threw "oops"/);
  }
  flat.deform((rest) => vec(rest.x, 0, rest.z));
  small.deform((rest) => rest.scale(0.002).add(vec(5)));
  await stage.run(1);
  for (const body of [flat, small]) expect(relativeError((await body.readAsync()).volume, 0.064)).toBeLessThan(0.02);
});
