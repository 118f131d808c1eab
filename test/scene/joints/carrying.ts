import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { createStage, vec } from "../../support/stage";
import { drawn, vectors } from "../rendering/puppet";
import { cube, type Delay } from "./rigs";

/** The widest gap, over rendered frames, between a node that moves at 20 m/s and the vertices attached to it. */
export async function carryAtSpeed(when: "before physics" | "after physics", delay: Delay, frames: number) {
  const stage = await createStage({ delay });
  const { scene } = stage;
  const carrier = new TransformNode("carrier", scene);
  new FreeCamera("camera", vec(0, 0, -3), scene).parent = carrier;
  const body = cube(stage, [0, 0, 0], { youngModulus: 1e6 });
  const mesh = body.transformNode as Mesh;
  const rest = vectors(mesh.getVerticesData("position", true, true)!);
  body.attach(carrier, ({ y }) => y > 0.09);
  body.setLinearVelocity(vec(20));
  // The stage steps the physics, at a fixed rate.
  scene.physicsEnabled = false;
  let widest = 0;
  for (let frame = 0; frame < frames; frame++) {
    if (when === "before physics") carrier.position.x += 20 / 60;
    await stage.step();
    if (when === "after physics") carrier.position.x += 20 / 60;
    scene.getEngine().beginFrame();
    scene.render();
    scene.getEngine().endFrame();
    const world = mesh.getWorldMatrix();
    vectors(await drawn(mesh, "position")).forEach((vertex, index) => {
      const gap = Vector3.TransformCoordinates(vertex, world).subtract(carrier.position).subtract(rest[index]);
      if (rest[index].y > 0.09) widest = Math.max(widest, gap.length());
    });
  }
  return widest;
}
