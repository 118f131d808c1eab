// Sharp edges, which can cross each other with no node near any face.
import { square } from "../math/scalar";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Doubles, Ints, statics } from "../memory";
import { ContactTuning, CREASE_SIZE } from "../shared";
import { MovingSurface } from "./moving-surface";

const along = v3.vec3();
const across = v3.vec3();
const apart = v3.vec3();
const wing = v3.vec3();

function between(out: Vec3, field: Doubles, from: i32, to: i32): Vec3 {
  return v3.subtract(out, v3.at(field, to), v3.at(field, from));
}

@unmanaged
export class Crossing {
  /** How far along each crease they pass. */
  public ownShare: f64;
  public farShare: f64;
  public gap: f64;
  /** Pushes the own crease. */
  public normal: Vec3;

  /**
   * Whether two creases pass each other. `offset` takes own positions into the far body's. Their
   * insets must cross, which stop short of a corner. A contact that `isHeld` from the last step may slide on up to it.
   */
  public measure(own: MovingSurface, a: Ints, far: MovingSurface, b: Ints, offset: Vec3, isHeld: bool): bool {
    const normal = this.normal;
    if (!this.meet(own.inset, a, far.inset, b, offset))
      if (!isHeld || !this.meet(own.positions, a, far.positions, b, offset)) return false;
    const outward = v3.dot(normal, v3.subtract(wing, v3.at(far.positions, b[0]), v3.at(far.inset, b[0])));
    v3.scale(normal, v3.normalize(normal, normal), outward < 0 ? -1 : 1);
    v3.copy(apart, offset);
    v3.addScaled(apart, v3.at(own.positions, a[0]), 1 - this.ownShare);
    v3.addScaled(apart, v3.at(own.positions, a[1]), this.ownShare);
    v3.addScaled(apart, v3.at(far.positions, b[0]), this.farShare - 1);
    v3.addScaled(apart, v3.at(far.positions, b[1]), -this.farShare);
    this.gap = v3.dot(normal, apart);
    return true;
  }

  /** Whether the two that were last measured pass on their outer sides. */
  public isOutside(own: MovingSurface, a: Ints, far: MovingSurface, b: Ints): bool {
    return this.isBehind(own.positions, a, -1) && this.isBehind(far.positions, b, 1);
  }

  /** Sets the shares, and the normal's line. */
  private meet(own: Doubles, a: Ints, far: Doubles, b: Ints, offset: Vec3): bool {
    const normal = v3.cross(this.normal, between(along, own, a[0], a[1]), between(across, far, b[0], b[1]));
    const size = v3.dot(normal, normal);
    if (!(size > square(ContactTuning.CROSSING) * v3.dot(along, along) * v3.dot(across, across))) return false;
    v3.subtract(apart, v3.subtract(apart, v3.at(far, b[0]), v3.at(own, a[0])), offset);
    const s = v3.dot(v3.cross(wing, apart, across), normal);
    if (!(s >= 0 && s <= size)) return false;
    const t = v3.dot(v3.cross(wing, apart, along), normal);
    this.ownShare = s / size;
    this.farShare = t / size;
    return t >= 0 && t <= size;
  }

  private isBehind(positions: Doubles, crease: Ints, sign: f64): bool {
    v3.normalize(apart, between(apart, positions, crease[0], crease[1]));
    for (let side = 2; side < CREASE_SIZE; side++) {
      v3.reject(wing, between(wing, positions, crease[0], crease[side]), apart);
      if (sign * v3.dot(wing, this.normal) > ContactTuning.CREASE_SLACK * v3.length(wing)) return false;
    }
    return true;
  }
}

export const crossing = statics.make<Crossing>();
crossing.normal = v3.vec3();
