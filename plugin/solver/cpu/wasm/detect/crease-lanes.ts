// A body's creases four at a time in f32, which rules out nearly all that another crease does not cross.
import { add, dot, minor, mul, narrow, narrowDifference, splat, sub, toLanes, xOf, yOf, zOf } from "../math/quad";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Doubles, Ints, Quads, scratch } from "../memory";
import { CREASE_SIZE } from "../shared";

/** The quads of four creases: where their insets start, and the way to their ends. */
const START = 0;
const SPAN = 3;
const BATCH = 6;

@unmanaged
export class CreaseLanes {
  public batchCount: i32;
  /** The farthest that the end of any lies from its inset. */
  public sunk: f64;
  private batches: Quads;

  public static fit(creases: Ints, count: i32, positions: Doubles, inset: Doubles): CreaseLanes {
    const own = scratch.make<CreaseLanes>();
    own.batchCount = (count + 3) >> 2;
    own.batches = scratch.quads(BATCH * own.batchCount);
    const ends = scratch.quads(8 * own.batchCount);
    for (let index = 0; index < count; index++) {
      const crease = creases.from(CREASE_SIZE * index);
      ends[2 * index] = narrow(v3.at(inset, crease[0]));
      ends[2 * index + 1] = narrowDifference(v3.at(inset, crease[1]), v3.at(inset, crease[0]));
      for (let end = 0; end < 2; end++)
        own.sunk = max(own.sunk, v3.distance(v3.at(positions, crease[end]), v3.at(inset, crease[end])));
    }
    for (let batch = 0, four = ends; batch < own.batchCount; batch++, four = four.from(8)) {
      toLanes(own.batches.from(BATCH * batch + START), four[0], four[2], four[4], four[6]);
      toLanes(own.batches.from(BATCH * batch + SPAN), four[1], four[3], four[5], four[7]);
    }
    return own;
  }

  /**
   * A bit for each crease of a batch whose inset's line passes a segment's within `reach`, at no more than `overshoot`
   * times either's length beyond its ends.
   */
  // prettier-ignore
  @inline
  public near(batch: i32, from: Vec3, span: Vec3, reach: f64, overshoot: f64): i32 {
    const own = this.batches.from(BATCH * batch), start = narrow(from), way = narrow(span);
    const ax = xOf(way), ay = yOf(way), az = zOf(way), bx = own[SPAN], by = own[SPAN + 1], bz = own[SPAN + 2];
    const px = sub(own[START], xOf(start)), py = sub(own[START + 1], yOf(start)), pz = sub(own[START + 2], zOf(start));
    const nx = minor(ay, bz, az, by), ny = minor(az, bx, ax, bz), nz = minor(ax, by, ay, bx);
    const size = dot(nx, nx, ny, ny, nz, nz), height = dot(px, nx, py, ny, pz, nz);
    // The shares along the two are these over `size`.
    const qx = minor(ny, pz, nz, py), qy = minor(nz, px, nx, pz), qz = minor(nx, py, ny, px);
    const middle = mul(size, splat(0.5)), room = add(middle, mul(size, splat(overshoot)));
    const isOnOwn = f32x4.lt(f32x4.abs(sub(dot(qx, bx, qy, by, qz, bz), middle)), room);
    const isOnFar = f32x4.lt(f32x4.abs(sub(dot(qx, ax, qy, ay, qz, az), middle)), room);
    const isClose = f32x4.lt(mul(height, height), mul(size, splat(reach * reach)));
    return i32x4.bitmask(v128.and(v128.and(isOnOwn, isOnFar), isClose));
  }
}
