import { describe, expect, test } from "vitest";
import { gradientAt } from "../../plugin/fem/element-fields";
import { samplePoint } from "../../plugin/fem/element-geometry";
import type { ElementMesh, ElementType } from "../../plugin/fem/elements/element";
import { Q27 } from "../../plugin/fem/elements/q27";
import { T10 } from "../../plugin/fem/elements/t10";
import { elasticStress } from "../../plugin/fem/materials/material";
import { cubeRule, tetrahedronRule } from "../../plugin/fem/quadrature";
import { RestModel } from "../../plugin/fem/rest-model";
import { multiplyField } from "../../plugin/fem/sparse";
import { factorCholesky } from "../../plugin/math/cholesky";
import * as m3 from "../../plugin/math/mat3";
import type { Mat3 } from "../../plugin/math/mat3";
import * as v3 from "../../plugin/math/vec3";
import { boxMesh } from "../../plugin/meshing/primitives";
import { boundaryTriangles } from "../../plugin/meshing/surface";
import { expectNear, largest, TURN } from "../math/matrices";
import { addForcesAt } from "./forces";
import { DEFORMATIONS, MODEL_NAMES, unitMaterial } from "./materials/samples";

const [WIDTH, HEIGHT, DEPTH] = [1, 2, 1.5];
const VOLUME = WIDTH * HEIGHT * DEPTH;

/** Curving moves the inner nodes alone, so the box's integrals still hold. */
function box(element: ElementType, isCurved: boolean): { mesh: ElementMesh; inner: number[] } {
  const mesh = boxMesh({ width: WIDTH, height: HEIGHT, depth: DEPTH, cells: [2, 2, 2], element });
  const outer = new Set(boundaryTriangles(mesh));
  const inner = [...new Set(mesh.connectivity)].filter((node) => !outer.has(node));
  for (const node of isCurved ? inner : []) {
    v3.scatter(mesh.positions, node, [Math.sin(node), Math.sin(2 * node), Math.cos(3 * node)], 0.03);
  }
  return { mesh, inner };
}

function parent(element: ElementType): ElementMesh {
  return {
    element,
    positions: Float64Array.from(element.nodes.flat()),
    connectivity: Uint32Array.from(element.nodes.keys()),
  };
}

function deform(positions: Float64Array, F: Mat3): Float64Array {
  return positions.map((_, index) => 5 + m3.apply(v3.vec3(), F, positions.subarray(index - (index % 3)))[index % 3]);
}

function internalForces(model: RestModel, positions: Float64Array, stressOf: (F: Mat3, P: Mat3) => void): Float64Array {
  const [forces, F, P] = [new Float64Array(positions.length), m3.mat3(), m3.mat3()];
  model.weights.forEach((_, point) => {
    const element = Math.floor(point / model.pointCount);
    stressOf(gradientAt(F, model, element, point, positions), P);
    addForcesAt(forces, model, element, point, P);
  });
  return forces;
}

describe.each([T10, Q27].flatMap((element) => [false, true].map((isCurved) => ({ element, isCurved }))))(
  "a box of $element.name, curved: $isCurved",
  ({ element, isCurved }) => {
    const { mesh, inner } = box(element, isCurved);
    const model = new RestModel(mesh);

    test("has the box's volume, centroid and second moments", () => {
      expect(model.volume).toBeCloseTo(VOLUME, 12);
      expectNear(model.centroid, [0, 0, 0], 1e-13);
      const weighted = multiplyField(mesh.positions.slice(), model.mass, mesh.positions, 1);
      const moments = [0, 0, 0];
      weighted.forEach((value, index) => (moments[index % 3] += value * mesh.positions[index]));
      expectNear(
        moments,
        [WIDTH, HEIGHT, DEPTH].map((side) => (VOLUME * side * side) / 12),
        1e-13,
      );
    });

    test("has the masses that a finer rule gives, and they are positive definite", () => {
      const massRule = element === T10 ? tetrahedronRule(12) : cubeRule(13);
      const finer = new RestModel({ ...mesh, element: { ...mesh.element, massRule } });
      expectNear(model.elementMasses, finer.elementMasses, 1e-15);
      const size = mesh.element.nodeCount;
      for (let first = 0; first < model.elementMasses.length; first += size * size) {
        const factor = model.elementMasses.slice(first, first + size * size);
        factorCholesky(factor, size);
        for (let entry = 0; entry < size * size; entry += size + 1) {
          expect(factor[entry] ** 2).toBeGreaterThan(0.1 * model.elementMasses[first + entry]);
        }
      }
    });

    test("passes the patch test", () => {
      const expected = DEFORMATIONS.stretched;
      const forces = internalForces(model, deform(mesh.positions, expected), (F, P) => {
        expectNear(F, expected, 1e-12);
        elasticStress(unitMaterial("svk"), F, P);
      });
      expect(largest(forces)).toBeGreaterThan(0.1);
      expect(inner.length).toBeGreaterThan(0);
      for (const node of inner) expect(v3.length(v3.load(v3.vec3(), forces, node))).toBeLessThan(1e-12);
    });

    test.each(MODEL_NAMES)("feels no force from a rigid rotation in %s", (name) => {
      const material = unitMaterial(name);
      expect(
        largest(internalForces(model, deform(mesh.positions, TURN), (F, P) => elasticStress(material, F, P))),
      ).toBeLessThan(1e-12);
    });

    test("samples a point with weights that reproduce a rigid shift and F = I", () => {
      const { nodes, values, gradients } = samplePoint(mesh, 3, [0.1, 0.2, 0.3]);
      const F = m3.mat3();
      nodes.forEach((node, local) =>
        m3.addOuter(F, mesh.positions.subarray(3 * node), gradients.subarray(3 * local), 1),
      );
      expect(values.reduce((sum, value) => sum + value)).toBeCloseTo(1, 14);
      expectNear(F, m3.mat3(1), 1e-13);
    });
  },
);

test("a straight T10 has the textbook mass matrix", () => {
  const masses = new RestModel(parent(T10)).elementMasses.map((mass) => mass * 420 * 6);
  expectNear(masses.subarray(0, 10), [6, 1, 1, 1, -4, -6, -4, -4, -6, -6], 1e-12);
  expectNear(masses.subarray(40, 50), [-4, -4, -6, -6, 32, 16, 16, 16, 16, 8], 1e-12);
});

test("a straight Q27 has the product of three bars' mass matrices", () => {
  const bar = [
    [4, 2, -1],
    [2, 16, 2],
    [-1, 2, 4],
  ];
  const expected = Q27.nodes.flatMap((a) =>
    Q27.nodes.map((b) => a.reduce((mass, place, axis) => (mass * bar[place + 1][b[axis] + 1]) / 15, 1)),
  );
  expectNear(new RestModel(parent(Q27)).elementMasses, expected, 1e-14);
});

test.each([T10, Q27])("a mirrored $name is refused", (element) => {
  const mesh = parent(element);
  expect(() => new RestModel({ ...mesh, positions: mesh.positions.map((value) => -value) })).toThrow(
    /Element 0 .* folded/,
  );
});
