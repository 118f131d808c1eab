import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera";
import { PickingInfo } from "@babylonjs/core/Collisions/pickingInfo";
import { Ray } from "@babylonjs/core/Culling/ray";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { expect, test } from "vitest";
import { BACKEND } from "../../support/engine";
import { ball, bend, by, createStage, mapNormal } from "./puppet";

test.each(["indexed", "unindexed"])("rays hit an %s mesh as they hit a rigid twin", async (kind) => {
  const { engine, scene, soften, frame } = await createStage(BACKEND);
  const [mesh, twin] = [ball(scene), ball(scene)];
  if (kind === "unindexed") [mesh, twin].forEach((each) => each.convertToUnIndexedMesh().setIndices([]));
  const { nodes, skin } = soften(mesh);
  new FreeCamera("camera", new Vector3(3.1, 0.13, -5), scene).getViewMatrix(true);
  twin.isPickable = false;
  twin.position.x = 3;
  mesh.position.x = 2.5;

  for (const turn of [1, 2.5]) {
    twin.rotation.set(turn, 0.4, 0);
    twin.scaling.set(turn, 0.7, 1.2);
    const pose = twin.computeWorldMatrix(true);
    nodes.move(by(pose));
    frame();
    const seen = scene.pick(engine.getRenderWidth() / 2, engine.getRenderHeight() / 2);
    const ray = seen.ray!;
    const expected = ray.intersectsMesh(twin);
    expect(expected.hit).toBe(true);
    for (const pick of [seen, scene.pickWithRay(ray)!, ray.intersectsMesh(mesh)]) {
      expect(pick.pickedMesh === mesh).toBe(true);
      expect(pick.faceId).toBe(expected.faceId);
      expect(Vector3.Distance(pick.pickedPoint!, expected.pickedPoint!)).toBeLessThan(1e-4);
      expect(Vector3.Distance(by(pose)(skin.restPointOf(pick)), expected.pickedPoint!)).toBeLessThan(1e-4);
      const faceNormal = mapNormal(expected.getNormal(false, false)!, pose);
      expect(Math.abs(pick.getNormal(true, false)!.dot(faceNormal))).toBeCloseTo(1, 4);
      // Unit normals interpolate a little differently before and after a stretch.
      expect(pick.getNormal(true)!.dot(expected.getNormal(true)!)).toBeGreaterThan(0.99);
      if (kind === "unindexed") continue;
      expect(pick.getTextureCoordinates()!.subtract(expected.getTextureCoordinates()!).length()).toBeLessThan(1e-4);
    }
  }
});

test("a ray misses where the mesh was, and costs nothing unless it reaches the bounds", async () => {
  const { scene, soften, frame } = await createStage(BACKEND);
  const { nodes } = soften(ball(scene));
  const down = (x: number): boolean => scene.pickWithRay(new Ray(new Vector3(x, 5, 0.01), Vector3.Down()))!.hit;
  expect(down(0.01)).toBe(true);
  nodes.move(bend, [5, 0, 0]);
  frame();
  expect(down(0.01)).toBe(false);
  expect(nodes.hostReads).toBe(BACKEND === "gpu" ? 0 : 1);
  expect([down(5.01), down(5.1)]).toEqual([true, true]);
  expect(nodes.hostReads).toBe(1);
});

test("picking still follows a mesh after refreshBoundingInfo", async () => {
  const { scene, soften, frame } = await createStage(BACKEND);
  const { mesh, nodes } = soften(ball(scene));
  frame();
  mesh.refreshBoundingInfo(true, true);
  nodes.move(by(Matrix.Translation(0, 2, 0)));
  frame();
  const pick = new Ray(new Vector3(1e-3, 5, 2e-3), Vector3.Down()).intersectsMesh(mesh);
  expect(pick.pickedPoint!.y).toBeCloseTo(2.5, 2);
});

test("a pick that missed has no rest point", async () => {
  const { scene, soften } = await createStage(BACKEND);
  expect(() => soften(ball(scene)).skin.restPointOf(new PickingInfo())).toThrow(/did not hit/);
});
