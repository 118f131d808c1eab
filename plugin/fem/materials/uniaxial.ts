import { mat3 } from "../../math/mat3";
import { elasticStress, type Material } from "./material";

/** Short strides stop at the equilibrium nearest to the rest width, where there are several. */
const STRIDE = 1.05;
const MOST_STRIDES = 400;
/** Enough to narrow one stride to the last digit of f64. */
const BISECTIONS = 50;

/** The force per unit rest area on a bar at `stretch` times its length, whose sides are free. */
export function uniaxialStress(material: Material, stretch: number): number {
  const F = mat3(stretch);
  const P = mat3();
  const sideStress = (width: number): number => {
    F[4] = F[8] = width;
    elasticStress(material, F, P);
    return P[4];
  };

  const sign = Math.sign(sideStress(1));
  if (sign === 0) return P[0];
  const stride = STRIDE ** -sign;
  let before = 1;
  for (let count = 0; count < MOST_STRIDES && sign * sideStress(before * stride) > 0; count++) before *= stride;
  let beyond = before * stride;
  for (let count = 0; count < BISECTIONS; count++) {
    const middle = (before + beyond) / 2;
    if (sign * sideStress(middle) > 0) before = middle;
    else beyond = middle;
  }
  return P[0];
}
