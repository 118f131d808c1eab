import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import { NODES_PER_SITE, type ElementMesh } from "./elements/element";

/** As a share of a slope's lever. It is small beside a body's thickness, and large beside f32's rounding. */
const SLOPE_STEP = 0.01;

/** Where the nodes go when each material point goes to `place` of its rest position. */
export function placeNodes({ element, positions }: ElementMesh, place: (rest: Vec3) => Vec3): Vec3[] {
  return Array.from({ length: positions.length / 3 }, (_, node) => {
    const site = element.thin ? node - (node % NODES_PER_SITE) : node;
    const rest = v3.load(v3.vec3(), positions, site);
    if (node === site) return place(rest);
    // A slope's point is not a material point, and follows the derivative at its site.
    const lever = v3.gather(v3.load(v3.vec3(), positions, node), positions, site, -1);
    const [ahead, behind] = [SLOPE_STEP, -SLOPE_STEP].map((step) => place(v3.addScaled(rest.slice(), lever, step)));
    return v3.addScaled(place(rest), v3.subtract(ahead, ahead, behind), 1 / (2 * SLOPE_STEP));
  });
}
