import { Ray } from "@babylonjs/core/Culling/ray";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { expect, test } from "vitest";
import { boundsToReplace } from "../../../plugin/scene/rendering/internals";
import { ball, bend, by, createStage, farthest, vectors } from "./puppet";

test("with nothing to draw, a mesh is deformed only when it is read, and then once", async () => {
  const { scene, skinning, soften } = await createStage("cpu");
  const { mesh, part, nodes } = soften(ball(scene));
  nodes.move(bend);
  skinning.updateForPicking();
  expect(nodes.hostReads).toBe(0);

  const copied: Record<string, Float32Array> = {};
  mesh.geometry!.copyVerticesData("position", copied);
  for (const found of [copied.position, mesh.getVerticesData("position")!])
    expect(farthest(vectors(found), vectors(part.positions).map(bend))).toBeLessThan(1e-5);
  skinning.update();
  expect(nodes.hostReads).toBe(1);
});

test.each(["synced", "not synced", "frozen"])("the world bounds of a mesh that is %s follow it", async (kind) => {
  const { scene, skinning, soften } = await createStage("cpu");
  const { mesh, nodes } = soften(ball(scene));
  mesh.position.x = 3;
  mesh.doNotSyncBoundingInfo = kind === "not synced";
  if (kind === "frozen") mesh.freezeWorldMatrix();
  for (const x of [10, 20]) {
    nodes.move(by(Matrix.Translation(x, 0, 0)));
    skinning.updateForPicking();
    expect(mesh.getBoundingInfo().boundingBox.centerWorld.x).toBeCloseTo(x, 5);
  }
});

const down = (x: number) => new Ray(new Vector3(x + 1e-3, 5, 2e-3), Vector3.Down());
const TOPS: Record<string, (mesh: Mesh, x: number) => number | undefined> = {
  "the scene's ray": (mesh, x) => mesh.getScene().pickWithRay(down(x))?.pickedPoint?.y,
  "a ray": (mesh, x) => down(x).intersectsMesh(mesh).pickedPoint?.y,
  bounds: (mesh) => 2 * mesh.getBoundingInfo().boundingBox.centerWorld.y,
  vertices: (mesh) =>
    Math.max(...vectors(mesh.getVerticesData("position")!).map(({ y }) => y)) + mesh.absolutePosition.y,
};

test.each(Object.entries(TOPS))("whichever is asked first sees the last move: %s", async (_, topOf) => {
  const { scene, skinning, soften } = await createStage("cpu");
  for (const parent of [null, new TransformNode("parent", scene)]) {
    const { mesh, nodes } = soften(ball(scene));
    mesh.parent = parent;
    for (const height of [1, 2, 3]) {
      const x = (parent ? -10 : 10) * height;
      nodes.move(by(Matrix.Scaling(1, height, 1)), [x, height / 2, 0]);
      (parent ?? mesh).position.set(x, 0.1 * height, 0);
      skinning.updateForPicking();
      expect(topOf(mesh, x)).toBeCloseTo(height, 1);
    }
  }
});

test("a mesh's bounds can be had without bringing them up to date", async () => {
  const mesh = ball((await createStage("cpu")).scene);
  const bounds = mesh.getBoundingInfo();
  mesh.position.x = 3;
  mesh.computeWorldMatrix(true);
  expect(boundsToReplace(mesh)).toBe(bounds);
  expect(bounds.boundingBox.centerWorld.x).toBeCloseTo(0);
});
