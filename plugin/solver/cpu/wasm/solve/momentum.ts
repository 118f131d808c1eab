import { moveRigidly } from "../integrate/motion";
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import { Doubles } from "../memory";
import { Body } from "../state/body";
import { SoftBody } from "../state/soft-body";

const translation = v3.vec3();
const turn = v3.vec3();
const inverse = m3.mat3();

/**
 * Moves a free body rigidly by what the force and the torque that are left on it do to its inertia. The forces between
 * bodies are equal and opposite, so the island then keeps its momentum, however far it is from its answer.
 */
export function balanceAlone(body: Body, wrench: Doubles): void {
  v3.scale(translation, wrench, 1 / body.massTerm);
  m3.apply(turn, m3.invert(inverse, body.inertiaTerm), wrench.from(3));
  if (!body.isRigid) return moveRigidly(changetype<SoftBody>(body), translation, turn);
  v3.addScaled(body.step, translation, 1);
  v3.addScaled(body.step.from(3), turn, 1);
}
