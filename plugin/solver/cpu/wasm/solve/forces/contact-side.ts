import { Contact } from "../../assemble/contact";
import * as m3 from "../../math/mat3";
import { Mat3 } from "../../math/mat3";
import { add, dot, mul, narrow, plus, splat, sums, toLanes, xOf, yOf, zOf } from "../../math/quad";
import * as v3 from "../../math/vec3";
import { Ints, Quads, scratch, statics } from "../../memory";
import { SoftBody } from "../../state/soft-body";
import { Compliance, SIGNS, TERM_QUADS } from "./compliance";

const RIGID_PATH = statics.ints(2);
RIGID_PATH[1] = 1;

const value = v3.vec3();
const pair = statics.quads(3);
const forces = statics.quads(3);

/** One body's end of a contact: L⁻¹ times a unit force along each of the contact's three axes. */
@unmanaged
export class ContactSide {
  public compliance: Compliance;
  /** The compliance's `disturbance` when the contact was last solved. */
  public seen: f64;
  /** The nodes of one element all lie on one path of the elimination tree, and only that path has entries. */
  private path: Ints;
  private length: i32;
  /** Three quads for each column of the path, and then for each four of the compliance's terms. */
  private rows: Quads;
  private termRows: Quads;

  /** Of the contact's entries from `first` to `end`. Nothing, if none of them can move. */
  public static create(compliance: Compliance, contact: Contact, first: i32, end: i32, axes: Mat3): ContactSide | null {
    const side = scratch.make<ContactSide>();
    side.compliance = compliance;
    side.seen = -Infinity;
    if (compliance.inverse) side.loadSolid(contact, first, end, axes);
    else side.loadRigid(contact, first, end, axes);
    return side.length > 0 ? side : null;
  }

  /** What the body's load moves this side by, along the contact's axes. */
  // prettier-ignore
  @inline
  public motion(): v128 {
    const compliance = this.compliance, load = compliance.load, path = this.path;
    let x = f32x4.splat(0), y = x, z = x, rows = this.rows;
    for (let place = 0, length = this.length; place < length; place++, rows = rows.from(3)) {
      const own = load[path[place]];
      x = plus(x, rows[0], own); y = plus(y, rows[1], own); z = plus(z, rows[2], own);
    }
    for (let at = 0, count = (compliance.termCount + 3) >> 2; at < count; at++, rows = rows.from(3)) {
      const own = compliance.termLoads[at];
      x = plus(x, rows[0], own); y = plus(y, rows[1], own); z = plus(z, rows[2], own);
    }
    return sums(x, y, z);
  }

  /** Adds a force along the contact's axes to the body's load. */
  // prettier-ignore
  @inline
  public push(force: v128): void {
    const compliance = this.compliance, load = compliance.load, path = this.path;
    const x = xOf(force), y = yOf(force), z = zOf(force);
    let rows = this.rows;
    for (let place = 0, length = this.length; place < length; place++, rows = rows.from(3)) {
      const own = load.from(path[place]);
      own[0] = add(own[0], dot(rows[0], x, rows[1], y, rows[2], z));
    }
    for (let at = 0, count = (compliance.termCount + 3) >> 2; at < count; at++, rows = rows.from(3))
      compliance.termLoads[at] = plus(compliance.termLoads[at], SIGNS, dot(rows[0], x, rows[1], y, rows[2], z));
  }

  /** Takes up the compliance's terms from `first` on. They come in pairs. */
  // prettier-ignore
  public project(first: i32): void {
    const compliance = this.compliance, path = this.path, zero = f32x4.splat(0);
    for (let term = first; term < compliance.termCount; term += 2) {
      const added = compliance.terms[term], taken = compliance.terms[term + 1];
      let a = zero, b = zero, c = zero, d = zero, e = zero, f = zero, rows = this.rows;
      for (let place = 0, length = this.length; place < length; place++, rows = rows.from(3)) {
        const u = added[path[place]], v = taken[path[place]];
        a = plus(a, rows[0], u); b = plus(b, rows[1], u); c = plus(c, rows[2], u);
        d = plus(d, rows[0], v); e = plus(e, rows[1], v); f = plus(f, rows[2], v);
      }
      const out = this.termRows.from(3 * (term >> 2));
      toLanes(pair, sums(a, b, c), sums(d, e, f), zero, zero);
      for (let axis = 0; axis < 3; axis++) out[axis] = term & 2 ? f32x4.shuffle(out[axis], pair[axis], 0, 1, 4, 5) : pair[axis];
    }
  }

  /** Adds how this side yields to the contact's own force at rest: the diagonal, and then xy, xz and yz. */
  public addRestCompliance(out: Quads): void {
    addSquares(out, this.rows, this.length, f32x4.splat(1));
  }

  /** The same, for what the compliance's terms change. */
  public addTermCompliance(out: Quads): void {
    addSquares(out, this.termRows, (this.compliance.termCount + 3) >> 2, SIGNS);
  }

  private allocate(path: Ints, length: i32, termQuads: i32): void {
    this.path = path;
    this.length = length;
    this.rows = scratch.quads(3 * (length + termQuads));
    this.termRows = this.rows.from(3 * length);
  }

  private loadRigid(contact: Contact, first: i32, end: i32, axes: Mat3): void {
    this.allocate(RIGID_PATH, 2, 0);
    for (let index = first; index < end; index++) {
      const entry = contact.entries[index];
      for (let axis = 0; axis < 3; axis++) {
        m3.apply(value, m3.at(this.compliance.roots, entry.node), entry.addLoad(v3.clear(value), v3.at(axes, axis)));
        this.rows[3 * entry.node + axis] = narrow(value);
      }
    }
  }

  private loadSolid(contact: Contact, first: i32, end: i32, axes: Mat3): void {
    const inverse = this.compliance.inverse!;
    const pattern = inverse.pattern;
    const frames = changetype<SoftBody>(this.compliance.body).frames!;
    let lowest = pattern.count;
    for (let index = first; index < end; index++) {
      const column = pattern.columns[contact.entries[index].node];
      if (column >= 0 && contact.entries[index].weight !== 0) lowest = min(lowest, column);
    }
    if (lowest === pattern.count) return;
    this.allocate(pattern.pathOf(lowest), pattern.depths[lowest], TERM_QUADS);
    for (let index = first; index < end; index++) {
      const entry = contact.entries[index];
      const column = pattern.columns[entry.node];
      if (column < 0 || entry.weight === 0) continue;
      const depth = pattern.depths[column];
      const weight = splat(entry.weight * this.compliance.scale);
      for (let axis = 0; axis < 3; axis++)
        forces[axis] = frames.turnBack(entry.node, mul(narrow(v3.at(axes, axis)), weight));
      addResponses(this.rows.from(3 * (this.length - depth)), inverse.responseOf(column), forces, depth);
    }
    this.project(0);
  }
}

// prettier-ignore
function addResponses(rows: Quads, response: Quads, forces: Quads, depth: i32): void {
  const ax = xOf(forces[0]), ay = yOf(forces[0]), az = zOf(forces[0]), bx = xOf(forces[1]), by = yOf(forces[1]), bz = zOf(forces[1]);
  const cx = xOf(forces[2]), cy = yOf(forces[2]), cz = zOf(forces[2]);
  for (; depth > 0; depth--, rows = rows.from(3), response = response.from(3)) {
    const x = response[0], y = response[1], z = response[2];
    rows[0] = add(rows[0], dot(x, ax, y, ay, z, az));
    rows[1] = add(rows[1], dot(x, bx, y, by, z, bz));
    rows[2] = add(rows[2], dot(x, cx, y, cy, z, cz));
  }
}

// prettier-ignore
function addSquares(out: Quads, rows: Quads, count: i32, signs: v128): void {
  let xx = f32x4.splat(0), yy = xx, zz = xx, xy = xx, xz = xx, yz = xx;
  for (; count > 0; count--, rows = rows.from(3)) {
    const x = rows[0], y = rows[1], z = rows[2];
    xx = plus(xx, x, x); yy = plus(yy, y, y); zz = plus(zz, z, z);
    xy = plus(xy, x, y); xz = plus(xz, x, z); yz = plus(yz, y, z);
  }
  out[0] = add(out[0], sums(mul(xx, signs), mul(yy, signs), mul(zz, signs)));
  out[1] = add(out[1], sums(mul(xy, signs), mul(xz, signs), mul(yz, signs)));
}
