/** Sharp edges, which can cross each other with no node near any face. `shaders/lib/contact/creases.wgsl` is the twin. */
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import { ContactTuning } from "./settings";

/** Points for each crease: its two ends, and the far corners of the triangles on either side. */
export const CREASE_SIZE = 4;

const [along, across, apart, wing] = Array.from({ length: 4 }, () => v3.vec3());

function between(out: Vec3, field: Float64Array, from: number, to: number): Vec3 {
  return v3.gather(v3.load(out, field, to), field, from, -1);
}

export function findCreases(triangles: Uint32Array, positions: Float64Array): Uint32Array {
  const unmatched = new Map<string, { corner: number; normal: Vec3 }>();
  const creases: number[] = [];
  triangles.forEach((from, place) => {
    const [to, corner] = [1, 2].map((step) => triangles[place - (place % 3) + ((place + step) % 3)]);
    const normal = v3.cross(v3.vec3(), between(along, positions, from, to), between(across, positions, from, corner));
    const other = unmatched.get(`${to} ${from}`);
    unmatched.set(`${from} ${to}`, { corner, normal: v3.normalize(normal, normal) });
    if (other && v3.dot(normal, other.normal) < ContactTuning.CREASE && v3.dot(other.normal, across) < 0)
      creases.push(from, to, corner, other.corner);
  });
  return Uint32Array.from(creases);
}

/** Writes a centre and a radius for each crease, which hold every point at which it can cross another. */
export function fitCreases(spheres: Float64Array, { creases, positions, inset }: CreaseSide): void {
  for (let at = 0; at < creases.length; at += CREASE_SIZE) {
    let sunk = 0;
    for (let end = at; end < at + 2; end++)
      sunk = Math.max(sunk, v3.distance(v3.load(along, positions, creases[end]), v3.load(across, inset, creases[end])));
    between(along, positions, creases[at], creases[at + 1]);
    spheres.set(v3.gather(v3.scale(across, along, 0.5), positions, creases[at], 1), at);
    spheres[at + 3] = v3.length(along) / 2 + 2 * sunk;
  }
}

export interface CreaseSide {
  readonly creases: Uint32Array;
  readonly positions: Float64Array;
  readonly inset: Float64Array;
}

export class Crossing {
  /** How far along each crease they pass. */
  public ownShare = 0;
  public farShare = 0;
  /** Pushes the own crease. */
  public readonly normal = v3.vec3();
  public gap = 0;

  /**
   * Whether two creases pass each other on their outer sides. `offset` takes own positions into the far body's. Their
   * insets must cross, which stop short of a corner. A contact that `isHeld` from the last step may slide on up to it.
   */
  public measure(own: CreaseSide, a: number, far: CreaseSide, b: number, offset: Vec3, isHeld: boolean): boolean {
    const { normal } = this;
    const crosses =
      this.meet("inset", own, a, far, b, offset) || (isHeld && this.meet("positions", own, a, far, b, offset));
    if (!crosses) return false;
    const { ownShare: s, farShare: t } = this;
    const outward = v3.dot(
      normal,
      v3.gather(v3.load(wing, far.positions, far.creases[b]), far.inset, far.creases[b], -1),
    );
    v3.scale(normal, v3.normalize(normal, normal), outward < 0 ? -1 : 1);
    if (!this.isBehind(own, a, -1) || !this.isBehind(far, b, 1)) return false;
    v3.gather(
      v3.gather(v3.copy(apart, offset), own.positions, own.creases[a], 1 - s),
      own.positions,
      own.creases[a + 1],
      s,
    );
    v3.gather(v3.gather(apart, far.positions, far.creases[b], t - 1), far.positions, far.creases[b + 1], -t);
    this.gap = v3.dot(normal, apart);
    return true;
  }

  /** Sets the shares, and the normal's line. */
  private meet(
    field: "inset" | "positions",
    own: CreaseSide,
    a: number,
    far: CreaseSide,
    b: number,
    offset: Vec3,
  ): boolean {
    const { normal } = this;
    between(along, own[field], own.creases[a], own.creases[a + 1]);
    between(across, far[field], far.creases[b], far.creases[b + 1]);
    const square = v3.dot(v3.cross(normal, along, across), normal);
    if (!(square > ContactTuning.CROSSING ** 2 * v3.dot(along, along) * v3.dot(across, across))) return false;
    v3.subtract(apart, v3.gather(v3.load(apart, far[field], far.creases[b]), own[field], own.creases[a], -1), offset);
    const s = (this.ownShare = v3.dot(v3.cross(wing, apart, across), normal) / square);
    const t = (this.farShare = v3.dot(v3.cross(wing, apart, along), normal) / square);
    return Math.min(s, t) >= 0 && Math.max(s, t) <= 1;
  }

  private isBehind({ creases, positions }: CreaseSide, at: number, sign: number): boolean {
    for (let side = 2; side < CREASE_SIZE; side++) {
      v3.normalize(apart, between(apart, positions, creases[at], creases[at + 1]));
      v3.reject(wing, between(wing, positions, creases[at], creases[at + side]), apart);
      if (sign * v3.dot(wing, this.normal) > ContactTuning.CREASE_SLACK * v3.length(wing)) return false;
    }
    return true;
  }
}
