// The banded matrix of a beam's or a shell's lines, in f64. See line-solver.ts.
import { addScaled, dot } from "./dense";

/** The unknowns of a site, and the entries that a row keeps: from its first node on, which is in `firsts`. */
const SITE: usize = 12;
const ROW: usize = 8 * 2 * SITE;
/** The unknowns of the largest element. */
const GAUGE: usize = 8 * 48;
/** A pivot is kept above this share of its diagonal entry. */
const PIVOT_FLOOR: f64 = 1e-12;

/** As `Term` in line-solver.ts. */
const F: usize = 0;
const T: usize = 9;
const GAINS: usize = 18;
const PULLS: usize = 27;
const AXES: usize = 30;
const PLANE_COUPLING: usize = 33;
const AXIS_COUPLING: usize = 34;

/** For six strains and three bending strains: the gradient by each unknown, times the root of the stiffness. */
const gauges = memory.data(9 * 8 * 48, 16);
/** Each node's h in the point's frame. */
const slopes = memory.data(8 * 48, 16);

function at(first: usize, index: usize): f64 {
  return load<f64>(first + 8 * index);
}

function firstOf(firsts: usize, row: usize): usize {
  return 3 * load<u32>(firsts + 4 * (row / 3));
}

// prettier-ignore
function measureGauges(size: usize, gradients: usize, bending: usize, terms: usize): void {
  for (let node: usize = 0; node < 24 * size; node += 24) {
    const x = at(gradients + node, 0), y = at(gradients + node, 1), z = at(gradients + node, 2);
    const a = at(terms, T) * x + at(terms, T + 3) * y + at(terms, T + 6) * z;
    const b = at(terms, T + 1) * x + at(terms, T + 4) * y + at(terms, T + 7) * z;
    const c = at(terms, T + 2) * x + at(terms, T + 5) * y + at(terms, T + 8) * z;
    store<f64>(slopes + node, a); store<f64>(slopes + node, b, 8); store<f64>(slopes + node, c, 16);
    for (let row: usize = 0, out = gauges + node; row < 9; row += 3, out += 8) {
      const u = at(terms, F + row), v = at(terms, F + row + 1), w = at(terms, F + row + 2);
      store<f64>(out, at(terms, GAINS) * (a * u + b * v + at(terms, PLANE_COUPLING) * c * w));
      store<f64>(out + GAUGE, at(terms, GAINS + 1) * (c * w + at(terms, AXIS_COUPLING) * (a * u + b * v)));
      store<f64>(out + 2 * GAUGE, at(terms, GAINS + 2) * (a * u - b * v));
      store<f64>(out + 3 * GAUGE, at(terms, GAINS + 3) * (a * v + b * u));
      store<f64>(out + 4 * GAUGE, at(terms, GAINS + 4) * (a * w + c * u));
      store<f64>(out + 5 * GAUGE, at(terms, GAINS + 5) * (b * w + c * v));
      for (let mode: usize = 0; mode < 3; mode++) {
        const along = at(terms, F + row + (at(terms, AXES + mode) > 1 ? 2 : at(terms, AXES + mode) > 0 ? 1 : 0));
        store<f64>(out + (6 + mode) * GAUGE, at(terms, GAINS + 6 + mode) * at(bending + node, mode) * along);
      }
    }
  }
}

function product(own: v128, others: usize, gauge: usize): v128 {
  return f64x2.mul(own, v128.load(others + GAUGE * gauge));
}

/** Adds the products of one unknown's gauges with those of so many others. */
// prettier-ignore
function addProducts(out: usize, own: usize, others: usize, count: usize): void {
  const a = v128.load64_splat(own), b = v128.load64_splat(own + GAUGE), c = v128.load64_splat(own + 2 * GAUGE);
  const d = v128.load64_splat(own + 3 * GAUGE), e = v128.load64_splat(own + 4 * GAUGE), f = v128.load64_splat(own + 5 * GAUGE);
  const g = v128.load64_splat(own + 6 * GAUGE), h = v128.load64_splat(own + 7 * GAUGE), i = v128.load64_splat(own + 8 * GAUGE);
  for (const end = out + 8 * count; out < end; out += 16, others += 16) {
    const first = f64x2.add(f64x2.add(product(a, others, 0), product(b, others, 1)), product(c, others, 2));
    const second = f64x2.add(f64x2.add(product(d, others, 3), product(e, others, 4)), product(f, others, 5));
    const third = f64x2.add(f64x2.add(product(g, others, 6), product(h, others, 7)), product(i, others, 8));
    v128.store(out, f64x2.add(f64x2.add(v128.load(out), first), f64x2.add(second, third)));
  }
}

/** Adds the Gauss–Newton terms of one point of an element. */
// prettier-ignore
export function addLinePoint(
  size: usize, members: usize, firsts: usize, gradients: usize, bending: usize, terms: usize, matrix: usize,
): void {
  measureGauges(size, gradients, bending, terms);
  for (let local: usize = 0; local < size; local++) {
    const node: usize = load<u32>(members + 4 * local), first: usize = load<u32>(firsts + 4 * node);
    const own = slopes + 24 * local;
    const x = at(terms, PULLS) * at(own, 0), y = at(terms, PULLS + 1) * at(own, 1), z = at(terms, PULLS + 2) * at(own, 2);
    for (let site: usize = 0; site < size; site += SITE / 3) {
      const column: usize = load<u32>(members + 4 * site);
      if (column < first || column > node) continue;
      const count = min(node + 1 - column, SITE / 3), out = matrix + 3 * ROW * node + 24 * (column - first);
      for (let axis: usize = 0; axis < 3; axis++)
        addProducts(out + ROW * axis, gauges + 24 * local + 8 * axis, gauges + 24 * site, 3 * count);
      for (let other: usize = 0; other < count; other++) {
        const far = slopes + 24 * (site + other), pull = x * at(far, 0) + y * at(far, 1) + z * at(far, 2);
        for (let entry = out + 24 * other, axis = 0; axis < 3; axis++, entry += ROW + 8) store<f64>(entry, load<f64>(entry) + pull);
      }
    }
  }
}

/** Leaves L, with its diagonal inverted. That is zero for a node whose group is not. */
export function factorLines(rows: usize, firsts: usize, groups: usize, matrix: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    const first = firstOf(firsts, row);
    const own = matrix + ROW * row;
    for (let column = first; column <= row; column++) {
      const other = matrix + ROW * column + 8 * (first - firstOf(firsts, column));
      const place = column - first;
      const entry = at(own, place);
      const rest = entry - dot(own, other, place);
      if (column < row) store<f64>(own + 8 * place, rest * at(other, place));
      else if (load<u32>(groups + 4 * (row / 3)) > 0) store<f64>(own + 8 * place, 0);
      // Where truncating a wide link has left no positive pivot, the diagonal stands in.
      else store<f64>(own + 8 * place, 1 / sqrt(rest > PIVOT_FLOOR * entry ? rest : entry));
    }
  }
}

/** Overwrites `values` with A⁻¹·values. */
export function solveLines(rows: usize, firsts: usize, factor: usize, values: usize): void {
  for (let row: usize = 0; row < rows; row++, factor += ROW) {
    const first = firstOf(firsts, row);
    const rest = at(values, row) - dot(factor, values + 8 * first, row - first);
    store<f64>(values + 8 * row, rest * at(factor, row - first));
  }
  for (let row = rows; row-- > 0;) {
    factor -= ROW;
    const first = firstOf(firsts, row);
    const value = at(values, row) * at(factor, row - first);
    store<f64>(values + 8 * row, value);
    addScaled(values + 8 * first, factor, -value, row - first);
  }
}
