// How a point nears a face during a step, or an edge another edge. Both are a vector p that nears the plane of two others,
// b and c. The twin of shaders/detect/sheet-contacts.wgsl.
import { add, cross, mul, plus, splat, sub, sum, sums, widen } from "../math/quad";
import { clamp } from "../math/scalar";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { statics } from "../memory";

/** The caller writes b, c and p when the step begins, and their changes during it. */
export const start = statics.quads(3);
export const change = statics.quads(3);

/** b and c when it is about to touch. */
const later = statics.quads(2);

@unmanaged
export class Approach {
  /** Of p over the plane when the step begins. */
  public height: f64;
  /** How near it comes: its distance, less all that the step closes. */
  public rank: f64;
  /** p is over s·b + t·c when it is about to touch. */
  public s: f64;
  public t: f64;

  /** It touches at `thickness`. Returns whether it ranks below `limit`. */
  // prettier-ignore
  @inline
  public measure(thickness: f64, limit: f64): bool {
    const first = cross(start[0], start[1]), last = cross(add(start[0], change[0]), add(start[1], change[1]));
    const squares = sums(mul(first, first), mul(last, last), splat(1));
    const heights = f32x4.div(sums(mul(first, start[2]), mul(last, add(start[2], change[2])), splat(0)), f32x4.sqrt(squares));
    const height: f64 = f32x4.extract_lane(heights, 0), rise = f32x4.extract_lane(heights, 1) - height;
    const closing = height < 0 === rise > 0 ? abs(rise) : 0, clearance = abs(height) - thickness;
    this.height = height;
    this.rank = abs(height) - closing;
    if (!(this.rank < limit)) return false;
    const time = splat(closing > 0 && clearance > 0 ? clamp(clearance / closing, 0, 1) : 0);
    const b = plus(start[0], time, change[0]), c = plus(start[1], time, change[1]), p = plus(start[2], time, change[2]);
    const facing = cross(b, c), areas = sums(mul(cross(p, c), facing), mul(cross(b, p), facing), mul(facing, facing));
    this.s = f32x4.extract_lane(areas, 0) / f32x4.extract_lane(areas, 2);
    this.t = f32x4.extract_lane(areas, 1) / f32x4.extract_lane(areas, 2);
    later[0] = b; later[1] = c;
    return true;
  }

  /** How far it then is beside the point at some other s and t. */
  public distanceFrom(s: f64, t: f64): f64 {
    const offset = sub(mul(later[0], splat(this.s - s)), mul(later[1], splat(t - this.t)));
    return sqrt(sum(mul(offset, offset)));
  }

  /** That of the plane when the step begins, on p's side of it or on the other. */
  public normalToRef(out: Vec3, isOpposite: bool): Vec3 {
    v3.normalize(out, widen(out, cross(start[0], start[1])));
    return v3.scale(out, out, this.height < 0 === isOpposite ? 1 : -1);
  }
}

export const approach = statics.make<Approach>();
