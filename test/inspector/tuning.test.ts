import { SoftJoint, SoftMaterial } from "babylon-tlfea";
import { expect, test } from "vitest";
import * as knobs from "../../plugin/inspector/knobs";
import { applyPreset } from "../../plugin/inspector/presets";
import { SoftTuning } from "../../plugin/inspector/tuning";
import { createStage, G, vec } from "../support/stage";
import { openSession } from "./session";

/** Two namesakes, each of its own jelly, and each on a hinge. */
async function build(tuning: SoftTuning) {
  const stage = await createStage();
  const add = (x: number) =>
    stage.softBox([0.2, 0.2, 0.2], [1, 1, 1], { at: [x, 0, 0], material: SoftMaterial.Jelly() });
  const bodies = [add(0), add(1)];
  const motor = { speed: 1, maxForce: 5 };
  const joints = bodies.map((body, x) => new SoftJoint("revolute", null, body, { pivot: vec(x), axis: vec(1), motor }));
  tuning.applyTo(stage.scene);
  return { ...stage, bodies, joints, add };
}

const settingsOf = ({ motor, limits, breakForce, breakTorque, collision }: SoftJoint) => ({
  motor,
  limits,
  breakForce,
  breakTorque,
  collision,
});

test("every edit is made again to the same entity of a rebuilt scene, until it is undone", async () => {
  const tuning = new SoftTuning();
  const first = await build(tuning);
  const untouched = settingsOf(first.joints[0]);
  const { session } = openSession(first.scene);
  const [body, joint] = [first.bodies[1], first.joints[1]];
  // A preset renames the material.
  session.tuneMaterial(body.material, (material) => applyPreset(material, "Rubber"));
  session.tuneMaterial(body.material, (material) => (material.density = 500));
  session.tune(body, knobs.SELF_COLLISION, true);
  session.tune(first.plugin, knobs.QUALITY, "fast");
  session.tune(joint, knobs.MOTOR_FORCE, 9);
  session.tune(joint, knobs.MOTOR, undefined);
  session.tune(joint, knobs.MOTOR, { speed: 0 });
  session.tune(joint, knobs.MOTOR_SPEED, -2);
  session.tune(joint, knobs.LIMITS, { min: -1 });
  session.tune(joint, knobs.BREAK_FORCE, 700);
  session.tune(joint, knobs.BREAK_TORQUE, 80);
  session.tune(joint, knobs.JOINT_COLLISION, true);
  expect(() => session.tune(joint, knobs.BREAK_FORCE, -1)).toThrow(/breakForce is -1/);
  first.scene.dispose();

  const { scene, plugin, bodies, joints } = await build(tuning);
  expect(bodies.map(({ material }) => material.toJSON())).toEqual([
    SoftMaterial.Jelly().toJSON(),
    SoftMaterial.Rubber({ density: 500 }).toJSON(),
  ]);
  expect([plugin.quality, ...bodies.map(({ selfCollision }) => selfCollision)]).toEqual(["fast", false, true]);
  expect(joints.map(settingsOf)).toEqual([
    untouched,
    { motor: { speed: -2 }, limits: { min: -1 }, breakForce: 700, breakTorque: 80, collision: true },
  ]);

  openSession(scene).session.undoTuning();
  for (const undone of [{ plugin, bodies, joints }, await build(tuning)]) {
    expect(undone.bodies[1].material.toJSON()).toEqual(SoftMaterial.Jelly().toJSON());
    expect([undone.plugin.quality, undone.bodies[1].selfCollision]).toEqual(["balanced", false]);
    expect(settingsOf(undone.joints[1])).toEqual(untouched);
  }
});

test("a body that is made late is tuned before its first step, and only once", async () => {
  const tuning = new SoftTuning();
  const first = await build(tuning);
  openSession(first.scene).session.tuneMaterial(first.add(2).material, (material) => (material.density = 250));

  const second = await build(tuning);
  const late = second.add(2);
  await second.step();
  expect(late.mass).toBeCloseTo(250 * 0.2 ** 3, 9);
  late.material.density = 300;
  await second.step();
  expect(late.material.density).toBe(300);
});

test.each(["body", "material", "joint", "mesh"] as const)("a selected %s is selected again", async (kind) => {
  const tuning = new SoftTuning();
  const pick = ({ bodies, joints }: Awaited<ReturnType<typeof build>>) =>
    ({ body: bodies[1], material: bodies[1].material, joint: joints[1], mesh: bodies[1].transformNode })[kind];
  const first = await build(tuning);
  const { session } = openSession(first.scene);
  session.select(pick(first));
  session.dispose();
  const second = await build(tuning);
  expect(openSession(second.scene).selection.selectedEntity).toBe(pick(second));
});

test("the debug views come back as they were", async () => {
  const tuning = new SoftTuning();
  const first = await build(tuning);
  const { session } = openSession(first.scene);
  session.showViews(first.bodies, true);
  session.showViews([first.bodies[0]], false);
  session.setViews({ colors: "von-mises", pins: false });
  const second = await build(tuning);
  const viewer = openSession(second.scene).session.viewer!;
  expect(second.bodies.map((body) => viewer.isShowing(body))).toEqual([false, true]);
  expect([viewer.colors, viewer.pins, viewer.joints]).toEqual(["von-mises", false, true]);
});

test("a single step runs the game's script, as a frame of play does", async () => {
  const { scene, softBox, plugin } = await createStage();
  const body = softBox([0.2, 0.2, 0.2], [1, 1, 1]);
  await plugin.whenReadyAsync();
  const speeds: number[] = [];
  scene.onBeforePhysicsObservable.add(() => body.applyImpulse(vec(0, body.mass)));
  scene.onAfterPhysicsObservable.add(() => speeds.push(body.getLinearVelocity().y));
  await openSession(scene).session.stepAsync();
  expect([speeds, scene.physicsEnabled]).toEqual([[expect.closeTo(1 - G / 60, 3)], false]);
});

test("a tuning needs a living scene with soft bodies' physics", async () => {
  const { scene } = await createStage();
  expect(() => new SoftTuning().applyTo(undefined as never)).toThrow(/no living scene/);
  scene.disablePhysicsEngine();
  expect(() => new SoftTuning().applyTo(scene)).toThrow(/need a SoftBodyPlugin/);
});
