import type { ElementMesh } from "./elements/element";

/** Lists of indices, end to end: list i is `items[starts[i]]` up to `items[starts[i + 1]]`. */
export interface Lists {
  readonly starts: Uint32Array;
  readonly items: Uint32Array;
}

/** For each value below `count`, the places where it stands in `values`. */
export function invertIndices(values: Uint32Array, count: number): Lists {
  const starts = new Uint32Array(count + 1);
  for (const value of values) starts[value + 1]++;
  for (let value = 0; value < count; value++) starts[value + 1] += starts[value];
  const next = starts.slice();
  const items = new Uint32Array(values.length);
  values.forEach((value, place) => (items[next[value]++] = place));
  return { starts, items };
}

/** A scalar matrix over nodes, in compressed rows. It acts alike on x, y and z. */
export interface NodeMatrix extends Lists {
  readonly values: Float64Array;
}

/** Sums dense element matrices, stored end to end. */
export function assembleNodeMatrix(mesh: ElementMesh, incidence: Lists, elementMatrices: Float64Array): NodeMatrix {
  const size = mesh.element.nodeCount;
  const nodeCount = incidence.starts.length - 1;
  const starts = new Uint32Array(nodeCount + 1);
  const items: number[] = [];
  const values: number[] = [];
  const entryOf = new Int32Array(nodeCount).fill(-1);
  for (let node = 0; node < nodeCount; node++) {
    for (let use = incidence.starts[node]; use < incidence.starts[node + 1]; use++) {
      const place = incidence.items[use];
      const first = place - (place % size);
      for (let local = 0; local < size; local++) {
        const column = mesh.connectivity[first + local];
        if (entryOf[column] < starts[node]) {
          entryOf[column] = items.push(column) - 1;
          values.push(0);
        }
        values[entryOf[column]] += elementMatrices[place * size + local];
      }
    }
    starts[node + 1] = items.length;
  }
  return { starts, items: Uint32Array.from(items), values: Float64Array.from(values) };
}

/** out = factor·matrix·field, for a field of three values a node. */
export function multiplyField(
  out: Float64Array,
  matrix: NodeMatrix,
  field: Float64Array,
  factor: number,
): Float64Array {
  const { starts, items, values } = matrix;
  for (let node = 0; node < starts.length - 1; node++) {
    let x = 0;
    let y = 0;
    let z = 0;
    for (let entry = starts[node], end = starts[node + 1]; entry < end; entry++) {
      const at = 3 * items[entry];
      const value = values[entry];
      x += value * field[at];
      y += value * field[at + 1];
      z += value * field[at + 2];
    }
    out[3 * node] = factor * x;
    out[3 * node + 1] = factor * y;
    out[3 * node + 2] = factor * z;
  }
  return out;
}
