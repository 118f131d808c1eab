import { ImportMeshAsync } from "@babylonjs/core/Loading/sceneLoader";
import "@babylonjs/loaders/glTF/2.0";
import { SoftBody, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { octahedronGlb } from "../../package/model";
import { createStage } from "../../support/stage";

test("a glTF model whose nodes share one mesh, loaded with default options, becomes a soft body", async () => {
  const stage = await createStage();
  const places = [-0.7, 0, 0.7].map((x) => [x, 1, 0]);
  const { meshes } = await ImportMeshAsync(octahedronGlb(places), stage.scene, { pluginExtension: ".glb" });
  const [root, ...wheels] = meshes;
  expect(wheels.map((mesh) => mesh.getClassName())).toEqual(["Mesh", "InstancedMesh", "InstancedMesh"]);

  // Each has a sixth of a cubic metre, and two neighbours share an octahedron that is 0.3 m across.
  const { volume } = await SoftShape.FromMeshAsync(root, { maxElements: 150 });
  expect(volume / ((3 - 2 * 0.3 ** 3) / 6)).toBeCloseTo(1, 1);
  expect(stage.scene.meshes).toEqual(meshes);

  const body = new SoftBody(root, { maxElements: 150 });
  await stage.run(0.5);
  const drawn = stage.scene.meshes.filter((mesh) => mesh.isVisible && mesh.getTotalVertices() > 0);
  expect(drawn.map((mesh) => [SoftBody.Of(mesh) === body, mesh.material === wheels[0].material])).toEqual(
    places.map(() => [true, true]),
  );
  const centres = drawn.map((mesh) => {
    mesh.refreshBoundingInfo({});
    mesh.computeWorldMatrix(true);
    return mesh.getBoundingInfo().boundingBox.centerWorld.asArray();
  });
  // The loader mirrors x.
  expect(centres).toEqual(places.map(([x]) => [-x, 1 - 9.81 / 8, 0].map((value) => expect.closeTo(value, 2))));
});
