import { obtain } from "../../collections";
import { RestModel } from "../../fem/rest-model";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { BodyModel } from "../../solver/body-model";
import type { SoftShape } from "../shapes/soft-shape";
import { mapPoint, type AffineMap } from "../vectors";

/** A shape at one scale. */
export interface ScaledShape {
  readonly shape: SoftShape;
  readonly model: BodyModel;
  /** From the mesh's local space to the model's, which is in metres, unturned, and centred on its centroid. */
  readonly toModel: AffineMap;
  /** The volume that the mass is reckoned from, in m³. */
  readonly volume: number;
}

/** Scales are rounded to this share, so that the noise of a rotation does not keep two bodies from sharing a model. */
const SCALE_STEP = 2 ** -19;
/** A game that gives every body a scale of its own must not keep every model for ever. */
const REMEMBERED_SCALES = 16;

const centroids = new WeakMap<SoftShape, v3.Vec3>();
const scaledShapes = new WeakMap<SoftShape, Map<string, ScaledShape>>();

export function scaleShape(shape: SoftShape, stretch: m3.Mat3): ScaledShape {
  const step = SCALE_STEP * 2 ** Math.round(Math.log2(Math.max(...stretch.map(Math.abs))));
  const linear = stretch.map((value) => Math.round(value / step) * step);
  const known = obtain(scaledShapes, shape, () => new Map<string, ScaledShape>());
  if (known.size > REMEMBERED_SCALES) known.clear();
  return obtain(known, linear.join(), () => {
    const centroid = obtain(centroids, shape, () => new RestModel(shape.mesh).centroid);
    const toModel = { linear, offset: m3.apply(v3.vec3(), linear, v3.scale(v3.vec3(), centroid, -1)) };
    const positions = new Float64Array(shape.mesh.positions.length);
    for (let node = 0; node < shape.nodeCount; node++)
      v3.store(positions, node, mapPoint(toModel, shape.mesh.positions.subarray(3 * node)));
    const determinant = m3.determinant(linear);
    const model = new BodyModel({ ...shape.mesh, positions }, Math.sign(determinant));
    return { shape, model, toModel, volume: shape.volume * Math.abs(determinant) };
  });
}
