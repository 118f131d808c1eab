// Finds the face of a deformed body that is nearest to a point, four faces at a time in f32.
import { add, dot, laneOf, minor, mul, narrow, narrowField, plus, setLane, splat, sub, toLanes } from "../math/quad";
import { xOf, yOf, zOf } from "../math/quad";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Doubles, Ints, Quads, scratch, Span, statics } from "../memory";
import { ContactTuning, Model } from "../shared";

/** The quads of four triangles: a corner, the edges b and c from it, the normal, and the edges' dot products. */
const A = 0;
const B = 3;
const C = 6;
const NORMAL = 9;
const BB = 12;
const BC = 13;
const CC = 14;
const BATCH = 15;

/** What `measure` leaves for each of four faces. */
const measured = statics.quads(7);
const RANK = 0;
const S = 1;
const T = 2;
const HEIGHT = 3;
const OFFSET = 4;

const apart = v3.vec3();
const nodes = statics.ints(12);

@unmanaged
export class FaceHit {
  public face: i32;
  public nodes: Ints;
  public weights: Vec3;
  public normal: Vec3;
  /** From the nearest point of the face to the query. */
  public offset: Vec3;
  /** Whether the nearest face of all, whichever way it looks, has the query behind it. */
  public isInside: bool;
}

/** The face that the last search found. */
export const hit = statics.make<FaceHit>();
hit.weights = v3.vec3();
hit.normal = v3.vec3();
hit.offset = v3.vec3();

@unmanaged
export class Faces {
  private model: Model;
  private batchCount: i32;
  private batches: Quads;
  /** For each four batches, the lower and the upper corners of their boxes, and their squared distances from a query. */
  private boxes: Quads;
  private gaps: Quads;

  /** Of the surface's points where they are in `field`. They last as long as the island's step. */
  public static fit(model: Model, field: Doubles): Faces {
    const faces = scratch.make<Faces>();
    const surface = model.surface;
    const points = narrowField(scratch.quads(surface.pointCount), field, surface.pointCount);
    const count = (surface.trianglesLength + 11) / 12;
    const corners = scratch.quads(2 * (count + 3));
    faces.model = model;
    faces.batchCount = count;
    faces.batches = scratch.quads(BATCH * count);
    faces.boxes = scratch.quads(6 * ((count + 3) >> 2));
    faces.gaps = scratch.quads((count + 3) >> 2);
    for (let batch = 0; batch < count; batch++) {
      // A last batch that is not full repeats its last face, which never beats itself.
      for (let corner = 0; corner < 12; corner++)
        nodes[corner] = surface.triangles[min(12 * batch + corner, surface.trianglesLength - 3 + (corner % 3))];
      fitBatch(faces.batches.from(BATCH * batch), points, nodes);
      let low = points[nodes[0]];
      let high = low;
      for (let corner = 1; corner < 12; corner++) {
        low = f32x4.pmin(low, points[nodes[corner]]);
        high = f32x4.pmax(high, points[nodes[corner]]);
      }
      corners[2 * batch] = low;
      corners[2 * batch + 1] = high;
    }
    for (let at = 0; at < 2 * count; at += 8) {
      const box = faces.boxes.from(6 * (at >> 3));
      toLanes(box, corners[at], corners[at + 2], corners[at + 4], corners[at + 6]);
      toLanes(box.from(3), corners[at + 1], corners[at + 3], corners[at + 5], corners[at + 7]);
    }
    return faces;
  }

  /**
   * Fills `hit`, if there is a face within `reach`. With `facing`, only faces that look against it count. `ownNode` is
   * the query's node, if it is of this body. `heldFace` is the face that the query leant on in the last step, or −1.
   */
  public find(point: Vec3, reach: f64, facing: Vec3 | null, ownNode: i32, heldFace: i32): bool {
    const query = narrow(point);
    // The two sides of a thin body are too close to tell apart, so nothing counts as inside one.
    const isThin = this.model.isThin;
    // A face much farther than the nearest is on the other side of the body.
    const detour = ownNode < 0 && heldFace < 0 ? this.model.spacing : reach;
    const gaps = changetype<Span<f32>>(this.gaps);
    const nearestBatch = this.measureBoxes(query);
    // The held face goes first, so that the others must beat it by its head start.
    const first = heldFace < 0 ? nearestBatch : heldFace >> 2;
    let limit = reach;
    let nearest: f64 = Infinity;
    let found: f64 = Infinity;
    let foundFace = 0;
    for (let turn = -1; turn < this.batchCount; turn = this.nextWithin(turn + 1, limit)) {
      const batch = turn < 0 ? first : turn;
      if (turn === first || gaps[batch] >= limit * limit) continue;
      const faces = this.batches.from(BATCH * batch);
      measure(faces, query);
      if (turn < 0 && heldFace >= 0)
        setLane(
          measured,
          RANK,
          heldFace & 3,
          laneOf(measured, RANK, heldFace & 3) - ContactTuning.HELD_FACE * this.model.spacing,
        );
      for (let lanes = i32x4.bitmask(f32x4.lt(measured[RANK], splat(limit))); lanes !== 0; lanes &= lanes - 1) {
        const lane = ctz(lanes);
        const distance = laneOf(measured, RANK, lane);
        if (distance >= limit) continue;
        if (distance < nearest) {
          nearest = distance;
          hit.isInside = !isThin && laneOf(measured, HEIGHT, lane) < 0;
          if (distance + detour < limit) limit = distance + detour;
        }
        if (
          facing &&
          4 * batch + lane !== heldFace &&
          v3.dot(facing, vectorOf(apart, faces, NORMAL, lane)) > ContactTuning.FACING
        )
          continue;
        if (ownNode >= 0 && this.areNeighbours(ownNode, 4 * batch + lane)) continue;
        found = limit = distance;
        foundFace = 4 * batch + lane;
        weightsOf(hit.weights, lane);
        vectorOf(hit.offset, measured, OFFSET, lane);
      }
    }
    if (!(found < nearest + detour)) return false;
    this.describe(foundFace, facing === null);
    return true;
  }

  /** Fills `hit` for one face, however far it is. */
  public findOn(face: i32, point: Vec3): void {
    measure(this.batches.from(BATCH * (face >> 2)), narrow(point));
    weightsOf(hit.weights, face & 3);
    vectorOf(hit.offset, measured, OFFSET, face & 3);
    hit.isInside = false;
    this.describe(face, true);
  }

  private describe(face: i32, hasTwoSides: bool): void {
    hit.face = face;
    hit.nodes = this.model.surface.triangles.from(3 * face);
    v3.normalize(hit.normal, vectorOf(hit.normal, this.batches.from(BATCH * (face >> 2)), NORMAL, face & 3));
    if (this.model.isThin && hasTwoSides && v3.dot(hit.offset, hit.normal) < 0) v3.scale(hit.normal, hit.normal, -1);
  }

  /** The first batch from `batch` on whose box may be nearer than `limit`. */
  @inline
  private nextWithin(batch: i32, limit: f64): i32 {
    for (const most = splat(limit * limit); batch < this.batchCount; batch = (batch | 3) + 1) {
      const lanes = i32x4.bitmask(f32x4.le(this.gaps[batch >> 2], most)) >> (batch & 3);
      if (lanes !== 0) return batch + ctz(lanes);
    }
    return batch;
  }

  /** Writes `gaps`, and returns the batch with the least. Beginning there rules most others out. */
  private measureBoxes(query: v128): i32 {
    const zero = f32x4.splat(0);
    for (let group = 0, box = this.boxes; 4 * group < this.batchCount; group++, box = box.from(6)) {
      const x = f32x4.pmax(f32x4.pmax(sub(box[0], xOf(query)), sub(xOf(query), box[3])), zero);
      const y = f32x4.pmax(f32x4.pmax(sub(box[1], yOf(query)), sub(yOf(query), box[4])), zero);
      const z = f32x4.pmax(f32x4.pmax(sub(box[2], zOf(query)), sub(zOf(query), box[5])), zero);
      this.gaps[group] = mul(dot(x, x, y, y, z, z), splat(1 - 2 * ContactTuning.SQUARENESS));
    }
    const gaps = changetype<Span<f32>>(this.gaps);
    // The bits of positive floats are in the floats' order, and integers compare with no branch.
    let best: u64 = u64.MAX_VALUE;
    for (let batch = 0; batch < this.batchCount; batch++)
      best = min(best, (u64(reinterpret<u32>(gaps[batch])) << 32) | u64(batch));
    return i32(best);
  }

  /** Whether a face lies beside the node at rest, or straight through the material from it. */
  private areNeighbours(node: i32, face: i32): bool {
    const surface = this.model.surface;
    const weights = weightsOf(spare, face & 3);
    v3.copy(apart, v3.at(surface.restPositions, node));
    for (let corner = 0; corner < 3; corner++)
      v3.addScaled(apart, v3.at(surface.restPositions, surface.triangles[3 * face + corner]), -weights[corner]);
    const distance = v3.length(apart);
    return distance < this.model.spacing || distance < 2 * v3.dot(apart, v3.at(surface.normals, node));
  }
}

const spare = v3.vec3();

function vectorOf(out: Vec3, quads: Quads, first: i32, lane: i32): Vec3 {
  return v3.set(out, laneOf(quads, first, lane), laneOf(quads, first + 1, lane), laneOf(quads, first + 2, lane));
}

function weightsOf(out: Vec3, lane: i32): Vec3 {
  const s = laneOf(measured, S, lane);
  const t = laneOf(measured, T, lane);
  return v3.set(out, 1 - s - t, s, t);
}

// prettier-ignore
function fitBatch(out: Quads, points: Quads, nodes: Ints): void {
  for (let corner = 0; corner < 3; corner++) {
    const own = nodes.from(corner);
    toLanes(out.from(3 * corner), points[own[0]], points[own[3]], points[own[6]], points[own[9]]);
  }
  for (let at = B; at < NORMAL; at++) out[at] = sub(out[at], out[at % 3]);
  const bx = out[B], by = out[B + 1], bz = out[B + 2], cx = out[C], cy = out[C + 1], cz = out[C + 2];
  const x = minor(by, cz, bz, cy), y = minor(bz, cx, bx, cz), z = minor(bx, cy, by, cx);
  const size = f32x4.pmax(f32x4.sqrt(dot(x, x, y, y, z, z)), f32x4.splat(f32.MIN_NORMAL_VALUE));
  out[NORMAL] = f32x4.div(x, size); out[NORMAL + 1] = f32x4.div(y, size); out[NORMAL + 2] = f32x4.div(z, size);
  out[BB] = dot(bx, bx, by, by, bz, bz); out[BC] = dot(bx, cx, by, cy, bz, cz); out[CC] = dot(cx, cx, cy, cy, cz, cz);
}

/** `part` ÷ `whole`, within 0 and 1. It is 0 for NaN. */
function share(part: v128, whole: v128): v128 {
  return f32x4.pmin(f32x4.pmax(f32x4.splat(0), f32x4.div(part, whole)), f32x4.splat(1));
}

/** Minimises |p − s·b − t·c| over each face. Its rank is that distance, less its `SQUARENESS`. */
// prettier-ignore
function measure(faces: Quads, query: v128): void {
  const zero = f32x4.splat(0), one = f32x4.splat(1);
  const px = sub(xOf(query), faces[A]), py = sub(yOf(query), faces[A + 1]), pz = sub(zOf(query), faces[A + 2]);
  const pb = dot(px, faces[B], py, faces[B + 1], pz, faces[B + 2]);
  const pc = dot(px, faces[C], py, faces[C + 1], pz, faces[C + 2]);
  const bb = faces[BB], bc = faces[BC], cc = faces[CC];
  const determinant = minor(bb, cc, bc, bc);
  const freeS = f32x4.div(minor(cc, pb, bc, pc), determinant), freeT = f32x4.div(minor(bb, pc, bc, pb), determinant);
  const isOver = v128.and(v128.and(f32x4.ge(freeS, zero), f32x4.ge(freeT, zero)), f32x4.le(add(freeS, freeT), one));

  const far = add(sub(bb, bc), sub(cc, bc)), towards = add(sub(pc, pb), sub(bb, bc));
  const onB = share(pb, bb), onC = share(pc, cc), onFar = share(towards, far);
  const viaB = mul(onB, sub(mul(onB, bb), add(pb, pb))), viaC = mul(onC, sub(mul(onC, cc), add(pc, pc)));
  const viaFar = plus(sub(bb, add(pb, pb)), onFar, sub(mul(onFar, far), add(towards, towards)));
  const isFar = f32x4.lt(viaFar, f32x4.pmin(viaB, viaC)), isB = f32x4.le(viaB, viaC);
  const s = v128.bitselect(freeS, v128.bitselect(sub(one, onFar), v128.and(onB, isB), isFar), isOver);
  const t = v128.bitselect(freeT, v128.bitselect(onFar, v128.andnot(onC, isB), isFar), isOver);

  const x = sub(px, plus(mul(s, faces[B]), t, faces[C])), y = sub(py, plus(mul(s, faces[B + 1]), t, faces[C + 1]));
  const z = sub(pz, plus(mul(s, faces[B + 2]), t, faces[C + 2]));
  const height = dot(x, faces[NORMAL], y, faces[NORMAL + 1], z, faces[NORMAL + 2]);
  measured[RANK] = plus(f32x4.sqrt(dot(x, x, y, y, z, z)), splat(-ContactTuning.SQUARENESS), f32x4.abs(height));
  measured[S] = s; measured[T] = t; measured[HEIGHT] = height;
  measured[OFFSET] = x; measured[OFFSET + 1] = y; measured[OFFSET + 2] = z;
}
