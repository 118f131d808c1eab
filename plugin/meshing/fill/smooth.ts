import { add, addScaled, dot, pointAt, subtract, type Vec3 } from "../../math/tuple";
import { TetMeasure } from "./distortion";
import type { Facing } from "./facing";
import { Quadric } from "./quadric";
import { OTHER_CORNERS, type TetMesh } from "./tet-mesh";

/** What a vertex pays for leaving the surface by an edge length, in units of distortion. More fits closer, and worse. */
const SURFACE_STIFFNESS = 300;
const STEP_HALVINGS = 4;

const measure = new TetMeasure();
const model = new Quadric();

/** One Newton step on a vertex, towards well-shaped tetrahedra and the planes of the surface that it stands for. */
export function smoothVertex(mesh: TetMesh, facing: Facing, vertex: number, planes: Quadric): void {
  const { positions } = mesh;
  const star = mesh.stars[vertex];
  const start = mesh.point(vertex);
  // The planes' weight is their area, which is about an edge length squared.
  const stiffness = planes.weight > 0 ? SURFACE_STIFFNESS / planes.weight ** 2 : 0;
  model.clear().add(planes, stiffness);
  let before = stiffness * planes.valueAt(start);
  let roundness = 0;
  let gradient: Vec3 = [0, 0, 0];
  for (const tet of star) {
    const others = OTHER_CORNERS[tet.indexOf(vertex)];
    for (let edge = 0; edge < 3; edge++) {
      for (let axis = 0; axis < 3; axis++) {
        measure.edges[3 * edge + axis] = positions[3 * tet[others[edge]] + axis] - start[axis];
      }
    }
    measure.update();
    const { distortion, determinant, squaredEdges } = measure;
    before += distortion;
    gradient = subtract(gradient, sumOverEdges(measure.distortionGradient));
    // The two positive terms of the Hessian: one resists flattening, the other stretching.
    const normal = sumOverEdges(measure.determinantGradient);
    model.addPlane(normal, dot(normal, start), (3 * distortion) / determinant ** 2);
    roundness += (9 * distortion) / squaredEdges;
  }
  const step = subtract(model.addPoint(addScaled(start, gradient, -0.5 / roundness), roundness).minimum(), start);

  const faces = planes.weight > 0 ? mesh.boundaryFacesAt(vertex) : [];
  const allowedMisfit = facing.worst(faces);
  for (let halving = 0; halving <= STEP_HALVINGS; halving++) {
    const trial = addScaled(start, step, 1 / (1 << halving));
    mesh.move(vertex, trial);
    let after = stiffness * planes.valueAt(trial);
    for (const tet of star) after += mesh.distortion(tet);
    if (after < before && facing.worst(faces) <= allowedMisfit) return;
  }
  mesh.move(vertex, start);
}

function sumOverEdges(values: Float64Array): Vec3 {
  return add(add(pointAt(values, 0), pointAt(values, 1)), pointAt(values, 2));
}
