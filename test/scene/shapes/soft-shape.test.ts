import { Matrix } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { expect, test } from "vitest";
import { SoftShape } from "../../../plugin/scene/shapes/soft-shape";
import { enclosedVolume } from "../../meshing/fill/surfaces";
import { leastJacobian } from "../../meshing/measures";
import { expectRefusal, testScene } from "./scenes";

test.each<[string, () => SoftShape, number]>([
  ["the default box", () => SoftShape.CreateBox(), 1],
  ["a box of one size and a height", () => SoftShape.CreateBox({ size: 2, height: 0.5 }), 2],
  ["a box of hexahedra", () => SoftShape.CreateBox({ width: 3, element: "q27" }), 3],
  ["a film", () => SoftShape.CreateBox({ height: 0.001 }), 0.001],
  ["a thread", () => SoftShape.CreateBox({ size: 0.01, width: 10 }), 0.001],
  ["the default sphere", () => SoftShape.CreateSphere(), Math.PI / 6],
  ["the default cylinder", () => SoftShape.CreateCylinder(), Math.PI / 2],
])("%s has its volume, a real-time node count, and a mesh that encloses it", (_, create, volume) => {
  const shape = create();
  expect(shape.volume / volume).toBeCloseTo(1, 2);
  expect(shape.nodeCount).toBeLessThan(1200);
  expect(leastJacobian(shape.mesh)).toBeGreaterThan(0);
  const mesh = shape.createMesh("drawn", testScene());
  const surface = { positions: [...mesh.getVerticesData("position")!], indices: [...mesh.getIndices()!] };
  expect(enclosedVolume(surface) / volume).toBeCloseTo(1, 1);
});

test("a box has the cells that it is given, and three a side by default", () => {
  expect(SoftShape.CreateBox().elementCount).toBe(5 * 27);
  const shape = SoftShape.CreateBox({ cells: [4, 2, 1], element: "q27" });
  expect([shape.elementCount, shape.nodeCount]).toEqual([8, 9 * 5 * 3]);
});

test.each<[() => unknown, RegExp]>([
  [() => SoftShape.CreateBox({ width: -1 }), /width is -1/],
  [() => SoftShape.CreateBox({ cells: [1, 0.5, 1] }), /cells\[1\] is 0.5/],
  [() => SoftShape.CreateBox({ cells: 3 as never }), /three whole numbers/],
  [() => SoftShape.CreateBox({ element: "t4" as never }), /"t10", "q27"/],
  [() => SoftShape.CreateBox({ cells: [1e6, 1e6, 1e6] }), /limit is 200000/],
  [() => SoftShape.CreateSphere({ radius: 1 } as never), /no option "radius"/],
  [() => SoftShape.CreateSphere({ resolution: 1e4 }), /limit is 200000/],
  [() => SoftShape.CreateCylinder({ height: NaN }), /height is NaN/],
  [() => SoftShape.CreateCylinder({ height: 1e9 }), /limit is 200000/],
  [() => SoftShape.CreateBox().group("base"), /no group "base"/],
])("bad input %# is refused by name", expectRefusal);

test("a drawn mesh and its clones know their shape, until their vertices are edited", () => {
  const scene = testScene();
  const shape = SoftShape.CreateSphere();
  const mesh = shape.createMesh("ball", scene);
  expect(SoftShape.OfMesh(mesh)).toBe(shape);
  expect(SoftShape.OfMesh(mesh.clone("twin"))).toBe(shape);
  expect(SoftShape.OfMesh(CreateBox("other", {}, scene))).toBeUndefined();
  mesh.bakeTransformIntoVertices(Matrix.Scaling(2, 2, 2));
  expect(SoftShape.OfMesh(mesh)).toBeUndefined();
});
