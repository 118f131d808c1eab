import { Bone } from "@babylonjs/core/Bones/bone";
import { Skeleton } from "@babylonjs/core/Bones/skeleton";
import { Material } from "@babylonjs/core/Materials/material";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder";
import { CreateLines } from "@babylonjs/core/Meshes/Builders/linesBuilder";
import { Mesh } from "@babylonjs/core/Meshes/mesh";
import "@babylonjs/core/Meshes/thinInstanceMesh";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { MorphTarget } from "@babylonjs/core/Morph/morphTarget";
import { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager";
import { expect, test } from "vitest";
import { affineOf, mapAllPoints } from "../../../plugin/scene/shapes/affine";
import { gatherParts } from "../../../plugin/scene/shapes/mesh-source";
import { SoftShape } from "../../../plugin/scene/shapes/soft-shape";
import { floorGap, leastDihedralAngle } from "../../meshing/fill/fit";
import { leastJacobian, pointsOf } from "../../meshing/measures";
import { expectRefusal, testScene } from "./scenes";

function expectClose(actual: ArrayLike<number> | undefined, expected: ArrayLike<number>): void {
  expect(Array.from(actual ?? [])).toEqual(Array.from(expected, (value) => expect.closeTo(value, 5)));
}

test("children come in the root's space, without rigid bodies or lines", () => {
  const scene = testScene();
  const root = new TransformNode("root", scene);
  root.position.set(3, 2, 1);
  root.rotation.set(0.3, 1, 2);
  root.scaling.set(1, 2, -3);
  const [child, rigid] = ["child", "rigid"].map((name) => CreateBox(name, {}, scene));
  child.parent = rigid.parent = CreateLines("lines", { points: [Vector3.Zero(), Vector3.One()] }, scene).parent = root;
  Object.assign(rigid, { physicsBody: { dispose() {} } });
  child.position.x = 2;
  child.rotation.z = Math.PI / 2;
  child.scaling.z = -2;

  const parts = gatherParts(root);
  expect(parts.map(({ mesh }) => mesh.name)).toEqual(["child"]);
  const [positions, normals] = ["position", "normal"].map((kind) => pointsOf(child.getVerticesData(kind)!));
  expectClose(
    parts[0].positions,
    positions.flatMap(([x, y, z]) => [2 - y, x, -2 * z]),
  );
  expectClose(
    parts[0].normals,
    normals.flatMap(([x, y, z]) => [-y, x, -z]),
  );
});

test.each([true, false])("a morphed, skinned mesh comes in its pose (bones on the GPU: %s)", (onGpu) => {
  const scene = testScene();
  const mesh = CreateBox("box", {}, scene);
  const [positions, normals] = ["position", "normal"].map((kind) => pointsOf(mesh.getVerticesData(kind)!));
  const target = new MorphTarget("wide", 0.5, scene);
  target.setPositions(positions.flatMap(([x, y, z]) => [3 * x, y, z]));
  mesh.morphTargetManager = new MorphTargetManager(scene);
  mesh.morphTargetManager.addTarget(target);
  mesh.skeleton = new Skeleton("skeleton", "skeleton", scene);
  const bone = new Bone("bone", mesh.skeleton, null, Matrix.Identity());
  mesh.setVerticesData(
    "matricesIndices",
    positions.flatMap(() => [0, 0, 0, 0]),
  );
  mesh.setVerticesData(
    "matricesWeights",
    positions.flatMap(() => [1, 0, 0, 0]),
  );
  bone.rotation = new Vector3(0, 0, Math.PI / 2);
  bone.position = new Vector3(0, 0, 5);
  mesh.computeBonesUsingShaders = onGpu;
  if (!onGpu) {
    mesh.skeleton.prepare(true);
    mesh.applySkeleton(mesh.skeleton);
  }

  const [part] = gatherParts(mesh);
  expectClose(
    part.positions,
    positions.flatMap(([x, y, z]) => [-y, 2 * x, z + 5]),
  );
  expectClose(
    part.normals,
    normals.flatMap(([x, y, z]) => [-y, x, z]),
  );
});

test.each([
  [0.01, 0.01, 0.01],
  [1, 1, -1],
  [-8, 1, 2],
])("under a parent scaled by %d, %d, %d, elements are well shaped in the world", async (x, y, z) => {
  const scene = testScene();
  const mesh = CreateCylinder("cylinder", { tessellation: 12 }, scene);
  mesh.parent = new TransformNode("parent", scene);
  (mesh.parent as TransformNode).scaling.set(x, y, z);
  mesh.rotation.z = 0.4;
  const result = SoftShape.FromMeshAsync(mesh);
  const { m } = mesh.computeWorldMatrix(true).clone();
  mesh.scaling.y = 100;
  const shape = await result;

  const toWorld = (points: ArrayLike<number>) => mapAllPoints(affineOf(m), points);
  const inWorld = { ...shape.mesh, positions: toWorld(shape.mesh.positions) };
  // A prism on a regular 12-gon.
  expect(shape.volume).toBeCloseTo(1.5, 4);
  expect(leastJacobian(shape.mesh)).toBeGreaterThan(0);
  expect(leastDihedralAngle(inWorld)).toBeGreaterThan(10);
  expect(floorGap(inWorld, toWorld(mesh.getVerticesData("position")!))).toBeLessThan(0.02);
});

test("a triangle strip is read as one", async () => {
  const scene = testScene();
  const mesh = new Mesh("tetrahedron", scene);
  mesh.setVerticesData("position", [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0]);
  mesh.material = new Material("strip", scene);
  mesh.material.fillMode = Material.TriangleStripDrawMode;
  expect((await SoftShape.FromMeshAsync(mesh, { maxElements: 60 })).volume).toBeCloseTo(1 / 6, 5);
});

test("clones share a shape, unless their proportions, vertices or options differ", async () => {
  const mesh = CreateBox("box", {}, testScene());
  const [turned, stretched, edited] = ["turned", "stretched", "edited"].map((name) => mesh.clone(name));
  turned.rotation.set(1, 2, 3);
  turned.scaling.setAll(0.3);
  stretched.scaling.x = 2;
  edited.makeGeometryUnique().bakeTransformIntoVertices(Matrix.Translation(0.1, 0, 0));
  const shapes = await Promise.all([mesh, turned, stretched, edited].map((each) => SoftShape.FromMeshAsync(each)));
  shapes.push(await SoftShape.FromMeshAsync(mesh, { resolution: 2 }), await SoftShape.FromMeshAsync(mesh));
  expect(shapes.map((shape) => shapes.indexOf(shape))).toEqual([0, 0, 2, 3, 4, 0]);
});

test("cancelling stops one caller's wait, and neither a clone's nor a later one", async () => {
  const mesh = CreateCylinder("cylinder", {}, testScene());
  const cancelled = (maxElements: number): Promise<unknown> => {
    const controller = new AbortController();
    const onProgress = () => controller.abort("enough");
    return SoftShape.FromMeshAsync(mesh, { maxElements, signal: controller.signal, onProgress }).catch((why) => why);
  };
  const together = [cancelled(60), SoftShape.FromMeshAsync(mesh, { maxElements: 60 })];
  expect(await Promise.all(together)).toEqual(["enough", expect.any(SoftShape)]);
  expect(await cancelled(50)).toBe("enough");
  expect(await SoftShape.FromMeshAsync(mesh, { maxElements: 50 })).toBeInstanceOf(SoftShape);
});

test("what cannot be filled is refused with its cure", async () => {
  const scene = testScene();
  scene.getEngine().getCaps().instancedArrays = true;
  const [source, thin, squashed] = ["source", "thin", "squashed"].map((name) => CreateBox(name, {}, scene));
  thin.thinInstanceAdd(Matrix.Identity());
  squashed.scaling.y = 0;
  await expectRefusal(() => SoftShape.FromMeshAsync(new Mesh("empty", scene)), /"empty" .* no triangles/);
  await expectRefusal(() => SoftShape.FromMeshAsync(thin), /thin instances.*clone/);
  await expectRefusal(() => SoftShape.FromMeshAsync(squashed), /scale of zero/);
  await expectRefusal(() => SoftShape.FromMeshAsync(null as never), /was given null/);
  await expectRefusal(() => SoftShape.FromMeshAsync(source, { cells: 3 } as never), /no option "cells"/);
});
