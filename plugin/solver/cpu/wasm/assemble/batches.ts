// A solid's elements four at a time, in f32. A node's vector is one quad, and so is one value of four elements.
import { add, dot, mul, plus, setLane, splat, sub, toLanes } from "../math/quad";
import { Arena, Doubles, Floats, Ints, Quads } from "../memory";
import { Model } from "../shared";

@unmanaged
export class Batches {
  public model: Model;
  public count: i32;
  /** The last batch is filled up with elements of no volume. */
  public members: Ints;
  public weights: Quads;
  private gradients: Quads;
  private masses: Floats;
  /** The vectors and the forces of one batch's nodes, with x, y and z apart. */
  private values: Quads;
  private forces: Quads;

  public static create(arena: Arena, model: Model): Batches {
    const batches = arena.make<Batches>();
    const size = model.nodesPerElement;
    const points = model.pointCount;
    const count = (model.elementCount + 3) >> 2;
    batches.model = model;
    batches.count = count;
    batches.members = arena.ints(4 * size * count);
    batches.weights = arena.quads(points * count);
    batches.gradients = arena.quads(3 * size * points * count);
    batches.values = arena.quads(3 * size);
    batches.forces = arena.quads(3 * size);
    for (let element = 0; element < model.elementCount; element++) {
      for (let local = 0; local < size; local++)
        batches.members[4 * (size * (element >> 2) + local) + (element & 3)] =
          model.connectivity[size * element + local];
      interleave(batches.weights, model.weights, element, points);
      interleave(batches.gradients, model.gradients, element, 3 * size * points);
    }
    batches.masses = arena.span<f32>(model.mass.valuesLength);
    for (let entry = 0; entry < model.mass.valuesLength; entry++) batches.masses[entry] = f32(model.mass.values[entry]);
    return batches;
  }

  /** Takes up a batch's share of a field, measured from each element's first node. */
  // prettier-ignore
  public gather(batch: i32, field: Quads): void {
    const size = this.model.nodesPerElement, values = this.values;
    let members = this.members.from(4 * size * batch);
    const a = field[members[0]], b = field[members[1]], c = field[members[2]], d = field[members[3]];
    for (let local = 1; local < size; local++) {
      members = members.from(4);
      toLanes(values.from(3 * local),
        sub(field[members[0]], a), sub(field[members[1]], b), sub(field[members[2]], c), sub(field[members[3]], d));
    }
  }

  /** Writes the gradient of what was gathered. `point` counts through all batches. */
  // prettier-ignore
  public differentiate(out: Quads, point: i32): void {
    const size = this.model.nodesPerElement, zero = f32x4.splat(0);
    let d0 = zero, d1 = zero, d2 = zero, d3 = zero, d4 = zero, d5 = zero, d6 = zero, d7 = zero, d8 = zero;
    let values = this.values, h = this.gradients.from(3 * size * point);
    for (let local = 1; local < size; local++) {
      values = values.from(3); h = h.from(3);
      const u = h[0], v = h[1], w = h[2], x = values[0], y = values[1], z = values[2];
      d0 = plus(d0, x, u); d1 = plus(d1, x, v); d2 = plus(d2, x, w);
      d3 = plus(d3, y, u); d4 = plus(d4, y, v); d5 = plus(d5, y, w);
      d6 = plus(d6, z, u); d7 = plus(d7, z, v); d8 = plus(d8, z, w);
    }
    out[0] = d0; out[1] = d1; out[2] = d2; out[3] = d3; out[4] = d4; out[5] = d5; out[6] = d6; out[7] = d7; out[8] = d8;
  }

  /** Adds the forces of a stress that already has its point's weight. */
  // prettier-ignore
  public integrate(P: Quads, point: i32): void {
    const size = this.model.nodesPerElement;
    const p0 = P[0], p1 = P[1], p2 = P[2], p3 = P[3], p4 = P[4], p5 = P[5], p6 = P[6], p7 = P[7], p8 = P[8];
    let forces = this.forces, h = this.gradients.from(3 * size * point);
    for (let local = 0; local < size; local++, forces = forces.from(3), h = h.from(3)) {
      const u = h[0], v = h[1], w = h[2];
      forces[0] = add(forces[0], dot(p0, u, p1, v, p2, w));
      forces[1] = add(forces[1], dot(p3, u, p4, v, p5, w));
      forces[2] = add(forces[2], dot(p6, u, p7, v, p8, w));
    }
  }

  /** Moves the forces that were integrated into a field. */
  // prettier-ignore
  public scatter(batch: i32, field: Quads): void {
    const size = this.model.nodesPerElement, zero = f32x4.splat(0);
    let forces = this.forces, members = this.members.from(4 * size * batch);
    for (let local = 0; local < size; local++, forces = forces.from(3), members = members.from(4)) {
      const near = f32x4.shuffle(forces[0], forces[1], 0, 4, 1, 5), far = f32x4.shuffle(forces[0], forces[1], 2, 6, 3, 7);
      const nearZ = f32x4.shuffle(forces[2], zero, 0, 4, 1, 5), farZ = f32x4.shuffle(forces[2], zero, 2, 6, 3, 7);
      addTo(field.from(members[0]), f32x4.shuffle(near, nearZ, 0, 1, 4, 5));
      addTo(field.from(members[1]), f32x4.shuffle(near, nearZ, 2, 3, 6, 7));
      addTo(field.from(members[2]), f32x4.shuffle(far, farZ, 0, 1, 4, 5));
      addTo(field.from(members[3]), f32x4.shuffle(far, farZ, 2, 3, 6, 7));
      forces[0] = zero; forces[1] = zero; forces[2] = zero;
    }
  }

  /** out = factor·M·field */
  // prettier-ignore
  public multiplyMass(out: Quads, field: Quads, factor: f64): void {
    const starts = this.model.mass.starts, items = this.model.mass.items, masses = this.masses, gain = splat(factor);
    for (let node = 0, count = this.model.nodeCount, entry = 0; node < count; node++) {
      const end = starts[node + 1];
      let even = f32x4.splat(0), odd = even;
      for (; entry + 1 < end; entry += 2) {
        even = plus(even, v128.load32_splat(masses.from(entry).address), field[items[entry]]);
        odd = plus(odd, v128.load32_splat(masses.from(entry).address, 4), field[items[entry + 1]]);
      }
      if (entry < end) even = plus(even, v128.load32_splat(masses.from(entry).address), field[items[entry]]);
      entry = end;
      out[node] = mul(add(even, odd), gain);
    }
  }
}

function addTo(place: Quads, value: v128): void {
  place[0] = add(place[0], value);
}

/** Puts an element's `count` values side by side with those of three more. */
function interleave(out: Quads, values: Doubles, element: i32, count: i32): void {
  for (let at = 0; at < count; at++)
    setLane(out, count * (element >> 2) + at, element & 3, values[count * element + at]);
}
