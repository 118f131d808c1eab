import * as v3 from "../../math/vec3";
import type { Numbers, Vec3 } from "../../math/vec3";

/** A ray may pass this share of a triangle outside it, so that none slips between two. */
const EDGE_SLACK = 1e-6;

const [edge, arm, product, candidate] = /* @__PURE__ */ Array.from({ length: 4 }, () => v3.vec3());

/** One triangle of a mesh at a time. */
export class Triangle {
  public readonly corners: readonly Vec3[] = [v3.vec3(), v3.vec3(), v3.vec3()];
  /** By the right-hand rule, and twice the area long. */
  public readonly normal = v3.vec3();

  public load(positions: Numbers, indices: Numbers, triangle: number): this {
    const [a, b, c] = this.corners;
    for (let corner = 0; corner < 3; corner++) v3.load(this.corners[corner], positions, indices[3 * triangle + corner]);
    v3.cross(this.normal, v3.subtract(edge, b, a), v3.subtract(arm, c, a));
    return this;
  }

  /** The share of `travel` after which a ray meets it, or NaN if it does not. */
  public meet(from: Numbers, travel: Numbers): number {
    const fraction = v3.dot(this.normal, v3.subtract(arm, this.corners[0], from)) / v3.dot(this.normal, travel);
    const isMet =
      fraction >= 0 && fraction <= 1 && this.isOver(v3.addScaled(v3.copy(candidate, from), travel, fraction));
    return isMet ? fraction : NaN;
  }

  public nearestToRef(point: Numbers, out: Vec3): Vec3 {
    const { corners, normal } = this;
    if (this.isOver(point)) {
      const height = v3.dot(normal, v3.subtract(arm, point, corners[0])) / v3.dot(normal, normal);
      return v3.addScaled(v3.copy(out, point), normal, -height);
    }
    v3.copy(out, corners[0]);
    corners.forEach((start, index) => {
      v3.subtract(edge, corners[(index + 1) % 3], start);
      const along = v3.dot(v3.subtract(arm, point, start), edge) / v3.dot(edge, edge);
      v3.addScaled(v3.copy(candidate, start), edge, Math.min(Math.max(along, 0), 1));
      if (v3.distance(candidate, point) < v3.distance(out, point)) v3.copy(out, candidate);
    });
    return out;
  }

  private isOver(point: Numbers): boolean {
    const { corners, normal } = this;
    const slack = EDGE_SLACK * v3.dot(normal, normal);
    return corners.every((start, index) => {
      v3.cross(product, v3.subtract(edge, corners[(index + 1) % 3], start), v3.subtract(arm, point, start));
      return v3.dot(product, normal) > -slack;
    });
  }
}
