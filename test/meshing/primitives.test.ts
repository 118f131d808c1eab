import { describe, expect, it } from "vitest";
import { Q27 } from "../../plugin/fem/elements/q27";
import { T10 } from "../../plugin/fem/elements/t10";
import { boxMesh, cylinderMesh, sphereMesh } from "../../plugin/meshing/primitives";
import { boundaryTriangles } from "../../plugin/meshing/surface";
import { length } from "../../plugin/math/tuple";
import { boundaryPoints, elementsOf, leastJacobian, pointsOf, volumeOf } from "./measures";

describe("Q27", () => {
  it("numbers its nodes with x fastest, then y, then z", () => {
    expect([1, 3, 9, 26].map((node) => Q27.nodes[node].join())).toEqual(["0,-1,-1", "-1,0,-1", "-1,-1,0", "1,1,1"]);
  });

  it("interpolates a triquadratic field and its gradient exactly", () => {
    const [values, gradients] = [new Float64Array(27), new Float64Array(81)];
    const [x, y, z] = [0.3, -0.6, 0.8];
    Q27.shapeValues([x, y, z], values);
    Q27.shapeGradients([x, y, z], gradients);
    const blend = (weightOf: (node: number) => number): number =>
      Q27.nodes.reduce((sum, [u, v, w], node) => sum + weightOf(node) * (u * u * v * w * w + u), 0);
    expect(blend((node) => values[node])).toBeCloseTo(x * x * y * z * z + x, 12);
    [2 * x * y * z * z + 1, x * x * z * z, 2 * x * x * y * z].forEach((slope, axis) => {
      expect(blend((node) => gradients[3 * node + axis])).toBeCloseTo(slope, 12);
    });
  });
});

describe.each([T10, Q27])("a box of $name", (element) => {
  const mesh = boxMesh({ width: 3, height: 2, depth: 1, cells: [4, 3, 2], element });

  it("has the box's volume, in positive elements", () => {
    expect(volumeOf(mesh)).toBeCloseTo(6, 10);
    expect(leastJacobian(mesh)).toBeGreaterThan(0);
  });

  it("is conforming: only the six sides are boundary", () => {
    expect(boundaryTriangles(mesh).length / 6).toBe(4 * (4 * 3 + 3 * 2 + 4 * 2));
    expect(pointsOf(mesh.positions).length).toBe(9 * 7 * 5 - (element === T10 ? 4 * 3 * 2 : 0));
  });
});

describe.each([1, 2, 3])("at resolution %i", (resolution) => {
  // Quadratic faces miss a smooth surface's volume by the fourth power of their size.
  const tolerance = 0.04 / resolution ** 3.5;

  it("a sphere has its boundary on the sphere, and its volume", () => {
    const mesh = sphereMesh({ diameter: 4, resolution });
    expect(elementsOf(mesh).length).toBe(20 * resolution ** 3);
    for (const point of boundaryPoints(mesh)) expect(length(point)).toBeCloseTo(2, 12);
    expect(Math.abs(volumeOf(mesh) / ((32 * Math.PI) / 3) - 1)).toBeLessThan(tolerance);
    expect(leastJacobian(mesh)).toBeGreaterThan(0);
  });

  it.each([0.1, 2, 7])("a cylinder %f high has its boundary on the cylinder, and its volume", (height) => {
    const mesh = cylinderMesh({ diameter: 2, height, resolution });
    for (const [x, y, z] of boundaryPoints(mesh)) {
      expect(Math.max(Math.hypot(x, z), Math.abs(y) / (height / 2))).toBeCloseTo(1, 12);
    }
    expect(Math.abs(volumeOf(mesh) / (Math.PI * height) - 1)).toBeLessThan(tolerance);
    expect(leastJacobian(mesh)).toBeGreaterThan(0);
  });
});
