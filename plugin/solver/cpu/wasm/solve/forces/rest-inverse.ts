// The Cholesky factor L of a solid's matrix at rest, M + μ·K_μ + λ·K_λ with μ and λ taken over its inertia term.
// It is found in f64 and kept in f32, which costs it only the square root of the matrix's condition.
import { addRestBlock } from "../../assemble/rest-block";
import { invertRoot } from "../../math/dense";
import * as m3 from "../../math/mat3";
import { narrow, sub, transform } from "../../math/quad";
import { dot3 } from "../../math/scalar";
import * as v3 from "../../math/vec3";
import { Arena, Doubles, Ints, List, Quads, Span } from "../../memory";
import { Model } from "../../shared";
import { solveLower, solveUpper } from "../substitution";
import { Elimination } from "./elimination";

/** The factoring is done in shares of so many 3×3 products a node. A body of few nodes is done in one. */
const WORK_PER_SHARE = 250;
const LEAST_SHARE = 64_000;
/** Before any element is added, finding the pattern and making room each count as a share. */
const PREPARATIONS = 2;
/** A factor that has not been asked for in so many steps may be made over into another. */
const IDLE_STEPS = 120;

const T = m3.mat3();
const value = v3.vec3();
let now = 0;

/** Counts a step. */
export function tick(): void {
  now++;
}

@unmanaged
export class RestInverse {
  public pattern: Elimination;
  public lastUse: i32;
  /** How many shares of work it has had. */
  public shares: i32;
  private mu: f64;
  private lambda: f64;
  private arena: Arena;
  /** The three columns of each block. A diagonal block is inverted. */
  private blocks: Quads;
  /** See `responseOf`. */
  private responses: Span<Quads | null>;
  /** While it is being factored: the matrix, how many elements are in it, and how many of its columns are done. */
  private workshop: Arena;
  private matrix: Doubles;
  private added: i32;
  private done: i32;

  public static create(arena: Arena, pattern: Elimination): RestInverse {
    const own = arena.make<RestInverse>();
    own.pattern = pattern;
    own.arena = arena.child();
    own.workshop = arena.child();
    return own;
  }

  public get isReady(): bool {
    return this.done === this.pattern.count;
  }

  public isFor(mu: f64, lambda: f64): bool {
    return mu === this.mu && lambda === this.lambda;
  }

  public restart(mu: f64, lambda: f64): void {
    this.mu = mu;
    this.lambda = lambda;
    this.added = -PREPARATIONS;
    this.done = this.shares = 0;
  }

  private allocate(model: Model): void {
    const blockCount = this.pattern.starts[this.pattern.count];
    this.arena.reset();
    this.workshop.reset();
    this.blocks = this.arena.quads(3 * blockCount);
    this.responses = this.arena.span<Quads | null>(this.pattern.count);
    this.matrix = this.workshop.doubles(9 * blockCount);
    const columns = this.pattern.columns;
    for (let node = 0; node < model.nodeCount; node++) {
      for (let entry = model.mass.starts[node]; entry < model.mass.starts[node + 1]; entry++) {
        const column = columns[model.mass.items[entry]];
        if (column < 0 || column > columns[node]) continue;
        m3.addIdentity(m3.at(this.matrix, this.pattern.blockAt(columns[node], column)), model.mass.values[entry]);
      }
    }
  }

  /** Does one share of the factoring. */
  public proceed(model: Model): void {
    let budget = max(WORK_PER_SHARE * this.pattern.count, LEAST_SHARE);
    for (; budget > 0 && this.added < 0; budget -= WORK_PER_SHARE * this.pattern.count)
      if (++this.added === 0) this.allocate(model);
    while (budget > 0 && this.added < model.elementCount) budget -= this.addElement(model, this.added++);
    while (budget > 0 && !this.isReady) budget -= this.eliminate(this.done++);
    this.shares++;
    if (this.isReady) this.workshop.empty();
  }

  /** values ← L⁻¹·values, which has a quad for each column. */
  public solveLower(values: Quads): void {
    solveLower(values, this.blocks, this.pattern.starts, this.pattern.rows, this.pattern.count);
  }

  /** values ← L⁻ᵀ·values */
  public solveUpper(values: Quads): void {
    solveUpper(values, this.blocks, this.pattern.starts, this.pattern.rows, this.pattern.count);
  }

  /** L⁻¹ times a unit load on one column along x, y and z: three quads for each column of its path. */
  // prettier-ignore
  public responseOf(column: i32): Quads {
    const known = this.responses[column];
    if (known) return known;
    const pattern = this.pattern, rows = pattern.rows, depths = pattern.depths, path = pattern.pathOf(column);
    const depth = depths[column], out = this.arena.quads(3 * depth);
    out[0] = f32x4(1, 0, 0, 0); out[1] = f32x4(0, 1, 0, 0); out[2] = f32x4(0, 0, 1, 0);
    for (let place = 0; place < depth; place++) {
      let block = pattern.starts[path[place]], L = this.blocks.from(3 * block);
      const own = out.from(3 * place), a = transform(L, own[0]), b = transform(L, own[1]), c = transform(L, own[2]);
      const end = pattern.starts[path[place] + 1];
      own[0] = a; own[1] = b; own[2] = c;
      for (block++, L = L.from(3); block < end; block++, L = L.from(3)) {
        const other = out.from(3 * (depth - depths[rows[block]]));
        other[0] = sub(other[0], transform(L, a));
        other[1] = sub(other[1], transform(L, b));
        other[2] = sub(other[2], transform(L, c));
      }
    }
    this.responses[column] = out;
    return out;
  }

  /** Returns about how many products that was worth. */
  private addElement(model: Model, element: i32): i32 {
    const size = model.nodesPerElement;
    const members = model.connectivity.from(size * element);
    let mu = this.mu;
    let lambda = this.lambda;
    if (model.shearSharesLength > 0) {
      mu *= model.shearShares[element];
      lambda = model.bulkShares[element] * (lambda + (2 * this.mu) / 3) - (2 * mu) / 3;
    }
    for (let a = 0; a < size; a++) {
      for (let b = 0; b < size; b++) {
        const row = this.pattern.columns[members[a]];
        const column = this.pattern.columns[members[b]];
        if (column < 0 || column > row) continue;
        m3.clear(T);
        for (let point = element * model.pointCount; point < (element + 1) * model.pointCount; point++) {
          const gradients = v3.at(model.gradients, size * point);
          m3.addOuter(T, v3.at(gradients, a), v3.at(gradients, b), model.weights[point]);
        }
        addRestBlock(m3.at(this.matrix, this.pattern.blockAt(row, column)), 3, T, mu, lambda, 0);
      }
    }
    return 2 * size * size * model.pointCount;
  }

  /** Finishes a column, takes it out of those that follow, and returns the products that that took. */
  private eliminate(column: i32): i32 {
    const rows = this.pattern.rows;
    const first = this.pattern.starts[column];
    const end = this.pattern.starts[column + 1];
    const pivot = invertRoot(m3.at(this.matrix, first));
    for (let block = first; block < end; block++) {
      const L = m3.at(this.matrix, block);
      if (block > first) m3.multiplyTranspose(L, L, pivot);
      for (let axis = 0; axis < 3; axis++)
        this.blocks[3 * block + axis] = narrow(v3.set(value, L[axis], L[3 + axis], L[6 + axis]));
    }
    for (let block = first + 1; block < end; block++)
      subtractProducts(this.matrix, rows, this.pattern.starts[rows[block]], block, end);
    return ((end - first) * (end - first + 1)) / 2;
  }
}

/** Takes Lᵢ·Lⱼᵀ, for block j and each block i from it to `end`, from the column that begins at block `target`. */
// prettier-ignore
function subtractProducts(matrix: Doubles, rows: Ints, target: i32, block: i32, end: i32): void {
  let L = m3.at(matrix, block);
  const first = f64x2(L[0], L[3]), second = f64x2(L[1], L[4]), third = f64x2(L[2], L[5]), a = L[6], b = L[7], c = L[8];
  for (; block < end; block++) {
    while (rows[target] !== rows[block]) target++;
    for (let row = 0, out = m3.at(matrix, target); row < 3; row++, out = out.from(3), L = L.from(3)) {
      const x = v128.load64_splat(L.address), y = v128.load64_splat(L.address, 8), z = v128.load64_splat(L.address, 16);
      const pair = f64x2.add(f64x2.add(f64x2.mul(x, first), f64x2.mul(y, second)), f64x2.mul(z, third));
      out[2] -= dot3(L[0], a, L[1], b, L[2], c);
      v128.store(out.address, f64x2.sub(v128.load(out.address), pair));
    }
  }
}

/** The factors of one model with one set of pins, which all such bodies share. */
@unmanaged
export class RestInverses {
  private arena: Arena;
  private groups: Ints;
  private hasSearched: bool;
  private pattern: Elimination | null;
  private all: List<RestInverse>;

  public static create(arena: Arena, groups: Ints): RestInverses {
    const own = arena.make<RestInverses>();
    own.arena = arena;
    own.groups = groups;
    own.all = arena.list<RestInverse>();
    return own;
  }

  /** The one for these moduli, or nothing if the model is too large, or it takes more than so many shares. */
  public obtain(model: Model, mu: f64, lambda: f64, shares: i32): RestInverse | null {
    if (!this.hasSearched) this.pattern = Elimination.find(this.arena, model, this.groups);
    this.hasSearched = true;
    if (!this.pattern) return null;
    const inverse = this.choose(model, mu, lambda);
    while (!inverse.isReady && inverse.shares < shares) inverse.proceed(model);
    inverse.lastUse = now;
    return inverse.isReady && inverse.shares <= shares ? inverse : null;
  }

  private choose(model: Model, mu: f64, lambda: f64): RestInverse {
    let idle: RestInverse | null = null;
    for (let index = 0; index < this.all.length; index++) {
      const inverse = this.all[index];
      if (inverse.isFor(mu, lambda)) return inverse;
      if (now - inverse.lastUse > IDLE_STEPS) idle = inverse;
    }
    const made = idle ? idle : RestInverse.create(this.arena, this.pattern!);
    if (!idle) this.all.push(made);
    made.restart(mu, lambda);
    return made;
  }
}
