import { expect, test } from "vitest";
import { FeatureSearch, featuresIn } from "../../../plugin/contact/shapes/feature-search";
import * as shapes from "../../../plugin/contact/shapes/geometry";
import { FLOATS_PER_FEATURE, MAX_FEATURES } from "../../../plugin/contact/shapes/geometry";
import type { ColliderGeometry, Vec3 } from "../../../plugin/contact/shapes/geometry";
import { seededRandom } from "../../support/measures";
import { CUBE, probe, SAMPLE_SHAPES, terrain } from "./samples";

function spheresOf(geometry: ColliderGeometry, spacing: number) {
  const features = geometry.features(spacing);
  return Array.from({ length: features.length / FLOATS_PER_FEATURE }, (_, index) => {
    const [x, y, z, radius] = features.subarray(index * FLOATS_PER_FEATURE);
    return { center: [x, y, z] as Vec3, radius };
  });
}

test.each(Object.entries(SAMPLE_SHAPES))("the features of a %s touch its surface from within", (_, geometry) => {
  const spheres = spheresOf(geometry, 0.2);
  expect(spheres.length).toBeGreaterThan(0);
  for (const { center, radius } of spheres) {
    expect(probe(geometry, center).distance).toBeCloseTo(-radius, 5);
  }
  expect(geometry.features(0.2)).toBe(geometry.features(0.2));
});

test("a sphere is its own feature, and a capsule is a row of them", () => {
  expect([...shapes.sphereGeometry([1, 2, 3], 0.5).features(0.1)]).toEqual([1, 2, 3, 0.5]);
  const row = spheresOf(shapes.capsuleGeometry([0, 0, 0], [0, 1, 0], 0.1), 0.25);
  expect(row.map(({ center: [, y] }) => y)).toEqual([0, 1, 0.25, 0.5, 0.75]);
});

test.each([
  ["box", shapes.boxGeometry([0, 0, 0], [2, 2, 2])],
  ["hull", shapes.convexHullGeometry(CUBE.positions, CUBE.indices)!],
  ["mesh", shapes.triangleMeshGeometry(CUBE.positions, CUBE.indices)!],
  [
    "double-sided mesh",
    shapes.triangleMeshGeometry(CUBE.positions, [...CUBE.indices, ...[...CUBE.indices].reverse()])!,
  ],
])("a cube as a %s has its corners, then its edges, and no diagonals", (_, cube) => {
  const facesTouched = (spacing: number) =>
    spheresOf(cube, spacing).map(({ center }) => center.filter((value) => Math.abs(value) === 1).length);
  expect(facesTouched(0.5)).toEqual([...Array(8).fill(3), ...Array(12 * 3).fill(2)]);
  expect(facesTouched(100)).toEqual(Array(8).fill(3));
});

test("a thin pole has features along its shaft", () => {
  const heights = spheresOf(shapes.cylinderGeometry([0, 0, 0], [0, 2, 0], 0.01), 0.1).map(({ center: [, y] }) => y);
  heights.sort((a, b) => a - b);
  expect(Math.max(...heights.slice(1).map((y, index) => y - heights[index]))).toBeLessThan(0.11);
});

test("flat ground has features on its rim alone, and a spike adds its tip", () => {
  const flat = terrain(9, 9, 8, () => 0);
  const spiked = terrain(9, 9, 8, (x, z) => (x === 0 && z === 0 ? 2 : 0));
  for (const form of ["field", "mesh"] as const) {
    for (const { center } of spheresOf(flat[form](), 0.5)) {
      expect(Math.max(...center.map(Math.abs))).toBe(4);
    }
    expect(spheresOf(spiked[form](), 5).map(({ center }) => center)).toContainEqual([0, 2, 0]);
  }
});

test("a pit in a height field is no feature", () => {
  const pitted = terrain(9, 9, 8, (x, z) => (x === 0 && z === 0 ? -2 : 0)).field();
  expect(spheresOf(pitted, 0.5).every(({ center: [, y] }) => y === 0)).toBe(true);
});

test.each([
  ["box", shapes.boxGeometry([0, 0, 0], [1000, 1, 1000])],
  ["cylinder", shapes.cylinderGeometry([0, 0, 0], [0, 1000, 0], 100)],
  ["jagged mesh", terrain(60, 60, 100, (x, z) => 3 * Math.sin(37 * x * z)).mesh()],
])("a huge %s widens its spacing to fit the cap", (_, geometry) => {
  const { length } = spheresOf(geometry, 0.05);
  expect(length).toBeLessThanOrEqual(MAX_FEATURES);
  expect(length).toBeGreaterThan(MAX_FEATURES / 2);
});

test("a spacing of zero is refused", () => {
  expect(() => SAMPLE_SHAPES.box.features(0)).toThrow(/spacing.*is 0/);
});

test("a search of a box finds the features that a test of each one does", () => {
  const geometry = shapes.cylinderGeometry([0, -1, 0], [0, 1, 0], 3);
  const features = geometry.features(0.1);
  const count = features.length / FLOATS_PER_FEATURE;
  expect(count).toBeGreaterThan(200);
  for (let turn = 0; turn < 7; turn++) {
    const middle = [3 * Math.cos(turn), turn % 2 ? 1 : -1, 3 * Math.sin(turn)];
    const expected = [...Array(count).keys()].filter((index) => {
      const feature = features.subarray(FLOATS_PER_FEATURE * index);
      return middle.every((value, axis) => Math.abs(feature[axis] - value) <= 0.7 + feature[3]);
    });
    const [min, max] = [-0.7, 0.7].map((half) => middle.map((value) => value + half));
    expect(expected.length).toBeGreaterThan(0);
    expect(featuresIn(features, min, max)).toEqual(expected);
  }
});

test("a search that remembers an empty place still finds a rim as it comes near", () => {
  const features = shapes.cylinderGeometry([0, -1, 0], [0, 1, 0], 3).features(0.1);
  const search = new FeatureSearch();
  const counts = Array.from({ length: 80 }, (_, step) => {
    const [min, max] = [-0.3, 0.3].map((half) => Float64Array.of(0.05 * step + half, 1 + half, half));
    const found = search.find(features, { min, max });
    expect(found).toEqual(featuresIn(features, min, max));
    return found.length;
  });
  expect(counts[0]).toBe(0);
  expect(counts[60]).toBeGreaterThan(0);
});

test("a turned box says that a region is clear of its features only where it is, as in the middle of a face", () => {
  const random = seededRandom(3);
  const turn = [0.1, 0.2, 0.3, Math.sqrt(0.86)] as const;
  const geometry = shapes.boxGeometry([1, 2, 3], [6, 0.5, 4], turn);
  const features = geometry.features(0.05);
  let clear = 0;
  for (let trial = 0; trial < 2000; trial++) {
    const min = Float64Array.from([1, 2, 3], (middle) => middle + 7 * (random() - 0.5));
    const box = { min, max: min.map((low) => low + random()) };
    if (!geometry.isClearOfFeatures!(box)) continue;
    clear++;
    expect(featuresIn(features, box.min, box.max)).toEqual([]);
  }
  expect(clear).toBeGreaterThan(100);
});
