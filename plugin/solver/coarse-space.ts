/** A few smooth functions that carry a body's slow modes, which Jacobi's method alone would take ages to find. */
import type { RestModel } from "../fem/rest-model";
import * as v3 from "../math/vec3";

export interface CoarseSpace {
  /** The number of scalar functions, a multiple of four. Each stands for three unknowns. */
  readonly size: number;
  /** `size` values a node. The functions are orthonormal under the mass matrix, or zero. */
  readonly basis: Float64Array;
  /** ∫ ∇φₐ ∇φᵦᵀ dV for b ≤ a, from which the coarse stiffness follows for any Lamé constants. */
  readonly moments: Float64Array;
}

const MAX_COARSE_SIZE = 32;
const FUNCTIONS_PER_HANDLE = 4;
/** With fewer nodes to a handle, the coarse solve costs more than it saves. */
const NODES_PER_HANDLE = 40;
/** A handle's weight reaches this many times the largest distance from a node to its nearest handle. */
const HANDLE_REACH = 2.5;
/** A function that keeps less of its squared norm than this depends on the others. */
const DEPENDENT = 1e-9;

/** The place of block (row, column) in a lower triangle stored row by row. */
export function triangleIndex(row: number, column: number): number {
  return (row * (row + 1)) / 2 + column;
}

export function coarseSizeOf({ thin, nodeCount }: RestModel): number {
  // Smooth functions of position would shear a beam or a shell. Those solve their lines exactly instead.
  return thin ? 0 : Math.min(FUNCTIONS_PER_HANDLE * Math.ceil(nodeCount / NODES_PER_HANDLE), MAX_COARSE_SIZE);
}

export function buildCoarseSpace(model: RestModel, pinGroups: Uint32Array): CoarseSpace {
  if (model.thin) return { size: 0, basis: new Float64Array(), moments: new Float64Array() };
  const handleCount = coarseSizeOf(model) / FUNCTIONS_PER_HANDLE;
  const { positions } = model.mesh;
  const { weights, spread } = handleWeights(model, handleCount);
  // The weights sum to one, so this spans the same space, and makes the body's affine motions exact in f32.
  weights[0].fill(1);
  const fade = fadeAtPins(model, pinGroups, spread);
  const functions = weights.flatMap((weight) => [
    weight.map((value, node) => value * fade[node]),
    ...[0, 1, 2].map((axis) => weight.map((value, node) => value * fade[node] * positions[3 * node + axis])),
  ]);
  orthonormalise(model, functions);

  const size = functions.length;
  const basis = new Float64Array(size * model.nodeCount);
  functions.forEach((values, index) => values.forEach((value, node) => (basis[node * size + index] = value)));
  return { size, basis, moments: integrateMoments(model, basis, size) };
}

function distancesFrom({ mesh, nodeCount }: RestModel, point: v3.Numbers): Float64Array {
  const X = v3.vec3();
  return new Float64Array(nodeCount).map((_, node) => v3.distance(v3.load(X, mesh.positions, node), point));
}

function farthest(distances: Float64Array): number {
  return distances.reduce((best, distance, node) => (distance > distances[best] ? node : best), 0);
}

/** Handles by farthest-point sampling, with weights that sum to one. */
function handleWeights(model: RestModel, count: number): { weights: Float64Array[]; spread: number } {
  const distances: Float64Array[] = [];
  let nearest = distancesFrom(model, model.centroid);
  for (let handle = 0; handle < count; handle++) {
    const own = distancesFrom(model, v3.load(v3.vec3(), model.mesh.positions, farthest(nearest)));
    nearest = handle === 0 ? own : nearest.map((distance, node) => Math.min(distance, own[node]));
    distances.push(own);
  }
  const spread = nearest[farthest(nearest)];
  const raw = distances.map((own) => own.map((r) => Math.max(0, 1 - (r / (HANDLE_REACH * spread)) ** 2) ** 3));
  const sums = nearest.map((_, node) => raw.reduce((sum, weight) => sum + weight[node], 0));
  return { weights: raw.map((weight) => weight.map((value, node) => value / sums[node])), spread };
}

function fadeAtPins({ mesh, nodeCount }: RestModel, pinGroups: Uint32Array, spread: number): Float64Array {
  const nearest = new Float64Array(nodeCount).fill(Infinity);
  const pin = v3.vec3();
  const X = v3.vec3();
  pinGroups.forEach((group, pinned) => {
    if (group === 0) return;
    v3.load(pin, mesh.positions, pinned);
    for (let node = 0; node < nodeCount; node++) {
      nearest[node] = Math.min(nearest[node], v3.distance(v3.load(X, mesh.positions, node), pin));
    }
  });
  return nearest.map((distance) => Math.tanh(distance / spread));
}

function orthonormalise({ mass, nodeCount }: RestModel, functions: readonly Float64Array[]): void {
  const dot = (a: Float64Array, b: Float64Array): number => {
    let sum = 0;
    for (let node = 0; node < nodeCount; node++) sum += a[node] * b[node];
    return sum;
  };
  const weighted: Float64Array[] = [];
  for (const values of functions) {
    const own = new Float64Array(nodeCount);
    for (let node = 0; node < nodeCount; node++) {
      for (let entry = mass.starts[node]; entry < mass.starts[node + 1]; entry++) {
        own[node] += mass.values[entry] * values[mass.items[entry]];
      }
    }
    const before = dot(values, own);
    weighted.forEach((other, index) => {
      const overlap = dot(values, other);
      for (let node = 0; node < nodeCount; node++) {
        values[node] -= overlap * functions[index][node];
        own[node] -= overlap * other[node];
      }
    });
    const after = dot(values, own);
    const scale = after > DEPENDENT * before ? 1 / Math.sqrt(after) : 0;
    for (let node = 0; node < nodeCount; node++) {
      values[node] *= scale;
      own[node] *= scale;
    }
    weighted.push(own);
  }
}

function integrateMoments(model: RestModel, basis: Float64Array, size: number): Float64Array {
  const { connectivity, element } = model.mesh;
  const moments = new Float64Array(9 * triangleIndex(size, 0));
  const gradients = new Float64Array(3 * size);
  const h = v3.vec3();
  model.weights.forEach((weight, point) => {
    const first = Math.floor(point / model.pointCount) * element.nodeCount;
    gradients.fill(0);
    for (let local = 0; local < element.nodeCount; local++) {
      v3.load(h, model.gradients, point * element.nodeCount + local);
      const values = connectivity[first + local] * size;
      for (let index = 0; index < size; index++) v3.scatter(gradients, index, h, basis[values + index]);
    }
    for (let a = 0, row = 0; a < size; a++) {
      for (let b = 0; b <= a; b++) {
        v3.load(h, gradients, b);
        for (let axis = 0; axis < 3; axis++) v3.scatter(moments, row++, h, weight * gradients[3 * a + axis]);
      }
    }
  });
  return moments;
}
