import * as m3 from "../math/mat3";
import { Mat3 } from "../math/mat3";
import { Doubles } from "../memory";

/** Adds the block of linear elasticity between two functions, from T = ∫ ∇φₐ ∇φᵦᵀ dV. Its rows are `width` apart. */
export function addRestBlock(out: Doubles, width: i32, T: Mat3, mu: f64, lambda: f64, mass: f64): void {
  for (let i = 0; i < 3; i++, out = out.from(width)) {
    for (let j = 0; j < 3; j++) out[j] += lambda * T[3 * i + j] + mu * T[3 * j + i];
    out[i] += mu * m3.trace(T) + mass;
  }
}
