import type { RestModel } from "../fem/rest-model";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import { ContactTuning } from "./settings";
import type { ContactSurface } from "./surface";

export class FaceHit {
  public readonly nodes = new Uint32Array(3);
  public readonly weights = v3.vec3();
  public readonly normal = v3.vec3();
  /** From the nearest point of the face to the query. */
  public readonly offset = v3.vec3();
  /** Whether the nearest face of all, whichever way it looks, has the query behind it. */
  public inside = false;
}

const [ab, ac, ap, weights, normal, offset, apart, restNormal] = Array.from({ length: 8 }, () => v3.vec3());

/** Finds the face of a deformed body that is nearest to a point. */
export class FaceSearch {
  /** Each surface node, moved a little way into the body. */
  public readonly inset: Float64Array;
  private readonly centres: Float64Array;
  private readonly radii: Float64Array;
  private readonly distances: Float64Array;
  private isFitted = false;

  public constructor(private readonly model: RestModel & { readonly surface: ContactSurface }) {
    this.inset = new Float64Array(3 * model.surface.pointCount);
    this.centres = new Float64Array(3 * model.surface.clusterCount);
    this.radii = new Float64Array(model.surface.clusterCount);
    this.distances = new Float64Array(model.surface.clusterCount);
  }

  /** Call it when `inset` has changed. */
  public invalidate(): void {
    this.isFitted = false;
  }

  private refit(): void {
    this.isFitted = true;
    const { triangles, clusterCount } = this.model.surface;
    const length = 3 * ContactTuning.TRIANGLES_PER_CLUSTER;
    for (let cluster = 0; cluster < clusterCount; cluster++) {
      const first = cluster * length;
      const end = Math.min(first + length, triangles.length);
      v3.set(ap, 0, 0, 0);
      for (let corner = first; corner < end; corner++) v3.gather(ap, this.inset, triangles[corner], 1 / (end - first));
      let radius = 0;
      for (let corner = first; corner < end; corner++) {
        radius = Math.max(radius, v3.distance(ap, v3.load(ab, this.inset, triangles[corner])));
      }
      v3.store(this.centres, cluster, ap);
      this.radii[cluster] = radius;
    }
  }

  /** With `facing`, only faces that look against it count. `ownNode` is the query's node, if it is of this body. */
  public find(hit: FaceHit, point: Vec3, reach: number, facing?: Vec3, ownNode: number = -1): boolean {
    const { triangles, clusterCount } = this.model.surface;
    const length = 3 * ContactTuning.TRIANGLES_PER_CLUSTER;
    const { distances } = this;
    if (!this.isFitted) this.refit();
    // A face much farther than the nearest is on the other side of the body.
    const detour = ownNode < 0 ? this.model.spacing : reach;
    let limit = reach;
    for (let cluster = 0; cluster < clusterCount; cluster++) {
      const distance = v3.distance(point, v3.load(ap, this.centres, cluster));
      distances[cluster] = distance - this.radii[cluster];
      limit = Math.min(limit, distance + this.radii[cluster] + detour);
    }
    let nearest = Infinity;
    let found = Infinity;
    for (let cluster = 0; cluster < clusterCount; cluster++) {
      if (distances[cluster] >= limit) continue;
      for (let first = cluster * length; first < Math.min((cluster + 1) * length, triangles.length); first += 3) {
        const distance = this.rank(this.inset, first, point, limit);
        if (distance >= limit) continue;
        // The two sides of a beam or a shell are too close to tell apart, so nothing counts as inside one.
        const isThin = this.model.thin !== undefined;
        if (isThin && !facing && v3.dot(offset, normal) < 0) v3.scale(normal, normal, -1);
        if (distance < nearest) {
          nearest = distance;
          hit.inside = !isThin && v3.dot(offset, normal) < 0;
          limit = Math.min(limit, distance + detour);
        }
        if (facing && v3.dot(facing, normal) > ContactTuning.FACING) continue;
        if (ownNode >= 0 && this.areNeighbours(ownNode, first)) continue;
        found = limit = distance;
        for (let corner = 0; corner < 3; corner++) hit.nodes[corner] = triangles[first + corner];
        v3.copy(hit.weights, weights);
        v3.copy(hit.normal, normal);
        v3.copy(hit.offset, offset);
      }
    }
    return found < nearest + detour;
  }

  /** How far a point lies inside the true surface. Zero if it is outside, or farther than `reach` from the inset. */
  public depthInside(point: Vec3, reach: number, positions: Float64Array): number {
    const { triangles, clusterCount } = this.model.surface;
    const length = 3 * ContactTuning.TRIANGLES_PER_CLUSTER;
    if (!this.isFitted) this.refit();
    let nearest = reach;
    let depth = 0;
    for (let cluster = 0; cluster < clusterCount; cluster++) {
      if (v3.distance(point, v3.load(ap, this.centres, cluster)) - this.radii[cluster] >= reach) continue;
      for (let first = cluster * length; first < Math.min((cluster + 1) * length, triangles.length); first += 3) {
        const distance = this.rank(positions, first, point, nearest);
        if (distance >= nearest) continue;
        nearest = distance;
        depth = v3.dot(offset, normal) < 0 ? v3.length(offset) : 0;
      }
    }
    return depth;
  }

  /** Makes the hit's weights name the point of the true face that lies straight above the one found on the inset. */
  public lift(hit: FaceHit, point: Vec3, positions: Float64Array): void {
    v3.load(offset, positions, hit.nodes[0]);
    v3.subtract(ab, v3.load(ab, positions, hit.nodes[1]), offset);
    v3.subtract(ac, v3.load(ac, positions, hit.nodes[2]), offset);
    v3.subtract(ap, v3.subtract(ap, point, hit.offset), offset);
    const square = v3.dot(v3.cross(normal, ab, ac), normal);
    const [s, t] = [v3.dot(v3.cross(apart, ap, ac), normal) / square, v3.dot(v3.cross(apart, ab, ap), normal) / square];
    if (Math.min(s, t, 1 - s - t) > -1) v3.set(hit.weights, 1 - s - t, s, t);
  }

  /** Whether a face lies beside the node at rest, or straight through the material from it. */
  private areNeighbours(node: number, first: number): boolean {
    const { surface, spacing } = this.model;
    v3.load(apart, surface.restPositions, node);
    for (let corner = 0; corner < 3; corner++)
      v3.gather(apart, surface.restPositions, surface.triangles[first + corner], -weights[corner]);
    const distance = v3.length(apart);
    return distance < spacing || distance < 2 * v3.dot(apart, v3.load(restNormal, surface.normals, node));
  }

  /** The distance to a face, less its `SQUARENESS`. If that is below `limit`, it sets `weights`, `offset` and `normal`. */
  private rank(field: Float64Array, first: number, point: Vec3, limit: number): number {
    const { triangles } = this.model.surface;
    v3.load(offset, field, triangles[first]);
    v3.subtract(ab, v3.load(ab, field, triangles[first + 1]), offset);
    v3.subtract(ac, v3.load(ac, field, triangles[first + 2]), offset);
    v3.subtract(ap, point, offset);
    nearestWeights(v3.dot(ab, ab), v3.dot(ab, ac), v3.dot(ac, ac), v3.dot(ap, ab), v3.dot(ap, ac));
    const distance = v3.length(v3.addScaled(v3.addScaled(v3.copy(offset, ap), ab, -weights[1]), ac, -weights[2]));
    if ((1 - ContactTuning.SQUARENESS) * distance >= limit) return distance;
    v3.normalize(normal, v3.cross(normal, ab, ac));
    return distance - ContactTuning.SQUARENESS * Math.abs(v3.dot(offset, normal));
  }
}

/** Minimises |p − s·b − t·c|² over the triangle, given the dot products of its edges b and c and the point p. */
function nearestWeights(bb: number, bc: number, cc: number, pb: number, pc: number): void {
  const determinant = bb * cc - bc * bc;
  let s = (cc * pb - bc * pc) / determinant;
  let t = (bb * pc - bc * pb) / determinant;
  if (!(s >= 0 && t >= 0 && s + t <= 1)) {
    const far = bb - 2 * bc + cc;
    const towards = pc - pb + bb - bc;
    const onB = share(pb, bb);
    const onC = share(pc, cc);
    const onFar = share(towards, far);
    const viaB = onB * (onB * bb - 2 * pb);
    const viaC = onC * (onC * cc - 2 * pc);
    const viaFar = bb - 2 * pb + onFar * (onFar * far - 2 * towards);
    const isFar = viaFar < Math.min(viaB, viaC);
    s = isFar ? 1 - onFar : viaB <= viaC ? onB : 0;
    t = isFar ? onFar : viaB <= viaC ? 0 : onC;
  }
  v3.set(weights, 1 - s - t, s, t);
}

function share(part: number, whole: number): number {
  return part <= 0 ? 0 : part >= whole ? 1 : part / whole;
}
