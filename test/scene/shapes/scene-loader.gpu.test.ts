import { NullEngine } from "@babylonjs/core/Engines/nullEngine";
import { ImportMeshAsync } from "@babylonjs/core/Loading/sceneLoader";
import { Scene } from "@babylonjs/core/scene";
import { expect, test } from "vitest";
import { registerSoftShapeLoader } from "../../../plugin/scene/shapes/scene-loader";
import { SoftShape } from "../../../plugin/scene/shapes/soft-shape";

test("in a browser, the scene loader reads a dropped file and a URL", async () => {
  registerSoftShapeLoader();
  const engine = new NullEngine();
  const scene = new Scene(engine);
  const file = new File([SoftShape.CreateBox({ size: 2 }).bake()], "Crate.SOFTSHAPE");
  const url = URL.createObjectURL(file);
  const [dropped] = (await ImportMeshAsync(file, scene)).meshes;
  const [fetched] = (await ImportMeshAsync(url, scene, { pluginExtension: ".softshape" })).meshes;
  expect(dropped.name).toBe("Crate");
  for (const mesh of [dropped, fetched]) expect(SoftShape.OfMesh(mesh)?.volume).toBeCloseTo(8, 12);
  URL.revokeObjectURL(url);
  engine.dispose();
});
