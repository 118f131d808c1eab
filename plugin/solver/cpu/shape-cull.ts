import { isConvex, shapeDistance } from "../../contact/shapes/distance";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { ColliderPair } from "../step";
import type { Body } from "./body";
import type { SoftBody } from "./soft-body";

const local = v3.vec3();

/** A plane with all of a convex shape behind it. Most of a body's points are too far in front of it to need a closer look. */
export class ShapeCull {
  private readonly normal = v3.vec3();
  /** Along the normal, with all that the shape may move in the step. */
  private height = Infinity;

  public constructor(private readonly body: SoftBody) {}

  /** A point is near if it may come within `margin` of the shape. */
  public aim(pair: ColliderPair, rigid: Body | undefined, margin: number): void {
    const { normal } = this;
    const { centre, min, max } = this.body.motion;
    this.height = Infinity;
    if (!isConvex(pair.geometry.data)) return;
    m3.applyTranspose(local, pair.rotation, v3.subtract(local, centre, pair.position));
    const distance = shapeDistance(pair.geometry.data, local[0], local[1], local[2], Infinity, normal);
    m3.apply(normal, pair.rotation, normal);
    const lever = v3.distance(centre, pair.centre) + v3.distance(min, max);
    let motion = v3.length(pair.travel) + lever * v3.length(pair.turn);
    if (rigid) motion += reachOf(rigid.positions, lever) + reachOf(rigid.step, lever);
    this.height = v3.dot(normal, centre) - distance + motion + margin;
  }

  public isFar(point: number): boolean {
    const { inset, step } = this.body.surface;
    return v3.dot(this.normal, v3.load(local, inset, point)) - v3.length(v3.load(local, step, point)) > this.height;
  }
}

/** Of a translation and a turn. */
function reachOf(field: Float64Array, lever: number): number {
  return v3.length(v3.load(local, field, 0)) + lever * v3.length(v3.load(local, field, 1));
}
