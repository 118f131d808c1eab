// A symmetric matrix of 3×3 blocks, whose rows each begin at their first block. See solver/cpu/envelope.ts.
import { combine, dot } from "../../math/field";
import * as m3 from "../../math/mat3";
import { Doubles, Ints, scratch } from "../../memory";
import { ThinModel } from "../../shared";

/** A pivot is kept above this share of its diagonal entry. */
const LEAST_PIVOT: f64 = 1e-12;

const products = m3.mat3();

/** Rows and columns go by places, and not by nodes. */
@unmanaged
export class EnvelopeMatrix {
  private thin: ThinModel;
  private count: i32;
  /** Once factored they are L, with its diagonal inverted. */
  private entries: Doubles;

  public static create(thin: ThinModel): EnvelopeMatrix {
    const own = scratch.make<EnvelopeMatrix>();
    own.thin = thin;
    own.count = thin.placesLength;
    own.entries = scratch.doubles(own.startOf(own.count));
    return own;
  }

  public clear(): void {
    this.entries.clear(this.startOf(this.count));
  }

  /** The top row of a block. The other two follow at `strideOf(place)`. */
  @inline
  public blockAt(place: i32, column: i32): Doubles {
    return this.entries.from(this.startOf(place) + 3 * (column - this.thin.firsts[place]));
  }

  /** Each row has one entry to spare, so that it can be written two at a time. */
  @inline
  public strideOf(place: i32): i32 {
    return 3 * (place - this.thin.firsts[place]) + 4;
  }

  /** A node in one of the `pinGroups` gets zero for its inverted diagonal. */
  // prettier-ignore
  public factor(pinGroups: Ints): void {
    const firsts = this.thin.firsts;
    for (let place = 0; place < this.count; place++) {
      const stride = this.strideOf(place), isPinned = pinGroups[this.thin.nodes[place]] > 0;
      for (let column = firsts[place]; column <= place; column++) {
        const first = max(firsts[place], firsts[column]), otherStride = this.strideOf(column);
        multiplyRows(this.blockAt(place, first), stride, this.blockAt(column, first), otherStride, 3 * (column - first));
        for (let row = 0, own = this.blockAt(place, column); row < 3; row++, own = own.from(stride)) {
          for (let at = 0, other = this.blockAt(column, column); at < 3; at++, other = other.from(otherStride)) {
            const entry = own[at];
            let rest = entry - products[3 * row + at];
            for (let earlier = 0; earlier < at; earlier++) rest -= own[earlier] * other[earlier];
            if (column < place || at < row) own[at] = rest * other[at];
            else {
              // Where rounding has left no positive pivot, the diagonal stands in.
              own[at] = isPinned ? 0 : 1 / sqrt(rest > LEAST_PIVOT * entry ? rest : entry);
              break;
            }
          }
        }
      }
    }
  }

  // prettier-ignore
  public solve(values: Doubles): void {
    for (let place = 0; place < this.count; place++) {
      const first = this.thin.firsts[place], known = values.from(3 * first), stride = this.strideOf(place), start = 3 * (place - first);
      for (let at = start, own = this.blockAt(place, first); at < start + 3; at++, own = own.from(stride))
        known[at] = (known[at] - dot(own, known, at)) * own[at];
    }
    for (let place = this.count - 1; place >= 0; place--) {
      const first = this.thin.firsts[place], known = values.from(3 * first), stride = this.strideOf(place), start = 3 * (place - first);
      for (let at = start + 2, own = this.blockAt(place, first).from(2 * stride); at >= start; at--, own = own.from(-stride)) {
        known[at] *= own[at];
        combine(known, known, own, -known[at], at);
      }
    }
  }

  @inline
  private startOf(place: i32): i32 {
    return 9 * this.thin.starts[place] + 3 * place;
  }
}

/** Writes the `products` of three rows with three others, over so many entries. */
// prettier-ignore
function multiplyRows(rows: Doubles, stride: i32, others: Doubles, otherStride: i32, count: i32): void {
  let a = f64x2.splat(0), b = a, c = a, d = a, e = a, f = a, g = a, h = a, i = a;
  for (; count > 0; count -= 2, rows = rows.from(2), others = others.from(2)) {
    const x = pairAt(rows, count), y = pairAt(rows.from(stride), count), z = pairAt(rows.from(2 * stride), count);
    const u = v128.load(others.address), v = v128.load(others.from(otherStride).address);
    const w = v128.load(others.from(2 * otherStride).address);
    a = plus(a, x, u); b = plus(b, x, v); c = plus(c, x, w);
    d = plus(d, y, u); e = plus(e, y, v); f = plus(f, y, w);
    g = plus(g, z, u); h = plus(h, z, v); i = plus(i, z, w);
  }
  products[0] = sum(a); products[1] = sum(b); products[2] = sum(c);
  products[3] = sum(d); products[4] = sum(e); products[5] = sum(f);
  products[6] = sum(g); products[7] = sum(h); products[8] = sum(i);
}

function pairAt(values: Doubles, left: i32): v128 {
  return left > 1 ? v128.load(values.address) : v128.load64_zero(values.address);
}

function plus(total: v128, a: v128, b: v128): v128 {
  return f64x2.add(total, f64x2.mul(a, b));
}

function sum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}
