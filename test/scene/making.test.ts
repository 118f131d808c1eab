import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder";
import { SoftBody, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import * as m3 from "../../plugin/math/mat3";
import { scaleShape, scaleShapeAsync } from "../../plugin/scene/bodies/scaled-shape";
import { gatherParts } from "../../plugin/scene/shapes/mesh-source";
import { weightsOf, weightsOfAsync } from "../../plugin/scene/shapes/shared-weights";
import { triangleIndex } from "../../plugin/solver/coarse-space";
import { createStage, vec } from "../support/stage";
import { testScene } from "./shapes/scenes";

const SHAPES = {
  ball: () => SoftShape.CreateSphere({ resolution: 1 }),
  "Q27 box": () => SoftShape.CreateBox({ element: "q27", cells: [1, 1, 1] }),
  shell: () => SoftShape.CreateShell({ cells: [2, 1] }),
};

test.each(Object.entries(SHAPES))(
  "a worker gives a %s the model and weights that this thread does",
  async (_, make) => {
    const [here, there] = [make(), make()];
    const stretch = m3.mat3(2);
    const parts = gatherParts(here.createMesh("mesh", testScene()));
    expect(await weightsOfAsync(there, parts, {})).toEqual(weightsOf(here, parts));

    const [own, sent] = [scaleShape(here, stretch).model, (await scaleShapeAsync(there, stretch, {})).model];
    const groups = new Uint32Array(own.nodeCount).fill(1, 0, 4);
    expect(sent.mesh.element.name).toBe(own.mesh.element.name);
    for (const pins of [groups.map(() => 0), groups]) expect(sent.pinning(pins)).toEqual(own.pinning(pins));
    expect({ ...sent, mesh: sent.mesh.positions }).toEqual({ ...own, mesh: own.mesh.positions });
  },
);

test("meshes share weights only while their positions and normals are alike", () => {
  const scene = testScene();
  const shape = SHAPES.ball();
  const meshes = [0, 1, 2, 3].map(() => CreateSphere("ball", { segments: 4 }, scene));
  const edit = (index: number, kind: string) => {
    const values = meshes[index].getVerticesData(kind, true, true)!;
    values[100] += 1e-3;
    meshes[index].setVerticesData(kind, values);
  };
  edit(2, "position");
  edit(3, "normal");
  const weights = meshes.map((mesh) => weightsOf(shape, gatherParts(mesh)));
  expect(weights.map((each) => weights.indexOf(each))).toEqual([0, 0, 2, 3]);
});

test("bodies that share weights deform separately, and one outlives the other", async () => {
  const { scene, step } = await createStage({ gravity: [0, 0, 0] });
  const shape = SHAPES.ball();
  const [first, second] = [0, 5].map((x) => {
    const mesh = CreateSphere("ball", { segments: 2 }, scene);
    mesh.position.x = x;
    return { mesh, body: new SoftBody(mesh, { shape }) };
  });
  const heightOf = ({ mesh }: typeof first) =>
    Math.max(...mesh.getVerticesData("position")!.filter((_, at) => at % 3 === 1));
  second.body.deform((point) => point.multiply(vec(1, 2, 1)).add(vec(5)));
  await step(1e-6);
  expect(heightOf(first)).toBeCloseTo(0.5, 4);
  first.body.dispose();
  await step(1e-6);
  expect(heightOf(second)).toBeCloseTo(1, 4);
});

test("a model is centred on the centroid of its shape", () => {
  const box = SoftShape.CreateBox({ cells: [2, 1, 1] });
  const positions = box.mesh.positions.map((value, at) => value + [1, 2, 3][at % 3]);
  const shape = SoftShape.FromData({ mesh: { ...box.mesh, positions }, volume: 1, groups: new Map() });
  const { toModel } = scaleShape(shape, m3.mat3(2));
  [-2, -4, -6].forEach((expected, axis) => expect(toModel.offset[axis]).toBeCloseTo(expected, 12));
});

test("a unit cube's coarse space holds √12·x, whose gradient moment is 12, and vanishes at pins", () => {
  const { model } = scaleShape(SoftShape.CreateBox({ cells: [2, 2, 2] }), m3.mat3(1));
  const { moments } = model.pinning(new Uint32Array(model.nodeCount)).coarse;
  [12, 0, 0, 0, 0, 0, 0, 0, 0].forEach((expected, entry) =>
    expect(moments[9 * triangleIndex(1, 1) + entry]).toBeCloseTo(expected, 9),
  );
  const groups = new Uint32Array(model.nodeCount).fill(1, 0, 3);
  const { coarse } = model.pinning(groups);
  expect(coarse.basis.subarray(0, 3 * coarse.size).every((value) => value === 0)).toBe(true);
  expect(model.pinning(groups.map((group) => 2 * group)).coarse).toBe(coarse);
});
