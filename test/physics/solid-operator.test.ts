import { test } from "vitest";
import { Q27 } from "../../plugin/fem/elements/q27";
import { T10 } from "../../plugin/fem/elements/t10";
import { RestModel } from "../../plugin/fem/rest-model";
import { multiplyField } from "../../plugin/fem/sparse";
import { boxMesh } from "../../plugin/meshing/primitives";
import { Elasticity } from "../../plugin/solver/cpu/elasticity";
import { MODEL_NAMES, unitMaterial } from "../fem/materials/samples";
import { expectNear, largest } from "../math/matrices";

test.each([T10, Q27].flatMap((element) => MODEL_NAMES.map((name) => ({ element, name }))))(
  "the SIMD matrix of a crumpled $element.name box in $name is the derivative of its f64 forces",
  ({ element, name }) => {
    const model = new RestModel(boxMesh({ width: 1, height: 1, depth: 1, cells: [3, 1, 1], element }));
    const field = (valueAt: (at: number) => number) => model.mesh.positions.map((_, at) => valueAt(at));
    const way = field(Math.cos);
    const elasticity = new Elasticity(model);
    elasticity.energyAt(
      unitMaterial(name),
      field((at) => 0.1 * Math.sin(at * at)),
    );
    const [ahead, behind] = [1e-6, -1e-6, 0].map((step) => {
      const forces = multiplyField(
        field(() => 0),
        model.mass,
        way,
        7 * step,
      );
      elasticity.addForces(
        forces,
        way.map((value) => step * value),
      );
      return forces;
    });
    const product = field(() => NaN);
    elasticity.multiply(product, way, 7, 0);
    expectNear(
      product,
      ahead.map((force, at) => (force - behind[at]) / 2e-6),
      1e-5 * largest(product),
    );
    elasticity.dispose();
  },
);
