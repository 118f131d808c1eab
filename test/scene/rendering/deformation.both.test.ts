import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { SubMesh } from "@babylonjs/core/Meshes/subMesh";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { expect, test } from "vitest";
import { Q27 } from "../../../plugin/fem/elements/q27";
import { T10 } from "../../../plugin/fem/elements/t10";
import { sphereMesh } from "../../../plugin/meshing/primitives";
import { BACKEND } from "../../support/engine";
import { ball, bend, bendGradient, by, createStage, cube, drawn, embed, farthest } from "./puppet";
import { mapNormal, missOf, still, vectors } from "./puppet";

test("positions, normals and tangents follow a quadratic bend, for T10 and Q27 together", async () => {
  const { scene, skinning, soften, frame } = await createStage(BACKEND);
  const bodies = [T10, Q27].map((element) => soften(ball(scene), cube(element)));
  for (const { nodes } of bodies) nodes.move(bend);
  frame();
  expect(skinning.dispatches).toBe(BACKEND === "gpu" ? 1 : 0);

  for (const { mesh, part } of bodies) {
    const gradients = vectors(part.positions).map(bendGradient);
    const normals = vectors(part.normals!).map((normal, index) => mapNormal(normal, gradients[index]));
    const tangents = vectors(part.tangents!, 4).map((t, index) => Vector3.TransformNormal(t, gradients[index]));
    tangents.forEach((tangent) => tangent.normalize());
    expect(await missOf(part, bend)).toBeLessThan(1e-5);
    expect(farthest(vectors(await drawn(mesh, "normal")), normals)).toBeLessThan(1e-5);
    expect(farthest(vectors(await drawn(mesh, "tangent"), 4), tangents)).toBeLessThan(1e-5);
  }
});

test.each([
  ["a non-uniform parent", [2, 0.5, 3], [1, 1, 1], false],
  ["a parent of scale 0.01", [0.01, 0.01, 0.01], [1, 1, 1], false],
  ["a mirrored parent", [1, 1, -1], [1, 1, 1], false],
  ["a mirrored child", [1, 1, 1], [-0.5, 0.7, 0.6], false],
  ["two mirrors in a right-handed scene", [-1, 2, 1], [0.5, -0.7, 0.6], true],
])("at rest the mesh keeps its vertices under %s", async (_, rootScale, ownScale, rightHanded) => {
  const { scene, soften, frame } = await createStage(BACKEND);
  scene.useRightHandedSystem = rightHanded;
  const root = new TransformNode("root", scene);
  root.scaling.fromArray(rootScale);
  root.rotation.set(0.3, 1, -2);
  const mesh = ball(scene);
  mesh.scaling.fromArray(ownScale);
  mesh.rotation.set(1, 0.2, 0.5);
  const toPart = mesh.computeWorldMatrix(true).clone();
  mesh.parent = root;
  const kinds = ["position", "normal", "tangent", "uv"];
  const before = kinds.map((kind) => mesh.getVerticesData(kind, true, true)!);

  const { nodes } = soften(mesh, cube(), embed(mesh, cube(), toPart));
  nodes.move(by(root.computeWorldMatrix(true)), [4, 5, 6]);
  root.position.set(4, 5, 6);
  frame();
  for (const [index, kind] of kinds.entries()) {
    const errors = (await drawn(mesh, kind)).map((value, at) => Math.abs(value - before[index][at]));
    expect(Math.max(...errors), kind).toBeLessThan(1e-5);
  }
});

test("a poor embedding in curved elements leaves no error, at rest or turned", async () => {
  const { scene, soften, frame } = await createStage(BACKEND);
  const rest = sphereMesh({ diameter: 0.8, resolution: 1 });
  const exact = embed(CreateBox("box", { size: 0.9 }, scene), rest);
  const part = { ...exact, coordinates: exact.coordinates.map((value) => value + 0.03) };
  const { nodes } = soften(part.mesh, rest, part);
  for (const motion of [still, by(Matrix.RotationYawPitchRoll(3, 1, 2))]) {
    nodes.move(motion);
    frame();
    expect(await missOf(part, motion)).toBeLessThan(1e-5);
  }
});

test("10 km from the origin, the surface is as exact as beside it", async () => {
  const { scene, soften, frame } = await createStage(BACKEND);
  const { mesh, part, nodes } = soften(ball(scene));
  nodes.move(bend, [10000.1234, 0, -9999.777]);
  mesh.position.set(10000.3, 0, -10000.1);
  frame();
  const offset = Vector3.FromArray(nodes.origin).subtract(mesh.getWorldMatrix().getTranslation());
  const expected = vectors(part.positions).map((point) => bend(point).add(offset));
  expect(farthest(vectors(await drawn(mesh, "position")), expected)).toBeLessThan(1e-5);
});

test("the surface stays with the nodes when a parent moves, and nothing is done when nothing does", async () => {
  const { scene, skinning, soften, frame } = await createStage(BACKEND);
  const { mesh, part, nodes } = soften(ball(scene));
  const root = (mesh.parent = new TransformNode("root", scene));
  nodes.move(bend);
  frame();
  root.position.x = 2;
  frame();
  expect(await missOf(part, bend)).toBeLessThan(1e-5);

  const reads = nodes.hostReads;
  frame();
  expect([skinning.dispatches, nodes.hostReads]).toEqual([0, reads]);
});

test("a flattened body and a mesh scaled to nothing stay finite", async () => {
  const { scene, soften, frame } = await createStage(BACKEND);
  const { mesh, nodes } = soften(ball(scene));
  nodes.move(by(Matrix.Scaling(1, 0, 0)));
  for (const scale of [1, 0]) {
    mesh.scaling.setAll(scale);
    frame();
    for (const kind of ["position", "normal", "tangent"]) {
      expect((await drawn(mesh, kind)).every(Number.isFinite)).toBe(true);
    }
  }
});

test("the bounds of the mesh and its submeshes hold vertices outside the elements, 100 m on", async () => {
  const { scene, soften, frame } = await createStage(BACKEND);
  const mesh = ball(scene);
  mesh.subMeshes = [];
  SubMesh.CreateFromIndices(0, 0, 30, mesh);
  SubMesh.CreateFromIndices(1, 30, mesh.getTotalIndices() - 30, mesh);
  const subMeshes = [...mesh.subMeshes];
  mesh.rotation.y = 1;
  mesh.scaling.x = -2;
  const { nodes } = soften(mesh, cube(T10, 0.7));
  frame();
  nodes.move(bend, [100, 0, 0]);
  frame();

  expect(mesh.subMeshes.every((subMesh, index) => subMesh === subMeshes[index])).toBe(true);
  const points = vectors(await drawn(mesh, "position")).map(by(mesh.getWorldMatrix()));
  for (const owner of [mesh, ...mesh.subMeshes]) {
    const bounds = owner.getBoundingInfo();
    expect(points.every((point) => bounds.boundingBox.intersectsPoint(point))).toBe(true);
    expect(bounds.boundingBox.extendSizeWorld.length()).toBeLessThan(5);
  }
});
