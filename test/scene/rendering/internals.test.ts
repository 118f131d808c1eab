import { Ray } from "@babylonjs/core/Culling/ray";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { MorphTarget } from "@babylonjs/core/Morph/morphTarget";
import { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager";
import { expect, test } from "vitest";
import { forgetPickingPoints, swapPosedPoints } from "../../../plugin/scene/rendering/internals";
import { createStage } from "./puppet";

const topOf = (mesh: Mesh) => new Ray(new Vector3(0.1, 5, 0.05), Vector3.Down()).intersectsMesh(mesh).pickedPoint?.y;
const halved = (mesh: Mesh) => new Float32Array(mesh.getVerticesData("position")!).map((value) => value / 2);

test("picking keeps its points until they are forgotten", async () => {
  const mesh = CreateBox("box", { updatable: true }, (await createStage("cpu")).scene);
  expect(topOf(mesh)).toBeCloseTo(0.5);
  mesh.getVertexBuffer("position")!.update(halved(mesh));
  expect(topOf(mesh)).toBeCloseTo(0.5);
  forgetPickingPoints(mesh);
  expect(topOf(mesh)).toBeCloseTo(0.25);
});

test("picking prefers the points of a pose, which can be taken away and put back", async () => {
  const mesh = CreateBox("box", {}, (await createStage("cpu")).scene);
  const target = new MorphTarget("half", 1);
  target.setPositions(halved(mesh));
  mesh.morphTargetManager = new MorphTargetManager();
  mesh.morphTargetManager.addTarget(target);
  mesh.refreshBoundingInfo(false, true);
  expect(topOf(mesh)).toBeCloseTo(0.25);
  const posed = swapPosedPoints(mesh, null);
  expect(topOf(mesh)).toBeCloseTo(0.5);
  swapPosedPoints(mesh, posed);
  expect(topOf(mesh)).toBeCloseTo(0.25);
});
