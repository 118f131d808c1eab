import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { expect, test } from "vitest";
import type { Backend, NodePositions } from "../../plugin/solver/backend";
import type { Key, Step } from "../../plugin/solver/step";
import { createStage, vec } from "../support/stage";

const H = 1 / 60;
const SPEED = 60;

/** Solves at once, but keeps each report and its nodes back until `deliver`. */
function delayed(backend: Backend) {
  const reported = new Map<Key, NodePositions>();
  const queue: (() => void)[] = [];
  const overrides: Partial<Backend> = {
    reportsLate: true,
    positionsOf: (key) => reported.get(key) ?? backend.positionsOf(key),
    step(step: Step) {
      backend.step(step);
      const softs = step.islands.flatMap((island) => island.softs);
      const copies = softs.map(({ key, origin }) => ({
        key,
        origin: origin.slice(),
        host: backend.positionsOf(key).host!.slice(),
      }));
      return new Promise((resolve) =>
        queue.push(() => resolve(copies.forEach((copy) => reported.set(copy.key, copy)))),
      );
    },
  };
  const deliver = async () => {
    queue.shift()!();
    await new Promise((resolve) => setTimeout(resolve));
  };
  return { backend: Object.assign(Object.create(backend) as Backend, overrides), deliver };
}

test("a mesh shows the last step that a late backend reported, and a teleport at once", async () => {
  const { scene, plugin, softBox } = await createStage({ gravity: [0, 0, 0], integrator: "backward-euler" });
  const world = plugin.worldIn(scene);
  const { backend, deliver } = delayed(world.backend);
  world.backend = backend;
  const body = softBox([1, 1, 1], [1, 1, 1]);
  const mesh = body.transformNode as Mesh;
  const frame = () => {
    scene.getPhysicsEngine()!._step(H);
    world.draw();
  };
  const leftFace = () => {
    const positions = mesh.getVerticesData("position")!;
    const least = Math.min(...positions.filter((_, at) => at % 3 === 0));
    return Vector3.TransformCoordinates(vec(least), mesh.getWorldMatrix()).x;
  };

  // A metre a step, so that the body's origin moves in each.
  body.setLinearVelocity(vec(SPEED));
  frame();
  frame();
  for (const reportedSteps of [1, 2, 3]) {
    await deliver();
    frame();
    expect(leftFace()).toBeCloseTo(reportedSteps * SPEED * H - 0.5, 4);
  }

  body.teleport(vec(-50));
  world.draw();
  expect(leftFace()).toBeCloseTo(-50.5, 4);
});
