import { describe, expect, test } from "vitest";
import { ancfElement } from "../../plugin/fem/elements/ancf";
import type { ElementMesh } from "../../plugin/fem/elements/element";
import { elasticStress } from "../../plugin/fem/materials/material";
import { placeNodes } from "../../plugin/fem/place-nodes";
import { RestModel } from "../../plugin/fem/rest-model";
import { factorCholesky } from "../../plugin/math/cholesky";
import * as m3 from "../../plugin/math/mat3";
import * as v3 from "../../plugin/math/vec3";
import { beamMesh, shellMesh } from "../../plugin/meshing/thin-meshes";
import type { Vec3 } from "../../plugin/math/tuple";
import type { BodyModel } from "../../plugin/solver/body-model";
import { modelOf, respond as respondTo } from "../solver/probes";
import { expectNear, largest, TURN } from "../math/matrices";
import { addForcesAt } from "./forces";
import { MODEL_NAMES, unitMaterial } from "./materials/samples";

const range = (count: number) => [...Array(count).keys()];
const along = (count: number, place: (share: number) => Vec3) => range(count + 1).map((at) => place(at / count));

function meshOf(kind: string, isCurved: boolean, hasRemedy: boolean): ElementMesh {
  const bend = (u: number, v: number): Vec3 => (isCurved ? [Math.sin(u), 1 - Math.cos(u), v] : [u, 0, v]);
  if (kind === "shell")
    return shellMesh(
      range(4).map((row) => along(4, (u) => bend(u, row / 3))),
      0.05,
      hasRemedy,
    );
  const path = along(400, (u) => bend(u, 0));
  return beamMesh({ path, width: 0.1, height: 0.05, segments: 4, isRound: kind === "round beam", hasRemedy });
}

function displace(mesh: ElementMesh, F: m3.Mat3) {
  const places = placeNodes(mesh, (rest) => v3.add(rest, m3.apply(rest, F, rest), [5, 6, 7]));
  return mesh.positions.map((value, at) => places[Math.floor(at / 3)][at % 3] - value);
}

function respond(
  model: BodyModel,
  name: (typeof MODEL_NAMES)[number],
  displacements: Float64Array,
  field?: Float64Array,
) {
  return respondTo(model, unitMaterial(name), displacements, { field });
}

const VOLUMES = { beam: 0.005, "round beam": (0.005 * Math.PI) / 4, shell: 0.05 };
const FORMS = Object.entries(VOLUMES).flatMap(([kind, volume]) =>
  [false, true].flatMap((isCurved) => [false, true].map((hasRemedy) => ({ kind, volume, isCurved, hasRemedy }))),
);

describe.each(FORMS)(
  "a $kind, curved: $isCurved, with the remedy: $hasRemedy",
  ({ kind, volume, isCurved, hasRemedy }) => {
    const mesh = meshOf(kind, isCurved, hasRemedy);
    const model = modelOf(mesh);
    const wave = mesh.positions.map((_, at) => Math.sin(at * at));

    test("has positive definite masses, which sum to its volume", () => {
      // Between two sites that are θ apart, the section is thinner by θ²/12 on average.
      expect(model.mass.values.reduce((sum, value) => sum + value) / volume).toBeCloseTo(
        isCurved ? 1 - 0.25 ** 2 / 12 : 1,
        isCurved ? 3 : 10,
      );
      const size = mesh.element.nodeCount;
      const factor = model.elementMasses.slice(0, size * size);
      factorCholesky(factor, size);
      for (const node of range(size))
        expect(factor[node * (size + 1)] ** 2).toBeGreaterThan(1e-4 * model.elementMasses[node * (size + 1)]);
    });

    test.each(MODEL_NAMES)("feels no force from a rigid motion in %s", (name) => {
      expect(largest(respond(model, name, displace(mesh, TURN)).forces)).toBeLessThan(1e-9);
    });

    test("has forces that are the gradient of its energy", () => {
      const at = (step: number) =>
        respond(
          model,
          "mooney-rivlin",
          wave.map((value, index) => 0.01 * value + step * Math.cos(index)),
        );
      const slope = at(0).forces.reduce((sum, force, index) => sum + force * Math.cos(index), 0);
      expect((at(1e-6).energy - at(-1e-6).energy) / 2e-6 / slope).toBeCloseTo(1, 6);
    });

    test("has a matrix that is the derivative of its forces, where there is no stress", () => {
      const turned = displace(mesh, TURN);
      const at = (step: number) =>
        respond(
          model,
          "svk",
          turned.map((value, index) => value + step * wave[index]),
          wave,
        );
      const [ahead, behind, product] = [at(1e-6).forces, at(-1e-6).forces, at(0).product];
      expectNear(
        product,
        ahead.map((force, index) => (force - behind[index]) / 2e-6),
        1e-6 * largest(product),
      );
    });

    if (isCurved) return;
    test("passes the patch test", () => {
      // The remedy takes shear across the body from the sites, so its patch has none.
      const [across, within] = [hasRemedy ? 0 : 0.1, hasRemedy && kind !== "shell" ? 0 : 0.15];
      const F = Float64Array.of(1.2, across, within, 0, 0.9, 0, 0, across, 1.1);
      const P = m3.mat3();
      const density = elasticStress(unitMaterial("svk"), F, P);
      const { forces, energy } = respond(model, "svk", displace(mesh, F));
      expect(energy / (density * volume)).toBeCloseTo(1, 9);
      // ∫ P·h dV is what the tractions of a uniform stress come to at each node.
      const exact = new RestModel({ ...mesh, element: ancfElement({ ...mesh.element.thin!, hasRemedy: false }) });
      const expected = forces.map(() => 0);
      exact.weights.forEach((_, point) => addForcesAt(expected, exact, Math.floor(point / exact.pointCount), point, P));
      expectNear(forces, expected, 1e-9);
    });
  },
);

test("two 3243 elements have the closed-form mass matrix", () => {
  const [length, density] = [2, 2700];
  const path: Vec3[] = [
    [0, 0, 0],
    [2 * length, 0, 0],
  ];
  const mesh = beamMesh({ path, width: 1, height: 1, segments: 2, isRound: false, hasRemedy: true });
  const { starts, items, values } = new RestModel(mesh).mass;
  // A site's r, r_u, r_v and r_w, as motions of its four nodes.
  const levers = [0, 3, 1, 2].map((node) => v3.distance(mesh.positions, mesh.positions.subarray(3 * node)));
  const motion = (unknown: number, node: number) =>
    node >> 2 !== unknown >> 2
      ? 0
      : unknown % 4 === 0
        ? 1
        : Number(node % 4 === [0, 3, 1, 2][unknown % 4]) * levers[unknown % 4];
  const entry = (a: number, b: number) =>
    range(12).reduce((sum, node) => {
      for (let at = starts[node]; at < starts[node + 1]; at++)
        sum += density * motion(a, node) * values[at] * motion(b, items[at]);
      return sum;
    }, 0);
  // The Hermite bar's matrix, and that of a linear one times the section's moment.
  const [bar, section] = [(density * length) / 420, (density * length) / 72];
  const element = [
    [156 * bar, 22 * length * bar, 0, 0, 54 * bar, -13 * length * bar, 0, 0],
    [22 * length * bar, 4 * length ** 2 * bar, 0, 0, 13 * length * bar, -3 * length ** 2 * bar, 0, 0],
    [0, 0, 2 * section, 0, 0, 0, section, 0],
    [0, 0, 0, 2 * section, 0, 0, 0, section],
  ];
  element.forEach((row, a) =>
    expectNear(
      range(12).map((b) => entry(a, b)),
      [...row, 0, 0, 0, 0],
      1e-9,
    ),
  );
  expectNear(
    [4, 5, 6, 7].map((a) => entry(a, a)),
    [4011.42857, 411.428571, 300, 300],
    1e-5,
  );
});
