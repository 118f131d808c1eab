import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsShapeConvexHull, PhysicsShapeMesh } from "@babylonjs/core/Physics/v2/physicsShape";
import { SoftLoad } from "babylon-tlfea";
import { expect, it } from "vitest";
import { BACKEND } from "../../support/engine";
import { createStage, vec, type Stage, type Triple } from "../../support/stage";
import { makeCloth, surfaceOf, type Surface } from "./cloth";

const SIZE: Triple = [0.9, 0.06, 0.7];
const material = { friction: 0.15 };
const top = ({ scene }: Stage) => CreateBox("top", { width: SIZE[0], height: SIZE[1], depth: SIZE[2] }, scene);
const TABLES = {
  box: (stage: Stage) => stage.rigidBox(SIZE, { material }),
  hull: (stage: Stage) => stage.rigid(new PhysicsShapeConvexHull(top(stage), stage.scene), { material }),
  mesh: (stage: Stage) => stage.rigid(new PhysicsShapeMesh(top(stage), stage.scene), { material }),
};

/** How far the table shows through, between the nodes too. */
function deepestIn({ points, triangles }: Surface): number {
  const depth = (point: Vector3) => Math.min(...point.asArray().map((at, axis) => SIZE[axis] / 2 - Math.abs(at)));
  let deepest = -Infinity;
  for (const [a, b, c] of triangles.map((corners) => corners.map((node) => points[node])))
    for (let i = 0; i <= 8; i++)
      for (let j = 0; i + j <= 8; j++)
        deepest = Math.max(deepest, depth(a.scale(i / 8).add(b.scale(j / 8).add(c.scale(1 - (i + j) / 8)))));
  return deepest;
}

it("a curtain lets go of a box that runs through it at 5 m/s", async () => {
  const stage = await createStage();
  const place = (x: number, z: number): Triple => [x - 0.8, 2.1 - z, 0];
  const curtain = await makeCloth(stage, { size: [1.6, 2.1], cells: [12, 14], place });
  curtain.pin(({ y }) => y > 2.09);
  const box = stage.rigidBox([0.6, 1.6, 0.6], { at: [0.07, 0.8, -0.5], motion: PhysicsMotionType.ANIMATED });
  box.setLinearVelocity(vec(0, 0, 5));
  const farthest = async () => Math.max(...(await surfaceOf(curtain)).points.map(({ z }) => z));
  await stage.run(0.9, async () => expect(await farthest()).toBeLessThan(1.25 * 2.1), 1 / 30);
});

/** Each is dropped farther to one side than the one before. */
async function dropCloth(make: (stage: Stage) => unknown, drop: number) {
  const stage = await createStage();
  make(stage);
  const at: Triple = [-0.75 + 0.023 * drop, 0.13, -0.65 + 0.013 * drop];
  const cloth = await makeCloth(stage, { size: [1.5, 1.3], cells: [20, 18] }, { at });
  SoftLoad.Wind(cloth, vec());
  return { stage, cloth };
}

async function checkDrags(make: (stage: Stage) => unknown, rate: number, drags: number) {
  for (let drag = 0; drag < drags; drag++) {
    const { stage, cloth } = await dropCloth(make, drag);
    await stage.run(1.3, undefined, 1 / rate);
    expect(deepestIn(await surfaceOf(cloth))).toBeLessThan(0);

    const hem = vec(0, 0, 0.65);
    const grab = cloth.grab(hem, { target: (await cloth.readAsync()).positionAt(hem) });
    await stage.run(1.2, () => grab.target.addInPlace(vec(-0.8 / rate, 0.3 / rate, 0)), 1 / rate);
    expect((await cloth.readAsync()).positionAt(hem).subtract(grab.target).length()).toBeLessThan(0.1);
    stage.scene.dispose();
  }
}

const CASES = Object.entries(TABLES).flatMap(([kind, make]) =>
  (BACKEND === "cpu" ? [30, 60] : [30]).map((rate) => ({ kind, make, rate })),
);

it.each(CASES)("cloth covers the rim and corners of a $kind, and slides off them at $rate Hz", ({ make, rate }) =>
  checkDrags(make, rate, BACKEND === "cpu" ? 12 : 1),
);

it.each(CASES.filter(({ rate }) => rate === 30))(
  "cloth that slips quickly off a $kind at $rate Hz does not catch on it",
  async ({ make, rate }) => {
    for (let drop = BACKEND === "cpu" ? 14 : 23; drop < 24; drop++) {
      const { stage, cloth } = await dropCloth(make, drop);
      await stage.run(2.6, undefined, 1 / rate);
      expect((await cloth.readAsync()).centerOfMass.y, `drop ${drop}`).toBeLessThan(-1);
      stage.scene.dispose();
    }
  },
);
