import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Q27 } from "../../plugin/fem/elements/q27";
import { T10 } from "../../plugin/fem/elements/t10";
import { ElementMap } from "../../plugin/meshing/element-map";
import { PointLocator } from "../../plugin/meshing/locate";
import { boxMesh, sphereMesh } from "../../plugin/meshing/primitives";
import { distance, length } from "../../plugin/math/tuple";

const coordinate = fc.integer({ min: -2000, max: 2000 }).map((thousandths) => thousandths / 1000);
const anyPoint = fc.tuple(coordinate, coordinate, coordinate);

describe("PointLocator", () => {
  it.each([T10, Q27])("reproduces any point, with its distance from a box of $name", (element) => {
    const mesh = boxMesh({ width: 2, height: 2, depth: 2, cells: [3, 2, 2], element });
    const [locator, map] = [new PointLocator(mesh), new ElementMap(mesh)];
    const property = fc.property(anyPoint, (point) => {
      const found = locator.locate(...point);
      expect(distance(map.position(found.element, found.at), point)).toBeLessThan(1e-10);
      expect(found.distance).toBeCloseTo(Math.hypot(...point.map((value) => Math.max(Math.abs(value) - 1, 0))), 9);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("reproduces any point, with its distance from a sphere of curved elements", () => {
    const mesh = sphereMesh({ diameter: 3, resolution: 2 });
    const [locator, map] = [new PointLocator(mesh), new ElementMap(mesh)];
    const property = fc.property(anyPoint, (point) => {
      const found = locator.locate(...point);
      expect(distance(map.position(found.element, found.at), point)).toBeLessThan(1e-10);
      if (length(point) < 2) expect(found.distance).toBeCloseTo(Math.max(length(point) - 1.5, 0), 1.8);
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });

  it("extrapolates from the element it is told to use", () => {
    const locator = new PointLocator(boxMesh({ width: 4, height: 2, depth: 2, cells: [2, 1, 1], element: Q27 }));
    const found = locator.locateIn(0, 0.5, 0, 0);
    expect(found.element).toBe(0);
    expect(distance(found.at, [1.5, 0, 0])).toBeLessThan(1e-12);
    expect(found.distance).toBeCloseTo(0.5, 12);
  });
});
