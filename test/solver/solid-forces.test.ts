import { describe, expect, test } from "vitest";
import { gradientAt } from "../../plugin/fem/element-fields";
import { Q27 } from "../../plugin/fem/elements/q27";
import { T10 } from "../../plugin/fem/elements/t10";
import { addGreenStress } from "../../plugin/fem/materials/green-strain";
import { elasticStress } from "../../plugin/fem/materials/material";
import { multiplyField } from "../../plugin/fem/sparse";
import * as m3 from "../../plugin/math/mat3";
import { boxMesh } from "../../plugin/meshing/primitives";
import { addForcesAt } from "../fem/forces";
import { MODEL_NAMES, unitMaterial } from "../fem/materials/samples";
import { expectNear, largest } from "../math/matrices";
import { modelOf, Probes, respond } from "./probes";

const HEIGHTS = { upright: 1, crushed: 0.05, inverted: -0.9 };
const H = 1 / 60;

describe.each([T10, Q27])("a $name box", (element) => {
  const model = modelOf(boxMesh({ width: 1, height: 1, depth: 1, cells: [3, 1, 1], element }));
  const { positions } = model.mesh;
  const field = (valueAt: (at: number) => number) => positions.map((_, at) => valueAt(at));

  test.each(MODEL_NAMES.flatMap((name) => Object.entries(HEIGHTS).map(([state, height]) => ({ name, state, height }))))(
    "that is viscous and $state has the forces of $name's stress, in f64 and in f32",
    ({ name, height }) => {
      const displacements = positions.map((x, at) => (at % 3 === 1 ? (height - 1) * x : 0) + 0.02 * Math.sin(at * at));
      const step = field((at) => 0.01 * Math.cos(at));
      const material = { ...unitMaterial(name), viscousMu: 0.004, viscousLambda: 0.007 };
      const start = field((at) => positions[at] + displacements[at]);
      const end = field((at) => start[at] + step[at]);
      const expected = { energy: 0, forces: field(() => 0) };
      model.weights.forEach((weight, point) => {
        const own = Math.floor(point / model.pointCount);
        const [F, before] = [end, start].map((nodes) => gradientAt(m3.mat3(), model, own, point, nodes));
        const P = m3.mat3();
        expected.energy += weight * elasticStress(material, F, P);
        addGreenStress(F, m3.transposeMultiply(m3.mat3(), before, before), 0.004 / H, 0.007 / H, P);
        addForcesAt(expected.forces, model, own, point, P);
      });

      const { energy, forces, quick } = respond(model, material, displacements, { step, h: H });
      expect(energy / expected.energy).toBeCloseTo(1, 11);
      expectNear(forces, expected.forces, 1e-12 * largest(expected.forces));
      expect(quick.energy / expected.energy).toBeCloseTo(1, 4);
      expectNear(quick.forces, expected.forces, 1e-5 * largest(expected.forces));
    },
  );

  test.each(MODEL_NAMES)("that is crumpled has a matrix that is the derivative of its forces in %s", (name) => {
    const way = field(Math.cos);
    const at = (length: number) =>
      respond(
        model,
        unitMaterial(name),
        field((index) => 0.1 * Math.sin(index * index)),
        {
          step: way.map((value) => length * value),
          field: way,
          inertia: 7,
        },
      );
    const [ahead, behind, { product, quick }] = [at(1e-6).forces, at(-1e-6).forces, at(0)];
    const inertial = multiplyField(
      field(() => 0),
      model.mass,
      way,
      7,
    );
    const expected = field((index) => inertial[index] + (ahead[index] - behind[index]) / 2e-6);
    for (const found of [product, quick.product]) expectNear(found, expected, 1e-5 * largest(expected));
  });

  test.each([
    { inertia: 7, isPinned: false },
    { inertia: 0.01, isPinned: false },
    { inertia: 0.01, isPinned: true },
  ])("has a factor that inverts its matrix at rest: inertia $inertia, pinned $isPinned", ({ inertia, isPinned }) => {
    const groups = new Uint32Array(model.nodeCount).map((_, node) => Number(isPinned && positions[3 * node] < -0.49));
    const free = (values: Float64Array) => values.map((value, at) => (groups[Math.floor(at / 3)] ? 0 : value));
    const [rest, load, probes] = [field(() => 0), free(field(Math.cos)), new Probes()];
    const handle = probes.body(model, unitMaterial("svk"), rest, groups);
    probes.put(0, load);
    expect(probes.call.solveAtRest(handle, inertia)).toBe(1);
    const answer = probes.take(1, rest.length);
    const forces = respond(model, unitMaterial("svk"), rest, { step: answer.map((value) => 1e-9 * value) }).forces;
    const inertial = multiplyField(
      field(() => 0),
      model.mass,
      answer,
      inertia,
    );
    expectNear(free(field((at) => inertial[at] + forces[at] / 1e-9)), load, 2e-3);
  });
});

test("a large solid's factor is made over several steps, and a very large one has none", () => {
  const stepsFor = (cells: number) => {
    const model = modelOf(boxMesh({ width: 1, height: 1, depth: 1, cells: [cells, cells, cells], element: T10 }));
    const probes = new Probes();
    return probes.call.solveAtRest(probes.body(model, unitMaterial("svk"), new Float64Array(3 * model.nodeCount)), 1);
  };
  expect(stepsFor(5)).toBeGreaterThan(1);
  expect(stepsFor(7)).toBe(-1);
});
