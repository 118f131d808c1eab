import { describe, expect, test } from "vitest";
import { isSheet } from "../../../plugin/contact/shapes/layout";
import * as shapes from "../../../plugin/contact/shapes/geometry";
import type { ColliderGeometry, Vec3 } from "../../../plugin/contact/shapes/geometry";
import { addScaled, length, normalize, subtract } from "../../../plugin/math/tuple";
import { SoftBodyError } from "../../../plugin/errors";
import { CUBE, HILLS, pointsAround, probe, SAMPLE_SHAPES, terrain } from "./samples";

const ORIGIN: Vec3 = [0, 0, 0];

function expectProbe(geometry: ColliderGeometry, point: Vec3, distance: number, direction: Vec3) {
  const found = probe(geometry, point);
  expect(found.distance).toBeCloseTo(distance, 5);
  expect(length(subtract(found.normal, normalize(direction)))).toBeLessThan(1e-5);
}

describe("closed forms", () => {
  test("sphere and capsule", () => {
    expectProbe(shapes.sphereGeometry([1, 0, 0], 2), [4, 4, 0], 3, [3, 4, 0]);
    const capsule = shapes.capsuleGeometry(ORIGIN, [0, 0, 2], 0.5);
    expectProbe(capsule, [0.2, 0, 1], -0.3, [1, 0, 0]);
    expectProbe(capsule, [0, 3, 6], 4.5, [0, 3, 4]);
  });

  test("cylinder: side, cap and rim", () => {
    const cylinder = shapes.cylinderGeometry([-1, 0, 0], [1, 0, 0], 5);
    expectProbe(cylinder, [0, 6, 8], 5, [0, 3, 4]);
    expectProbe(cylinder, [0.9, 0, 0], -0.1, [1, 0, 0]);
    expectProbe(cylinder, [-13, 6, 8], 13, [-12, 3, 4]);
  });

  test.each([
    ["box", shapes.boxGeometry(ORIGIN, [2, 2, 2])],
    ["hull", shapes.convexHullGeometry(CUBE.positions, CUBE.indices)!],
  ])("a cube as a %s: face, edge, corner and inside", (_, cube) => {
    expectProbe(cube, [0.5, -3, 0.5], 2, [0, -1, 0]);
    expectProbe(cube, [4, 5, 0], 5, [3, 4, 0]);
    expectProbe(cube, [-2, 3, 3], 3, [-1, 2, 2]);
    expectProbe(cube, [0.1, 0.2, -0.7], -0.3, [0, 0, -1]);
  });

  test("a mesh has no inside", () => {
    const cube = shapes.triangleMeshGeometry(CUBE.positions, CUBE.indices)!;
    expectProbe(cube, [0.1, 0.2, -0.7], 0.3, [0, 0, 1]);
    expectProbe(cube, [-2, 3, 3], 3, [-1, 2, 2]);
    expect(Object.keys(SAMPLE_SHAPES).filter((name) => isSheet(SAMPLE_SHAPES[name].data))).toEqual(["mesh"]);
  });

  test("a height field is solid below, up to its sides", () => {
    const slope = terrain(7, 5, 20, (x) => 0.75 * x).field();
    expectProbe(slope, [0, 1, 0], 0.8, [-3, 4, 0]);
    expectProbe(slope, [0, 0, 0], 0, [-3, 4, 0]);
    expectProbe(slope, [0, -5, 1], -4, [-3, 4, 0]);
    expectProbe(slope, [0, -50, 9], -1, [0, 0, 1]);
    expectProbe(slope, [13, -50, -14], 5, [3, 0, -4]);
  });

  test("a height field is as far away as its triangles", () => {
    const [field, mesh] = [HILLS.field(), HILLS.mesh()];
    for (const point of pointsAround(field, 500, 1)) {
      const { distance, normal } = probe(field, point);
      if (normal[1] !== 0) {
        expect(Math.abs(distance)).toBeCloseTo(probe(mesh, point).distance, 5);
      }
    }
  });
});

describe.each(Object.entries(SAMPLE_SHAPES))("%s", (_, geometry) => {
  const points = pointsAround(geometry, 300, 0.5);

  test("the normal leads back to the surface", () => {
    for (const point of points) {
      const { distance, normal } = probe(geometry, point);
      expect(length(normal)).toBeCloseTo(1, 5);
      expect(probe(geometry, addScaled(point, normal, -distance)).distance).toBeCloseTo(0, 4);
    }
  });

  test("a short reach changes nothing within it", () => {
    const reach = 0.2;
    for (const point of points) {
      const [far, near] = [probe(geometry, point), probe(geometry, point, reach)];
      expect(Math.min(near.distance, reach)).toBeCloseTo(Math.min(far.distance, reach), 9);
    }
  });
});

test("the centre of a round shape has a unit normal", () => {
  for (const shape of [shapes.sphereGeometry(ORIGIN, 1), shapes.cylinderGeometry([0, -2, 0], [0, 2, 0], 1)]) {
    const { distance, normal } = probe(shape, ORIGIN);
    expect([distance, length(normal)]).toEqual([-1, 1]);
  }
});

test("triangles without area are left out", () => {
  expect(shapes.triangleMeshGeometry([0, 0, 0, 1, 0, 0, 2, 0, 0], [0, 1, 2, 0, 0, 1])).toBeUndefined();
});

test.each([
  [() => shapes.sphereGeometry(ORIGIN, -1), /radius.*-1/],
  [() => shapes.boxGeometry(ORIGIN, [1, NaN, 1]), /box collider holds NaN/],
  [() => shapes.triangleMeshGeometry(CUBE.positions, [0, 1, 8]), /vertex 8 of 8/],
  [() => shapes.heightFieldGeometry({ samplesX: 2, samplesZ: 2, sizeX: 1, sizeZ: 1, heights: [0] }), /must be 4/],
])("bad input is named: %#", (build, message) => {
  expect(build).toThrow(SoftBodyError);
  expect(build).toThrow(message);
});
