// Between an element's nodes and one of its quadrature points, in f64. `gradients` is laid out as the model's.
import { Mat3 } from "../math/mat3";
import { Doubles } from "../memory";
import { Model } from "../shared";

function plus(sum: v128, pair: v128, factor: f64): v128 {
  return f64x2.add(sum, f64x2.mul(pair, f64x2.splat(factor)));
}

/** out = Σ fieldᵢ hᵢᵀ */
// prettier-ignore
export function gradientAt(out: Mat3, model: Model, gradients: Doubles, element: i32, point: i32, field: Doubles): Mat3 {
  const size = model.nodesPerElement, members = model.connectivity.from(element * size);
  let first = f64x2.splat(0), second = first, third = first, last = first, corner: f64 = 0;
  for (let local = 0, h = gradients.from(3 * size * point); local < size; local++, h = h.from(3)) {
    const node = field.from(3 * members[local]), pair = v128.load(h.address);
    first = plus(first, pair, node[0]);
    second = plus(second, pair, node[1]);
    third = plus(third, pair, node[2]);
    last = plus(last, v128.load(node.address), h[2]);
    corner += node[2] * h[2];
  }
  v128.store(out.address, first); out[2] = f64x2.extract_lane(last, 0);
  v128.store(out.address, second, 24); out[5] = f64x2.extract_lane(last, 1);
  v128.store(out.address, third, 48); out[8] = corner;
  return out;
}

/** forcesᵢ += P hᵢ dV: the paper's internal force. */
// prettier-ignore
export function addForcesAt(forces: Doubles, model: Model, gradients: Doubles, element: i32, point: i32, P: Mat3): void {
  const size = model.nodesPerElement, members = model.connectivity.from(element * size), weight = model.weights[point];
  const first = f64x2(weight * P[0], weight * P[3]), second = f64x2(weight * P[1], weight * P[4]);
  const third = f64x2(weight * P[2], weight * P[5]), a = weight * P[6], b = weight * P[7], c = weight * P[8];
  for (let local = 0, h = gradients.from(3 * size * point); local < size; local++, h = h.from(3)) {
    const node = forces.from(3 * members[local]), u = h[0], v = h[1], w = h[2];
    v128.store(node.address, plus(plus(plus(v128.load(node.address), first, u), second, v), third, w));
    node[2] += a * u + b * v + c * w;
  }
}
