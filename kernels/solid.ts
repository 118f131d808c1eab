// The matrix of a solid times a vector, in f32, four elements at a time. It is AssemblyScript, built to WebAssembly.
// Every `usize` is an address. A node's vector is one f32x4, and solid-operator.ts lays out the rest.

const QUAD: usize = 16;
const TRIPLE: usize = 3 * QUAD;
const MOST_NODES = 27;
/** As `Slot` in solid-operator.ts. */
export const SLOTS: usize = 28;

/** The nodes' vectors and forces for four elements, with x, y and z apart. */
const values = memory.data(48 * MOST_NODES, 16);
const forces = memory.data(48 * MOST_NODES, 16);
/** One point's dF, and then its dP. */
const matrix = memory.data(16 * 9, 16);

function at(first: usize, index: usize): v128 {
  return v128.load(first + QUAD * index);
}

function put(first: usize, index: usize, value: v128): void {
  v128.store(first + QUAD * index, value);
}

function plus(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

function dot(a: v128, x: v128, b: v128, y: v128, c: v128, z: v128): v128 {
  return plus(plus(f32x4.mul(a, x), b, y), c, z);
}

function minor(a: v128, x: v128, b: v128, y: v128): v128 {
  return f32x4.sub(f32x4.mul(a, x), f32x4.mul(b, y));
}

function addTo(place: usize, value: v128): void {
  v128.store(place, f32x4.add(v128.load(place), value));
}

function member(members: usize, lane: usize): usize {
  return QUAD * load<u32>(members + 4 * lane);
}

function gather(members: usize, input: usize, out: usize): void {
  const a = v128.load(input + member(members, 0));
  const b = v128.load(input + member(members, 1));
  const c = v128.load(input + member(members, 2));
  const d = v128.load(input + member(members, 3));
  const near = f32x4.shuffle(a, b, 0, 4, 1, 5);
  const far = f32x4.shuffle(c, d, 0, 4, 1, 5);
  v128.store(out, f32x4.shuffle(near, far, 0, 1, 4, 5));
  v128.store(out + QUAD, f32x4.shuffle(near, far, 2, 3, 6, 7));
  v128.store(
    out + 2 * QUAD,
    f32x4.shuffle(f32x4.shuffle(a, b, 2, 6, 2, 6), f32x4.shuffle(c, d, 2, 6, 2, 6), 0, 1, 4, 5),
  );
}

function scatter(members: usize, from: usize, output: usize): void {
  const near = f32x4.shuffle(at(from, 0), at(from, 1), 0, 4, 1, 5);
  const far = f32x4.shuffle(at(from, 0), at(from, 1), 2, 6, 3, 7);
  const z = at(from, 2);
  addTo(output + member(members, 0), f32x4.shuffle(near, z, 0, 1, 4, 4));
  addTo(output + member(members, 1), f32x4.shuffle(near, z, 2, 3, 5, 5));
  addTo(output + member(members, 2), f32x4.shuffle(far, z, 0, 1, 6, 6));
  addTo(output + member(members, 3), f32x4.shuffle(far, z, 2, 3, 7, 7));
}

// prettier-ignore
function differentiate(size: usize, gradients: usize): void {
  const zero = f32x4.splat(0);
  let d0 = zero, d1 = zero, d2 = zero, d3 = zero, d4 = zero, d5 = zero, d6 = zero, d7 = zero, d8 = zero;
  for (let place = TRIPLE; place < TRIPLE * size; place += TRIPLE) {
    const x = at(values + place, 0), y = at(values + place, 1), z = at(values + place, 2);
    const u = at(gradients + place, 0), v = at(gradients + place, 1), w = at(gradients + place, 2);
    d0 = plus(d0, x, u); d1 = plus(d1, x, v); d2 = plus(d2, x, w);
    d3 = plus(d3, y, u); d4 = plus(d4, y, v); d5 = plus(d5, y, w);
    d6 = plus(d6, z, u); d7 = plus(d7, z, v); d8 = plus(d8, z, w);
  }
  put(matrix, 0, d0); put(matrix, 1, d1); put(matrix, 2, d2);
  put(matrix, 3, d3); put(matrix, 4, d4); put(matrix, 5, d5);
  put(matrix, 6, d6); put(matrix, 7, d7); put(matrix, 8, d8);
}

/** From dF to dP, as in fem/materials/tangent-terms.ts. */
// prettier-ignore
function applyTerms(terms: usize, shift: f32): void {
  const d0 = at(matrix, 0), d1 = at(matrix, 1), d2 = at(matrix, 2);
  const d3 = at(matrix, 3), d4 = at(matrix, 4), d5 = at(matrix, 5);
  const d6 = at(matrix, 6), d7 = at(matrix, 7), d8 = at(matrix, 8);
  const f0 = at(terms, 0), f1 = at(terms, 1), f2 = at(terms, 2), f3 = at(terms, 3), f4 = at(terms, 4);
  const f5 = at(terms, 5), f6 = at(terms, 6), f7 = at(terms, 7), f8 = at(terms, 8);
  const x0 = at(terms, 9), x1 = at(terms, 10), x2 = at(terms, 11), x3 = at(terms, 12), x4 = at(terms, 13);
  const x5 = at(terms, 14), x6 = at(terms, 15), x7 = at(terms, 16), x8 = at(terms, 17);
  const ridge = f32x4.mul(f32x4.splat(shift), at(terms, 27));
  const s0 = f32x4.add(at(terms, 18), ridge), s4 = f32x4.add(at(terms, 19), ridge), s8 = f32x4.add(at(terms, 20), ridge);
  const s1 = at(terms, 21), s2 = at(terms, 22), s5 = at(terms, 23);
  const pressure = at(terms, 24), mu = at(terms, 25), lambda = at(terms, 26);

  // dS, from dE = sym(Fᵀ·dF).
  const e0 = dot(f0, d0, f3, d3, f6, d6), e4 = dot(f1, d1, f4, d4, f7, d7), e8 = dot(f2, d2, f5, d5, f8, d8);
  const volumetric = f32x4.mul(lambda, f32x4.add(f32x4.add(e0, e4), e8)), twice = f32x4.add(mu, mu);
  const t0 = plus(volumetric, twice, e0), t4 = plus(volumetric, twice, e4), t8 = plus(volumetric, twice, e8);
  const t1 = f32x4.mul(mu, f32x4.add(dot(f0, d1, f3, d4, f6, d7), dot(f1, d0, f4, d3, f7, d6)));
  const t2 = f32x4.mul(mu, f32x4.add(dot(f0, d2, f3, d5, f6, d8), dot(f2, d0, f5, d3, f8, d6)));
  const t5 = f32x4.mul(mu, f32x4.add(dot(f1, d2, f4, d5, f7, d8), dot(f2, d1, f5, d4, f8, d7)));

  // cof F : dF, and X : dF.
  const dilation = f32x4.add(f32x4.add(
    dot(minor(f4, f8, f5, f7), d0, minor(f5, f6, f3, f8), d1, minor(f3, f7, f4, f6), d2),
    dot(minor(f7, f2, f8, f1), d3, minor(f8, f0, f6, f2), d4, minor(f6, f1, f7, f0), d5)),
    dot(minor(f1, f5, f2, f4), d6, minor(f2, f3, f0, f5), d7, minor(f0, f4, f1, f3), d8));
  const half = f32x4.mul(f32x4.splat(0.5),
    f32x4.add(f32x4.add(dot(x0, d0, x1, d1, x2, d2), dot(x3, d3, x4, d4, x5, d5)), dot(x6, d6, x7, d7, x8, d8)));

  // The change of cof F along F is twice cof F, so one change along G gives both terms that have cofactors.
  const g0 = plus(f32x4.mul(half, f0), pressure, d0), g1 = plus(f32x4.mul(half, f1), pressure, d1);
  const g2 = plus(f32x4.mul(half, f2), pressure, d2), g3 = plus(f32x4.mul(half, f3), pressure, d3);
  const g4 = plus(f32x4.mul(half, f4), pressure, d4), g5 = plus(f32x4.mul(half, f5), pressure, d5);
  const g6 = plus(f32x4.mul(half, f6), pressure, d6), g7 = plus(f32x4.mul(half, f7), pressure, d7);
  const g8 = plus(f32x4.mul(half, f8), pressure, d8);
  const p0 = entry(dot(d0, s0, d1, s1, d2, s2), dot(f0, t0, f1, t1, f2, t2), minor(f4, g8, f5, g7), minor(g4, f8, g5, f7), dilation, x0);
  const p1 = entry(dot(d0, s1, d1, s4, d2, s5), dot(f0, t1, f1, t4, f2, t5), minor(f5, g6, f3, g8), minor(g5, f6, g3, f8), dilation, x1);
  const p2 = entry(dot(d0, s2, d1, s5, d2, s8), dot(f0, t2, f1, t5, f2, t8), minor(f3, g7, f4, g6), minor(g3, f7, g4, f6), dilation, x2);
  const p3 = entry(dot(d3, s0, d4, s1, d5, s2), dot(f3, t0, f4, t1, f5, t2), minor(f7, g2, f8, g1), minor(g7, f2, g8, f1), dilation, x3);
  const p4 = entry(dot(d3, s1, d4, s4, d5, s5), dot(f3, t1, f4, t4, f5, t5), minor(f8, g0, f6, g2), minor(g8, f0, g6, f2), dilation, x4);
  const p5 = entry(dot(d3, s2, d4, s5, d5, s8), dot(f3, t2, f4, t5, f5, t8), minor(f6, g1, f7, g0), minor(g6, f1, g7, f0), dilation, x5);
  const p6 = entry(dot(d6, s0, d7, s1, d8, s2), dot(f6, t0, f7, t1, f8, t2), minor(f1, g5, f2, g4), minor(g1, f5, g2, f4), dilation, x6);
  const p7 = entry(dot(d6, s1, d7, s4, d8, s5), dot(f6, t1, f7, t4, f8, t5), minor(f2, g3, f0, g5), minor(g2, f3, g0, f5), dilation, x7);
  const p8 = entry(dot(d6, s2, d7, s5, d8, s8), dot(f6, t2, f7, t5, f8, t8), minor(f0, g4, f1, g3), minor(g0, f4, g1, f3), dilation, x8);
  put(matrix, 0, p0); put(matrix, 1, p1); put(matrix, 2, p2);
  put(matrix, 3, p3); put(matrix, 4, p4); put(matrix, 5, p5);
  put(matrix, 6, p6); put(matrix, 7, p7); put(matrix, 8, p8);
}

// prettier-ignore
function addForces(size: usize, gradients: usize): void {
  const p0 = at(matrix, 0), p1 = at(matrix, 1), p2 = at(matrix, 2);
  const p3 = at(matrix, 3), p4 = at(matrix, 4), p5 = at(matrix, 5);
  const p6 = at(matrix, 6), p7 = at(matrix, 7), p8 = at(matrix, 8);
  for (let place: usize = 0; place < TRIPLE * size; place += TRIPLE) {
    const u = at(gradients + place, 0), v = at(gradients + place, 1), w = at(gradients + place, 2);
    addTo(forces + place, dot(p0, u, p1, v, p2, w));
    addTo(forces + place + QUAD, dot(p3, u, p4, v, p5, w));
    addTo(forces + place + 2 * QUAD, dot(p6, u, p7, v, p8, w));
  }
}

function entry(a: v128, b: v128, c: v128, d: v128, factor: v128, e: v128): v128 {
  return plus(f32x4.add(f32x4.add(a, b), f32x4.add(c, d)), factor, e);
}

export function addStiffness(
  batches: usize,
  size: usize,
  points: usize,
  members: usize,
  gradients: usize,
  terms: usize,
  shift: f32,
  input: usize,
  output: usize,
): void {
  for (let batch: usize = 0; batch < batches; batch++, members += QUAD * size) {
    for (let local: usize = 0; local < size; local++) gather(members + QUAD * local, input, values + TRIPLE * local);
    // Measured from one of the element's own nodes, so that f32 spends its digits on the strain.
    for (let index: usize = 0; index < 3 * size; index++) {
      if (index >= 3) v128.store(values + QUAD * index, f32x4.sub(at(values, index), at(values, index % 3)));
      v128.store(forces + QUAD * index, f32x4.splat(0));
    }
    for (let point: usize = 0; point < points; point++, gradients += TRIPLE * size, terms += QUAD * SLOTS) {
      differentiate(size, gradients);
      applyTerms(terms, shift);
      addForces(size, gradients);
    }
    for (let local: usize = 0; local < size; local++) scatter(members + QUAD * local, forces + TRIPLE * local, output);
  }
}

/** output = factor·M·input, for a matrix in compressed rows. */
export function multiplyMass(
  count: usize,
  starts: usize,
  items: usize,
  masses: usize,
  factor: f32,
  input: usize,
  output: usize,
): void {
  for (let node: usize = 0, place: usize = 0; node < count; node++) {
    let sum = f32x4.splat(0);
    for (const end: usize = 4 * load<u32>(starts + 4 * node + 4); place < end; place += 4)
      sum = plus(sum, v128.load32_splat(masses + place), at(input, load<u32>(items + place)));
    v128.store(output + QUAD * node, f32x4.mul(sum, f32x4.splat(factor)));
  }
}
