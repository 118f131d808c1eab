import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { AppendSceneAsync, ImportMeshAsync, LoadAssetContainerAsync } from "@babylonjs/core/Loading/sceneLoader";
import "@babylonjs/core/Materials/standardMaterial";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { expect, onTestFinished, test } from "vitest";
import { registerSoftShapeLoader } from "../../../plugin/scene/shapes/scene-loader";
import { SoftShape } from "../../../plugin/scene/shapes/soft-shape";
import { pointsOf } from "../../meshing/measures";
import { expectRefusal, testScene } from "./scenes";

/** One tetrahedron with a volume of 1, in each format. */
const POINTS = "1 0 0 0\n2 1 0 0\n3 0 2 0\n4 0 0 3\n";
const NODE = `4 3 0 0\n${POINTS}`;
const ELE = "1 4 0\n1 1 2 3 4\n";
const MSH =
  '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 7 "base"\n$EndPhysicalNames\n' +
  `$Nodes\n4\n${POINTS}$EndNodes\n$Elements\n2\n1 2 2 7 1 1 2 4\n2 4 2 0 1 1 2 3 4\n$EndElements\n`;
const VTK =
  "# vtk DataFile Version 3.0\none\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 float\n0 0 0 1 0 0 0 2 0 0 0 3\n" +
  "CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n10\n";

const encode = (text: string) => new TextEncoder().encode(text);

/** Serves texts by path until the test ends, and returns the origin. */
async function serve(files: Record<string, string>): Promise<string> {
  const server = createServer(({ url = "" }, response) => response.writeHead(url in files ? 200 : 404).end(files[url]));
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

test("a shape loads from every kind of source", async () => {
  const origin = await serve({
    "/a.msh": MSH,
    "/a.1.node?v=b.ele": NODE,
    "/a.1.ele?v=b.ele": ELE,
    "/B.NODE": NODE,
    "/B.ELE": ELE,
  });
  for (const source of [
    `${origin}/a.msh`,
    new URL("/a.1.node?v=b.ele", origin),
    `${origin}/B.ELE`,
    `data:;base64,${btoa(VTK)}`,
    new File([VTK], "a.vtk"),
    new Blob([MSH]),
    encode(MSH),
    encode(VTK).buffer,
    [new File([ELE], "a.ele"), new File([NODE], "a.node")],
    [encode(NODE), encode(ELE)],
  ]) {
    const shape = await SoftShape.LoadAsync(source);
    expect([shape.nodeCount, shape.elementCount, shape.volume]).toEqual([10, 1, expect.closeTo(1, 12)]);
  }
});

test("a group selects its nodes, the new middle ones too", async () => {
  const shape = await SoftShape.LoadAsync(encode(MSH));
  expect(shape.groupNames).toEqual(["base"]);
  const isInBase = shape.group("base");
  for (const [x, y, z] of pointsOf(shape.mesh.positions)) expect(isInBase(new Vector3(x, y, z))).toBe(y === 0);
  await expectRefusal(() => shape.group("top"), /no group "top". Use one of "base"/);
});

test("a failed or cancelled download says so", async () => {
  const origin = await serve({ "/a.node": NODE, "/page.msh": "<!DOCTYPE html><html></html>" });
  await expectRefusal(() => SoftShape.LoadAsync(`${origin}/a.node`), /a\.ele": the server answered 404/);
  await expectRefusal(() => SoftShape.LoadAsync(`${origin}/page.msh`), /sent a web page/);
  await expectRefusal(() => SoftShape.LoadAsync(undefined as never), /from undefined. Pass a URL/);
  await expectRefusal(() => SoftShape.LoadAsync([]), /./);
  await expect(SoftShape.LoadAsync(`${origin}/page.msh`, { signal: AbortSignal.abort("enough") })).rejects.toBe(
    "enough",
  );
});

test("Babylon's scene loader gives meshes that know their shapes", async () => {
  registerSoftShapeLoader();
  const scene = testScene();
  const { meshes } = await ImportMeshAsync(encode(MSH), scene, { name: "part.msh", pluginExtension: ".msh" });
  expect(meshes).toHaveLength(1);
  expect(SoftShape.OfMesh(meshes[0])?.groupNames).toEqual(["base"]);

  await AppendSceneAsync(`data:;base64,${btoa(VTK)}`, scene, { pluginExtension: ".vtk" });
  expect(SoftShape.OfMesh(scene.meshes[1])?.volume).toBeCloseTo(1, 12);

  const baked = SoftShape.CreateBox({ size: 2 }).bake();
  const container = await LoadAssetContainerAsync(baked, scene, { name: "a.softshape", pluginExtension: ".softshape" });
  expect(scene.meshes).toHaveLength(2);
  container.instantiateModelsToScene();
  expect(SoftShape.OfMesh(scene.meshes[2])?.volume).toBeCloseTo(8, 12);

  const broken = ImportMeshAsync(encode(MSH.slice(0, -30)), scene, { name: "cut.msh", pluginExtension: ".msh" });
  await expect(broken).rejects.toThrow(/line/);
});
