/** Scenes that join soft bodies to Havok's. Each returns what it measured beside what theory says. */
import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { HingeConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint";
import { SoftJoint } from "babylon-tlfea";
import { createStage, G, vec } from "../../support/stage";
import { periodOf, pointOf, X, Z, type Delay } from "./rigs";

const BAR = { length: 2, width: 0.1, area: 0.1 ** 2, mass: 20, density: 1000 };

/** With ν = 0, St Venant–Kirchhoff gives a stress of E·λ·(λ² − 1)/2. Returns the bar's extension and stiffness. */
function barTheory(youngModulus: number, load: number, ownMass = BAR.mass) {
  const slices = 50;
  let [extension, compliance] = [0, 0];
  for (let slice = 0; slice < slices; slice++) {
    const stress = ((load + (ownMass * (slice + 0.5)) / slices) * G) / BAR.area;
    const stretch = (2 / Math.sqrt(3)) * Math.cos(Math.acos((3 * Math.sqrt(3) * stress) / youngModulus) / 3);
    extension += (BAR.length * (stretch - 1)) / slices;
    compliance += (2 * BAR.length) / (youngModulus * BAR.area * (3 * stretch ** 2 - 1) * slices);
  }
  return { extension, stiffness: 1 / compliance };
}

/** A bar, pinned at its top, with a Havok weight `ratio` times as heavy joined to its foot at y = 0. */
export async function hangWeight(ratio: number, delay: Delay, { dampingTime = 0.1, sleeping = false } = {}) {
  const stage = await createStage({ delay, sleeping });
  const youngModulus = 1.2e5 * (ratio + 1);
  const viscosity = { mu: (dampingTime * youngModulus) / 2, lambda: 0 };
  const material = { model: "svk", youngModulus, poissonRatio: 0, density: BAR.density, viscosity } as const;
  const bar = stage.softBox([BAR.width, BAR.length, BAR.width], [1, 8, 1], { at: [0, 1, 0], material });
  bar.pin(({ y }) => y > 0.999);
  const mass = ratio * BAR.mass;
  const weight = stage.rigidBox([0.2, 0.2, 0.2], { at: [0, -0.1, 0], mass });
  const joint = new SoftJoint("spherical", bar, weight, { pivot: vec() });
  const drop = () => -0.1 - pointOf(weight).y;
  return { stage, bar, weight, joint, mass, drop, youngModulus, ...barTheory(youngModulus, mass) };
}

export async function restWeight(ratio: number, delay: Delay, seconds: number) {
  const { stage, bar, joint, mass, drop, youngModulus } = await hangWeight(ratio, delay, { dampingTime: 0.2 });
  // The bar's own sag would be fifty times what a light weight adds, and hide it.
  bar.gravityFactor = ratio < 1 ? 0 : 1;
  await stage.run(2.5);
  const settled = drop();
  const worst = { creep: 0, reactionError: 0 };
  await stage.run(seconds, () => {
    worst.creep = Math.max(worst.creep, Math.abs(drop() - settled));
    const error = joint.reactionForce.subtract(vec(0, -mass * G)).length() / (mass * G);
    worst.reactionError = Math.max(worst.reactionError, error);
  });
  const [loaded, unloaded] = [mass, 0].map(
    (load) => barTheory(youngModulus, load, bar.gravityFactor * BAR.mass).extension,
  );
  return { ...worst, stretch: settled - unloaded, expectedStretch: loaded - unloaded };
}

export async function bounceWeight(delay: Delay, seconds: number) {
  const { stage, weight, mass, stiffness } = await hangWeight(100, delay, { dampingTime: 0.002 });
  const speeds: [number, number][] = [];
  await stage.run(seconds, (time) => speeds.push([time, weight.getLinearVelocity().y]));
  return {
    frequency: 1 / periodOf(speeds),
    expectedFrequency: Math.sqrt(stiffness / (mass + BAR.mass / 3)) / (2 * Math.PI),
  };
}

const cubeEnergy = (body: PhysicsBody, mass: number, side: number) =>
  (mass / 2) * (body.getLinearVelocity().lengthSquared() + (side ** 2 / 6) * body.getAngularVelocity().lengthSquared());

/** Errors are shares of the kick's momentum and of its energy. */
export async function kickPair(type: "spherical" | "fixed", mass: number, delay: Delay, seconds: number) {
  const stage = await createStage({ gravity: [0, 0, 0], delay });
  const material = { youngModulus: 1e6, poissonRatio: 0.3, density: 1000 };
  const soft = stage.softBox([0.5, 0.1, 0.1], [4, 1, 1], { at: [0.25, 0, 0], material });
  const rigid = stage.rigidBox([0.3, 0.3, 0.3], { at: [-0.15, 0, 0], mass });
  const joint = new SoftJoint(type, soft, rigid, { pivot: vec() });
  await stage.step();
  rigid.applyImpulse(vec(0.3, 1, 0.2).scale(mass), vec(-0.2, 0, 0.05));
  const impulse = rigid.getLinearVelocity().scale(mass);
  const energy = cubeEnergy(rigid, mass, 0.3);
  const trace: { time: number; momentumError: number; energy: number }[] = [];
  const record = async (time: number) => {
    const { linearMomentum, kineticEnergy, elasticEnergy } = await soft.readAsync();
    const momentum = linearMomentum.add(rigid.getLinearVelocity().scale(mass));
    trace.push({
      time,
      momentumError: momentum.subtract(impulse).length() / impulse.length(),
      energy: (kineticEnergy + elasticEnergy + cubeEnergy(rigid, mass, 0.3)) / energy,
    });
  };
  await stage.run(seconds, record);
  // Parted, the two have nothing more to tell each other, and every late report is in.
  soft.filterCollideMask = 0;
  joint.dispose();
  await stage.run(0.2, record);
  return trace;
}

/** World, Havok hinge, rigid link, soft link, rigid weight, let go from `angle`. */
export async function swingChain(angle: number, delay: Delay, seconds: number) {
  const stage = await createStage({ delay });
  const along = (distance: number) => vec(distance * Math.sin(angle), -distance * Math.cos(angle));
  const place = (distance: number) => ({ at: along(distance).asArray(), rotation: Quaternion.RotationAxis(Z, angle) });
  const masses = { link: 1, weight: 5 };
  const post = stage.rigidBox([0.05, 0.05, 0.05]);
  const link = stage.rigidBox([0.1, 0.5, 0.1], { ...place(0.25), mass: masses.link });
  post.addConstraint(link, new HingeConstraint(vec(), vec(0, 0.25), Z, Z, stage.scene));
  const material = { youngModulus: 2e6, poissonRatio: 0.3, density: 1000 };
  const soft = stage.softBox([0.1, 0.5, 0.1], [1, 4, 1], { ...place(0.75), material });
  const weight = stage.rigidBox([0.2, 0.2, 0.2], { ...place(1.1), mass: masses.weight });
  new SoftJoint("revolute", link, soft, { pivot: along(0.5), axis: Z });
  new SoftJoint("spherical", soft, weight, { pivot: along(1) });
  const moment = masses.link * 0.25 + soft.mass * 0.75 + masses.weight * 1.1;
  const worst = { hingeGap: 0, jointGap: 0, energyGain: -Infinity, lastSwing: 0 };
  await stage.run(seconds, async (time) => {
    const state = await soft.readAsync();
    const gaps = [
      pointOf(link, vec(0, -0.25)).subtract(state.positionAt(vec(0, 0.25))),
      pointOf(weight, vec(0, 0.1)).subtract(state.positionAt(vec(0, -0.25))),
    ];
    const height = masses.link * pointOf(link).y + soft.mass * state.centerOfMass.y + masses.weight * pointOf(weight).y;
    const linkEnergy = (masses.link / 2) * (0.25 ** 2 + (0.5 ** 2 + 0.1 ** 2) / 12) * link.getAngularVelocity().z ** 2;
    const motion = state.kineticEnergy + state.elasticEnergy + linkEnergy + cubeEnergy(weight, masses.weight, 0.2);
    worst.energyGain = Math.max(worst.energyGain, motion + G * (height + moment * Math.cos(angle)));
    worst.hingeGap = Math.max(worst.hingeGap, pointOf(link, vec(0, 0.25)).length());
    worst.jointGap = Math.max(worst.jointGap, ...gaps.map((gap) => gap.length()));
    if (time > seconds - 1.2) worst.lastSwing = Math.max(worst.lastSwing, Math.abs(pointOf(weight).x));
  });
  return { ...worst, swingEnergy: G * moment * (1 - Math.cos(angle)), firstSwing: along(1.1).x };
}

/** A soft bar, driven along a rail, pulls a box over a floor with a friction of 0.5. */
export async function towBox(mass: number, delay: Delay, seconds: number) {
  const stage = await createStage({ delay });
  stage.floor();
  const box = stage.rigidBox([0.4, 0.2, 0.4], { at: [-0.2, 0.1, 0], mass });
  const material = { youngModulus: 1e6, poissonRatio: 0.3, density: 1000, viscosity: { mu: 1e4, lambda: 0 } };
  const bar = stage.softBox([0.5, 0.1, 0.1], [4, 1, 1], { at: [0.25, 0.1, 0], material });
  bar.gravityFactor = 0;
  const speed = 0.5;
  new SoftJoint("prismatic", null, bar, { pivot: vec(0.5, 0.1), axis: X, motor: { speed } });
  const hitch = new SoftJoint("spherical", box, bar, { pivot: vec(0, 0.1) });
  await stage.run(0.7);
  const start = pointOf(box).x;
  let [pull, lift] = [0, 0];
  await stage.run(seconds, () => {
    pull += hitch.reactionForce.x / (60 * seconds);
    lift = Math.max(lift, Math.abs(pointOf(box).y - 0.1));
  });
  return { speed: (pointOf(box).x - start) / seconds, expectedSpeed: speed, pull, friction: 0.5 * mass * G, lift };
}
