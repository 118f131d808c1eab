/** Bounces in which something besides one soft body and the level takes part. */
import { SoftJoint, SoftMaterial, SoftShape } from "babylon-tlfea";
import { createStage, G, vec, type Stage, type StageOptions } from "../../support/stage";

const SPEED = 5;
const BALL = SoftShape.CreateSphere({ diameter: 0.6, resolution: 1 });
/** Of the middle of what falls, as it begins. It touches 0.4 m lower. */
const START = 0.7;

const ball = (stage: Stage) => stage.soft(BALL, { at: [0, START, 0], material: SoftMaterial.Rubber() });
const weight = (stage: Stage, mass: number) => stage.rigidBall(0.2, { at: [0, START, 0], mass });
const beside = (x: number) => ({ at: [x, 0.25, 0] as const });

/** Each returns the bodies that fall. */
export const COMPANY = {
  alone(stage: Stage) {
    stage.floor();
    return [ball(stage)];
  },
  "beside a Havok crate"(stage: Stage) {
    stage.floor();
    stage.rigidBox([0.5, 0.5, 0.5], { ...beside(0.6), mass: 10 });
    return [ball(stage)];
  },
  "on a loose Havok slab"(stage: Stage) {
    stage.rigidBox([40, 1, 40], { at: [0, -0.7, 0] });
    stage.rigidBox([2, 0.2, 2], { at: [0, -0.1, 0], mass: 2000 });
    return [ball(stage)];
  },
  "between two soft boxes"(stage: Stage) {
    stage.floor();
    for (const x of [-0.6, 0.6])
      stage.softBox([0.5, 0.5, 0.5], [1, 1, 1], { ...beside(x), material: SoftMaterial.Rubber() });
    return [ball(stage)];
  },
  "on a long tether"(stage: Stage) {
    const [body] = COMPANY.alone(stage);
    new SoftJoint("distance", body, null, { pivot: vec(0, START), pivotB: vec(20, 0.5), radius: 0.2 });
    return [body];
  },
  "with a Havok core"(stage: Stage) {
    const [[body], core] = [COMPANY.alone(stage), stage.rigidBall(0.05, { at: [0, START, 0], mass: 5 })];
    new SoftJoint("spherical", body, core, { pivot: vec(0, START), radius: 0.2 });
    return [body, core];
  },
};

export const CUSHIONS = {
  "a loose block"(stage: Stage) {
    stage.rigidBox([40, 1, 40], { at: [0, -0.8, 0] });
    stage.softBox([1, 0.4, 1], [3, 2, 3], { at: [0, -0.1, 0], material: { youngModulus: 2e5, damping: 0.05 } });
    return [weight(stage, 100)];
  },
  "a pinned block"(stage: Stage) {
    const material = { youngModulus: 2e5, damping: 0.05 };
    stage.softBox([1, 0.4, 1], [2, 1, 2], { at: [0, -0.1, 0], material }).pin(({ y }) => y < -0.199);
    return [weight(stage, 40)];
  },
  "a trampoline"(stage: Stage) {
    const shape = SoftShape.CreateShell({ width: 1.5, depth: 1.5, thickness: 0.002, cells: [4, 4] });
    stage
      .soft(shape, { at: [0, 0.1, 0], material: { youngModulus: 2e7, damping: 0.05 } })
      .pin(({ x, z }) => Math.max(Math.abs(x), Math.abs(z)) > 0.749);
    return [weight(stage, 40)];
  },
};

type Scenery = (stage: Stage) => ReturnType<typeof ball | typeof weight>[];

/** The height that the first body is bound for after its bounce, above where it touched. */
export async function reboundOf(build: Scenery, rate: number, options: StageOptions = {}) {
  const stage = await createStage(options);
  const bodies = build(stage);
  for (const body of bodies) body.setLinearVelocity(vec(0, -SPEED));
  await stage.run(1 / 3, undefined, 1 / rate);
  const height = bodies[0].transformNode.position.y - (START - 0.4) + bodies[0].getLinearVelocity().y ** 2 / (2 * G);
  stage.scene.dispose();
  return height;
}
