import type { ElementMesh } from "../fem/elements/element";
import { centroidOf } from "../fem/rest-model";
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import { BodyModel } from "./body-model";

/** The model of a mesh whose points are mapped to `linear`·X + `offset`, which puts its centroid at the origin. */
export function centredModel(mesh: ElementMesh, linear: m3.Mat3): { model: BodyModel; offset: v3.Vec3 } {
  const offset = m3.apply(v3.vec3(), linear, v3.scale(v3.vec3(), centroidOf(mesh), -1));
  const positions = new Float64Array(mesh.positions.length);
  const point = v3.vec3();
  for (let node = 0; 3 * node < positions.length; node++)
    v3.store(positions, node, v3.add(point, m3.apply(point, linear, v3.load(point, mesh.positions, node)), offset));
  return { model: new BodyModel({ ...mesh, positions }, Math.sign(m3.determinant(linear))), offset };
}
