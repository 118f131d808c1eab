import { expect, test } from "vitest";
import { playScene, type Play } from "./play";
import { SCENES } from "../../demo/scenes";
import { BREAK_FORCE, LIMITS, MOTOR, MOTOR_FORCE, MOTOR_SPEED } from "../../plugin/inspector/knobs";
import { SoftTuning } from "../../plugin/inspector/tuning";
import { openSession } from "../inspector/session";

const isLasting = ({ name }: { name: string }) => name !== "Swelling";

function settingsOf({ bodies, stage }: Play) {
  return {
    materials: [...new Set(bodies.map(({ material }) => material))].filter(isLasting).map((each) => each.toJSON()),
    joints: stage.plugin.softJoints.map(({ motor, limits, breakForce }) => ({ motor, limits, breakForce })),
  };
}

test.each(SCENES.map(({ id }) => id))("%s leaves the user's tuning alone, and has it after a reset", async (id) => {
  const play = await playScene(id, 30);
  const tuning = new SoftTuning();
  play.player.onBuilt.add(({ scene }) => tuning.applyTo(scene));
  await play.run(1);
  tuning.applyTo(play.stage.scene);
  const { session } = openSession(play.stage.scene);
  session.materials.forEach((material, index) =>
    session.tuneMaterial(material, (tuned) => Object.assign(tuned, { damping: 0.5 + index / 100, friction: 0.77 })),
  );
  session.joints.forEach((joint, index) => {
    session.tune(joint, BREAK_FORCE, 1e6 + index);
    if (!joint.drive) return;
    if (!joint.motor) session.tune(joint, MOTOR, { speed: 0 });
    session.tune(joint, MOTOR_SPEED, 0.25);
    session.tune(joint, MOTOR_FORCE, 33);
    session.tune(joint, LIMITS, { min: -40 });
  });
  const tuned = settingsOf(play);
  expect(tuned.materials.length).toBeGreaterThan(0);
  await play.run(0.5);
  expect(settingsOf(play)).toEqual(tuned);

  session.dispose();
  await play.reset();
  await play.run(1);
  expect(settingsOf(play)).toEqual(tuned);
});

test.each(["derby", "terrain", "paddle"])("in %s, the keys keep a motor's force, and add no motor", async (id) => {
  const play = await playScene(id, 30);
  const [joint] = play.stage.plugin.softJoints;
  joint.motor = { speed: 0.25, maxForce: 33 };
  await play.hold("ArrowDown", 0.2);
  expect(joint.motor.speed).toBeLessThan(0);
  expect(joint.motor.maxForce).toBe(33);
  joint.motor = undefined;
  await play.hold("ArrowUp", 0.2);
  expect(joint.motor).toBeUndefined();
});
