/** Between nodes and quadrature points. Points are numbered through all elements. */
import type { Mat3 } from "../math/mat3";
import type { RestModel } from "./rest-model";

type Points = Pick<RestModel, "mesh" | "gradients" | "weights">;

/** out = Σ fieldᵢ hᵢᵀ */
export function gradientAt(out: Mat3, model: Points, element: number, point: number, field: Float64Array): Mat3 {
  const { gradients } = model;
  const { connectivity } = model.mesh;
  const size = model.mesh.element.nodeCount;
  // prettier-ignore
  let xx = 0, xy = 0, xz = 0, yx = 0, yy = 0, yz = 0, zx = 0, zy = 0, zz = 0;
  for (let place = element * size, end = place + size, at = 3 * size * point; place < end; place++, at += 3) {
    const node = 3 * connectivity[place];
    // prettier-ignore
    const x = field[node], y = field[node + 1], z = field[node + 2];
    // prettier-ignore
    const hx = gradients[at], hy = gradients[at + 1], hz = gradients[at + 2];
    xx += x * hx;
    xy += x * hy;
    xz += x * hz;
    yx += y * hx;
    yy += y * hy;
    yz += y * hz;
    zx += z * hx;
    zy += z * hy;
    zz += z * hz;
  }
  out[0] = xx;
  out[1] = xy;
  out[2] = xz;
  out[3] = yx;
  out[4] = yy;
  out[5] = yz;
  out[6] = zx;
  out[7] = zy;
  out[8] = zz;
  return out;
}
