// A sheet's preconditioner: the Cholesky factor of its inertia, its membrane and its links' own blocks, as they are now.
// Cloth is thousands of times stiffer in its plane than out of it, so no matrix of the rest shape will do.
import { Contact } from "../../assemble/contact";
import { Entry, Link } from "../../assemble/link";
import { Membrane, Tangent } from "../../assemble/sheet/membrane";
import { invertRoot } from "../../math/dense";
import * as m3 from "../../math/mat3";
import { add, dot, mul, narrow, plus, splat, sub, toLanes, widen, xOf, yOf, zOf } from "../../math/quad";
import * as v3 from "../../math/vec3";
import { Doubles, Quads, scratch, statics } from "../../memory";
import { SheetModel, Tuning } from "../../shared";
import { SoftBody } from "../../state/soft-body";
import { solveLower, solveUpper } from "../substitution";
import { stiffnessOf } from "./links";

const pivot = m3.mat3();
const slopes = statics.doubles(6);
const NONE = f32x4.splat(0);

@unmanaged
export class SheetFactor {
  private body: SoftBody;
  private sheet: SheetModel;
  private membrane: Membrane;
  /** The three columns of each block. Once factored it is L, with each diagonal block inverted. */
  private blocks: Quads;
  /** Room for a block, and for a value, in each row. */
  private column: Quads;
  private values: Quads;

  public static create(body: SoftBody, membrane: Membrane): SheetFactor {
    const own = scratch.make<SheetFactor>();
    own.body = body;
    own.sheet = body.model.sheet!;
    own.membrane = membrane;
    own.blocks = scratch.quads(3 * own.sheet.rowsLength);
    own.column = scratch.quads(3 * body.nodeCount);
    own.values = scratch.quads(body.nodeCount);
    return own;
  }

  /** Starts the matrix anew, with the body's own terms at the last evaluation. */
  public assemble(): void {
    const moduli = this.body.input.sheetModuli!;
    const model = this.body.model;
    // Bending would make the factor several times as dense. Its stand-in is a tension, which is as stiff as bending and
    // inertia together are for waves of the length at which those two are equal.
    const area = (this.body.inertia * model.weights[0]) / this.sheet.areas[0];
    const tension = sqrt(area * moduli.bending * (1 + moduli.bendingViscosity));
    this.blocks.clear(3 * this.sheet.rowsLength);
    for (let element = 0; element < model.elementCount; element++) this.addTriangle(element, tension);
  }

  /** Ties an entry's node to the others of its triangle, if the link acts within one. Other ties would not fit. */
  public addEntry(link: Link, entry: Entry): void {
    const sheet = this.sheet;
    const column = sheet.columns[entry.node];
    const triangle = this.triangleOf(link, entry);
    for (let corner = 0; triangle >= 0 && corner < 3; corner++) {
      const other = link.entries[triangle + corner];
      if (sheet.columns[other.node] <= column) continue;
      const block = this.blocks.from(3 * this.blockAt(sheet.columns[other.node], column));
      const K = stiffnessOf(link, entry.probe, entry.probe);
      for (let axis = 0; axis < 3; axis++)
        block[axis] = plus(block[axis], splat(entry.weight * other.weight), narrow(v3.at(K, axis)));
    }
  }

  /** With the body's `linkDiagonal`. */
  public factor(): void {
    for (let column = 0; column < this.body.nodeCount; column++) this.eliminate(column);
  }

  /** Writes the body's `preconditioned` from its `residual`. */
  public apply(): void {
    const sheet = this.sheet;
    const count = this.body.nodeCount;
    for (let column = 0; column < count; column++)
      this.values[column] = narrow(v3.at(this.body.residual, sheet.nodes[column]));
    solveLower(this.values, this.blocks, sheet.starts, sheet.rows, count);
    solveUpper(this.values, this.blocks, sheet.starts, sheet.rows, count);
    for (let column = 0; column < count; column++)
      widen(v3.at(this.body.preconditioned, sheet.nodes[column]), this.values[column]);
  }

  /** Where three entries in a row begin that are a triangle with this one, or −1. */
  private triangleOf(link: Link, entry: Entry): i32 {
    let first = link.isRow ? 0 : changetype<Contact>(link).ownCount;
    let end = link.entryCount;
    if (changetype<usize>(entry) < changetype<usize>(link.entries[first])) {
      end = first;
      first = 0;
    }
    while (link.entries[first].body !== this.body) first++;
    while (link.entries[end - 1].body !== this.body) end--;
    for (let corner = 0; end - first === 3 && corner < 3; corner++) {
      const own = link.entries[first + corner];
      const row = this.sheet.columns[own.node];
      const column = this.sheet.columns[link.entries[first + ((corner + 1) % 3)].node];
      const fits = row !== column && this.blockAt(max(row, column), min(row, column)) >= 0;
      if (!fits || own.body !== this.body || own.probe !== entry.probe) return -1;
    }
    return end - first === 3 ? first : -1;
  }

  /** Or −1, if the pattern has none there. */
  private blockAt(row: i32, column: i32): i32 {
    for (let block = this.sheet.starts[column]; block < this.sheet.starts[column + 1]; block++)
      if (this.sheet.rows[block] === row) return block;
    return -1;
  }

  // prettier-ignore
  private addTriangle(element: i32, tension: f64): void {
    const sheet = this.sheet, own = this.membrane.tangents.from(Tangent.SIZE * element), extra = tension * sheet.areas[element];
    const members = this.body.model.connectivity.from(3 * element);
    for (let at = 0; at < 4; at++) slopes[2 + at] = own[Tangent.SLOPES + at];
    slopes[0] = -slopes[2] - slopes[4]; slopes[1] = -slopes[3] - slopes[5];
    for (let side = 0; side < 3; side++) {
      let row = (side + 1) % 3, column = (side + 2) % 3;
      if (sheet.columns[members[row]] < sheet.columns[members[column]]) { row = column; column = (side + 1) % 3; }
      addBlock(this.blocks.from(3 * sheet.sideBlocks[3 * element + side]), own, slopes.from(2 * row), slopes.from(2 * column), extra);
      addBlock(this.blocks.from(3 * sheet.starts[sheet.columns[members[side]]]), own, slopes.from(2 * side), slopes.from(2 * side), extra);
    }
  }

  /** Takes from a column what the earlier ones have in its row, and finishes it. A pinned node's becomes zero. */
  // prettier-ignore
  private eliminate(column: i32): void {
    const body = this.body, sheet = this.sheet, starts = sheet.starts, rows = sheet.rows, blocks = this.blocks, work = this.column;
    const first = starts[column], end = starts[column + 1], node = sheet.nodes[column];
    if (body.pinning.record.groups[node] > 0) return blocks.from(3 * first).clear(3 * (end - first));
    const diagonal = blocks.from(3 * first);
    const trace = f32x4.extract_lane(diagonal[0], 0) + f32x4.extract_lane(diagonal[1], 1) + f32x4.extract_lane(diagonal[2], 2);
    const ridge = Tuning.COARSE_RIDGE * trace;
    for (let at = first, own = diagonal; at < end; at++, own = own.from(3)) {
      const out = work.from(3 * rows[at]);
      out[0] = own[0]; out[1] = own[1]; out[2] = own[2];
    }
    for (let use = sheet.rowStarts[column], last = sheet.rowStarts[column + 1] - 1; use < last; use++) {
      let at = sheet.rowBlocks[use], L = blocks.from(3 * at);
      const a = xOf(L[0]), b = xOf(L[1]), c = xOf(L[2]), d = yOf(L[0]), e = yOf(L[1]), f = yOf(L[2]);
      const g = zOf(L[0]), h = zOf(L[1]), i = zOf(L[2]);
      for (const stop = starts[sheet.owners[at] + 1]; at < stop; at++, L = L.from(3)) {
        const out = work.from(3 * rows[at]), x = L[0], y = L[1], z = L[2];
        out[0] = sub(out[0], dot(x, a, y, b, z, c));
        out[1] = sub(out[1], dot(x, d, y, e, z, f));
        out[2] = sub(out[2], dot(x, g, y, h, z, i));
      }
    }
    for (let axis = 0; axis < 3; axis++) widen(v3.at(pivot, axis), work[3 * column + axis]);
    m3.addIdentity(m3.addScaled(pivot, m3.at(body.linkDiagonal, node), 1), body.inertia * body.model.massDiagonal[node] + ridge);
    invertRoot(pivot);
    toLanes(diagonal, narrow(pivot), narrow(pivot.from(3)), narrow(pivot.from(6)), NONE);
    const a = splat(pivot[0]), b = splat(pivot[3]), c = splat(pivot[4]), d = splat(pivot[6]), e = splat(pivot[7]), f = splat(pivot[8]);
    for (let at = first + 1, L = diagonal.from(3); at < end; at++, L = L.from(3)) {
      const own = work.from(3 * rows[at]);
      L[0] = mul(own[0], a);
      L[1] = plus(mul(own[0], b), own[1], c);
      L[2] = dot(own[0], d, own[1], e, own[2], f);
    }
  }
}

/** Adds a triangle's block between two corners, which have these slopes, and `extra` times that of a unit tension. */
// prettier-ignore
function addBlock(out: Quads, own: Doubles, row: Doubles, column: Doubles, extra: f64): void {
  const u = narrow(own.from(Tangent.FIRST)), v = narrow(own.from(Tangent.SECOND));
  const firsts = row[0] * column[0], seconds = row[1] * column[1], mixed = row[0] * column[1], reversed = row[1] * column[0];
  const tilt = own[Tangent.FIRST_TILT] * firsts + own[Tangent.SECOND_TILT] * seconds;
  const uu = own[Tangent.ALONG] * firsts + own[Tangent.SHEAR] * seconds - tilt;
  const vv = own[Tangent.ACROSS] * seconds + own[Tangent.SHEAR] * firsts - tilt;
  const uv = own[Tangent.COUPLING] * mixed + own[Tangent.SHEAR_COUPLING] * reversed;
  const vu = own[Tangent.COUPLING] * reversed + own[Tangent.SHEAR_COUPLING] * mixed;
  const forU = plus(mul(u, splat(uu)), v, splat(vu)), forV = plus(mul(u, splat(uv)), v, splat(vv));
  const even = f32x4.replace_lane(NONE, 0, f32(tilt + extra * (firsts + seconds)));
  out[0] = plus(plus(add(out[0], even), forU, xOf(u)), forV, xOf(v));
  out[1] = plus(plus(add(out[1], f32x4.shuffle(even, even, 1, 0, 1, 1)), forU, yOf(u)), forV, yOf(v));
  out[2] = plus(plus(add(out[2], f32x4.shuffle(even, even, 1, 1, 0, 1)), forU, zOf(u)), forV, zOf(v));
}
