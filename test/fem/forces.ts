import type { RestModel } from "../../plugin/fem/rest-model";
import * as m3 from "../../plugin/math/mat3";
import * as v3 from "../../plugin/math/vec3";

/** forcesᵢ += P hᵢ dV: the paper's internal force, as it is printed. */
export function addForcesAt(forces: Float64Array, model: RestModel, element: number, point: number, P: m3.Mat3) {
  const { connectivity, element: type } = model.mesh;
  for (let local = 0; local < type.nodeCount; local++) {
    const force = m3.apply(v3.vec3(), P, v3.load(v3.vec3(), model.gradients, point * type.nodeCount + local));
    v3.scatter(forces, connectivity[element * type.nodeCount + local], force, model.weights[point]);
  }
}
