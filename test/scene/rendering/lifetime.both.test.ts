import { Bone } from "@babylonjs/core/Bones/bone";
import { Skeleton } from "@babylonjs/core/Bones/skeleton";
import { Ray } from "@babylonjs/core/Culling/ray";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { SubMesh } from "@babylonjs/core/Meshes/subMesh";
import { SceneSerializer } from "@babylonjs/core/Misc/sceneSerializer";
import { MorphTarget } from "@babylonjs/core/Morph/morphTarget";
import { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager";
import { Scene } from "@babylonjs/core/scene";
import { expect, test } from "vitest";
import { SoftBodyError } from "../../../plugin/errors";
import { createSkinning } from "../../../plugin/scene/rendering/skinning";
import { BACKEND } from "../../support/engine";
import {
  ball,
  bend,
  by,
  createStage,
  cube,
  embed,
  farthest,
  missOf,
  still,
  vectors,
  weigh,
  type EmbeddedPart,
} from "./puppet";

const geometryOf = (mesh: Mesh) =>
  ["position", "normal", "tangent"].map((kind) => new Float32Array(mesh.getVerticesData(kind)!));

/** A skeleton that lifts the mesh by one metre, and a morph target. */
function rig(mesh: Mesh): Mesh {
  mesh.skeleton = new Skeleton("skeleton", "skeleton", mesh.getScene());
  new Bone("bone", mesh.skeleton, null, Matrix.Identity()).position = Vector3.Up();
  const length = 4 * mesh.getTotalVertices();
  mesh.setVerticesData("matricesIndices", new Float32Array(length));
  mesh.setVerticesData("matricesWeights", new Float32Array(length).fill(0.25));
  const morphs = new MorphTargetManager(mesh.getScene());
  morphs.addTarget(MorphTarget.FromMesh(mesh, "target", 0.5));
  mesh.morphTargetManager = morphs;
  mesh.skeleton.prepare(true);
  return mesh.refreshBoundingInfo(true, true);
}

test("disposal gives back the geometry, skeleton, morph targets, bounds and picking", async () => {
  const { scene, soften, frame } = await createStage(BACKEND);
  const mesh = rig(ball(scene));
  const { skeleton, morphTargetManager } = mesh;
  const before = geometryOf(mesh);
  const top = (): number => new Ray(new Vector3(1e-3, 5, 2e-3), Vector3.Down()).intersectsMesh(mesh).pickedPoint!.y;
  expect(top()).toBeCloseTo(1.5, 2);

  const { nodes, skin } = soften(mesh);
  nodes.move(by(Matrix.Scaling(1, 6, 1)));
  frame();
  expect(mesh.skeleton ?? mesh.morphTargetManager).toBeNull();
  expect(top()).toBeCloseTo(3, 1);

  skin.dispose();
  skin.dispose();
  frame();
  expect(mesh.skeleton === skeleton && mesh.morphTargetManager === morphTargetManager).toBe(true);
  expect(geometryOf(mesh)).toEqual(before);
  expect(mesh.isVertexBufferUpdatable("position")).toBe(false);
  expect(mesh.getBoundingInfo().maximum.y).toBeCloseTo(1.5, 5);
  expect(top()).toBeCloseTo(1.5, 2);
});

test("clones made before and after deform separately", async () => {
  const { scene, soften, frame } = await createStage(BACKEND);
  const mesh = rig(ball(scene));
  const before = geometryOf(mesh);
  const early = mesh.clone("early");
  const first = soften(mesh);
  first.nodes.move(bend);
  frame();
  const late = mesh.clone("late");
  expect([geometryOf(early), geometryOf(late)]).toEqual([before, before]);
  expect(late.skeleton === early.skeleton && late.morphTargetManager === early.morphTargetManager).toBe(true);
  expect(await missOf(first.part, bend)).toBeLessThan(1e-5);

  const second = soften(late);
  const turn = by(Matrix.RotationX(2));
  second.nodes.move(turn);
  frame();
  expect(await missOf(first.part, bend)).toBeLessThan(1e-5);
  expect(await missOf(second.part, turn)).toBeLessThan(1e-5);
});

test("a mesh without indices keeps its submeshes, and so does its clone", async () => {
  const { scene, soften, frame } = await createStage(BACKEND);
  const mesh = ball(scene, 2).convertToUnIndexedMesh();
  mesh.setIndices([]);
  mesh.releaseSubMeshes();
  const rest = mesh.getTotalVertices() - 30;
  SubMesh.AddToMesh(0, 0, 30, 0, 30, mesh);
  SubMesh.AddToMesh(1, 30, rest, 30, rest, mesh);
  const layoutOf = ({ subMeshes }: Mesh) => subMeshes.map((each) => [each.materialIndex, each.verticesCount]);
  const before = layoutOf(mesh);
  const { skin } = soften(mesh);
  frame();
  expect([layoutOf(mesh.clone("clone")), layoutOf(mesh)]).toEqual([before, before]);
  skin.dispose();
  expect(layoutOf(mesh)).toEqual(before);
});

test("Babylon reads the deformed vertices, and the mesh's own within withRestGeometry", async () => {
  const { scene, soften, frame } = await createStage(BACKEND);
  const { mesh, part, nodes, skin } = soften(ball(scene));
  nodes.move(bend);
  frame();
  const serialized = (): Vector3[] => vectors(SceneSerializer.Serialize(scene).geometries.vertexData[0].positions);
  const bent = vectors(part.positions).map(bend);
  expect(farthest(vectors(mesh.getVerticesData("position")!), bent)).toBeLessThan(1e-5);
  expect(farthest(serialized(), bent)).toBeLessThan(1e-5);
  expect(mesh.refreshBoundingInfo().getBoundingInfo().maximum.y).toBeCloseTo(0.65, 5);

  expect(farthest(skin.withRestGeometry(serialized), vectors(part.positions))).toBeLessThan(1e-7);
  expect(() => skin.withRestGeometry(() => JSON.parse("{"))).toThrow(SyntaxError);
  expect(await missOf(part, bend)).toBeLessThan(1e-5);

  skin.withRestGeometry(() => skin.dispose());
  frame();
  expect(await missOf(part, still)).toBeLessThan(1e-7);
});

test("meshes, the scene and the skinning may be disposed before their skins", async () => {
  const { scene, skinning, soften, frame } = await createStage(BACKEND);
  const [early, late, watched, kept] = [0, 1, 2, 3].map(() => soften(ball(scene, 2)));
  early.mesh.dispose();
  frame();
  late.mesh.dispose();
  watched.mesh.onDisposeObservable.add(() => watched.skin.dispose());
  watched.mesh.dispose();
  for (const { nodes } of [early, late, kept]) nodes.move(bend);
  frame();
  expect(await missOf(kept.part, bend)).toBeLessThan(1e-5);

  late.skin.dispose();
  scene.dispose();
  kept.skin.dispose();
  skinning.dispose();
  early.skin.dispose();
  frame();
  expect([scene.geometries.length, skinning.gpuBytes]).toEqual([0, 0]);
});

test("bad input is refused by name, and leaves nothing behind", async () => {
  const { scene, skinning, createNodes, frame } = await createStage(BACKEND);
  const rest = cube();
  const nodes = createNodes(rest);
  const [good, other] = [0, 1].map(() => embed(ball(scene, 2), rest));
  const add = (change: Partial<EmbeddedPart>) => () =>
    skinning.add({ nodes, parts: [weigh(good, rest), weigh({ ...other, ...change }, rest)] });
  expect(add({ positions: new Float32Array(3) })).toThrow(/positions for 1\./);
  expect(add({ coordinates: other.coordinates.map(() => NaN) })).toThrow(/NaN in the coordinates of vertex 0/);
  expect(add({ elements: other.elements.map(() => 40) })).toThrow(/element 40, but its shape has 40/);
  expect(add({ mesh: good.mesh })).toThrow(/already has a soft body/);

  add({})();
  nodes.move(bend);
  frame();
  for (const part of [good, other]) expect(await missOf(part, bend)).toBeLessThan(1e-5);
  skinning.dispose();
  expect(await missOf(good, still)).toBeLessThan(1e-7);
  expect(add({})).toThrow(SoftBodyError);

  const headless = new NullEngine();
  expect(() => createSkinning(new Scene(headless), "gpu")).toThrow(/no compute shaders/);
  headless.dispose();
});
