/** A blow can throw a body far from where it was bound, within the step. Its neighbours must include what lies there. */
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { SoftProxy } from "./soft-proxy";

const own = /* @__PURE__ */ v3.vec3();
const travel = /* @__PURE__ */ v3.vec3();
const thrown = /* @__PURE__ */ v3.box();

/** Grows a body's box by what its neighbours could do to it in a step of `h`. Returns whether it did. */
export function growByThrows(soft: SoftProxy, h: number): boolean {
  const { body, parts, neighbours } = soft;
  if (body.pins.groups.length > 0) return false;
  body.estimate.velocityToRef(own);
  thrown.min.fill(0);
  thrown.max.fill(0);
  for (let index = 0; index < parts.length; index++) {
    const { proxy, surface } = parts[index];
    // What stands still stops a body, which then comes back the way that it went.
    if (v3.length(proxy.travel) > 0 && !surface.isTrigger) addThrow(soft, v3.copy(travel, proxy.travel), proxy.mass, h);
  }
  for (let index = 0; index < neighbours.length; index++) {
    const other = neighbours[index].body;
    // This rules out nearly all of a heap, at little cost.
    if (2 * h * (body.estimate.speed + other.estimate.speed) < body.model.radius) continue;
    addThrow(soft, v3.scale(travel, other.estimate.velocityToRef(travel), h), other.mass, h);
  }
  v3.add(soft.min, soft.min, thrown.min);
  v3.add(soft.max, soft.max, thrown.max);
  return v3.distance(thrown.min, thrown.max) > 0;
}

/** That of an elastic blow, from something that moves by `way`. With no `mass`, nothing can stop it. */
function addThrow({ body }: SoftProxy, way: Vec3, mass: number, h: number): void {
  v3.scale(way, v3.addScaled(way, own, -h), mass > 0 ? (2 * mass) / (mass + body.mass) : 2);
  // A shorter throw leaves most of the body in front of a wall, and the next step brings the rest back.
  if (v3.length(way) < body.model.radius) return;
  for (let axis = 0; axis < 3; axis++) {
    thrown.min[axis] = Math.min(thrown.min[axis], way[axis]);
    thrown.max[axis] = Math.max(thrown.max[axis], way[axis]);
  }
}
