import { expect, test } from "vitest";
import { Q27 } from "../../plugin/fem/elements/q27";
import { T10 } from "../../plugin/fem/elements/t10";
import { RestModel } from "../../plugin/fem/rest-model";
import { boxMesh } from "../../plugin/meshing/primitives";
import { Elasticity } from "../../plugin/solver/cpu/elasticity";
import { MODEL_NAMES, unitMaterial } from "../fem/materials/samples";
import { expectNear, largest } from "../math/matrices";

const POLYNOMIAL = MODEL_NAMES.filter((name) => unitMaterial(name).polynomial);
const HEIGHTS = { upright: 1, crushed: 0.05, inverted: -0.9 };

test("the default material is among those with kernels", () => {
  expect(POLYNOMIAL).toContain("stable-neo-hookean");
});

test.each(
  [T10, Q27].flatMap((element) =>
    POLYNOMIAL.flatMap((name) => Object.entries(HEIGHTS).map(([state, height]) => ({ element, name, state, height }))),
  ),
)("the kernels give a viscous $state $element.name box what $name gives it", ({ element, name, height }) => {
  const model = new RestModel(boxMesh({ width: 1, height: 1, depth: 1, cells: [3, 1, 1], element }));
  const { positions } = model.mesh;
  const zeros = (size: number) => new Float64Array(size * model.nodeCount);
  const displacements = positions.map((x, at) => (at % 3 === 1 ? (height - 1) * x : 0) + 0.02 * Math.sin(at * at));
  const step = positions.map((_, at) => 0.01 * Math.cos(at));
  const material = { ...unitMaterial(name), viscousMu: 0.004, viscousLambda: 0.007 };

  const [fast, general] = [material, { ...material, polynomial: undefined }].map((each) => {
    const elasticity = new Elasticity(model);
    elasticity.begin(each, 1 / 60, { displacements, step });
    const [forces, product] = [zeros(3), zeros(3)];
    const energy = elasticity.addForces(forces, step);
    elasticity.multiply(product, positions.map(Math.sin), 7, 0.3);
    elasticity.dispose();
    return { energy, forces, product };
  });

  expect(fast.energy / general.energy).toBeCloseTo(1, 12);
  expectNear(fast.forces, general.forces, 1e-12 * largest(general.forces));
  expectNear(fast.product, general.product, 1e-5 * largest(general.product));
});
