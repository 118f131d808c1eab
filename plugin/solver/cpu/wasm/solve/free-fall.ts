// A new body usually begins by falling, unstrained. Inertia alone then gives its step, and it needs no matrix.
import { suitsBatches } from "../assemble/batch-elasticity";
import { isCoasting } from "../integrate/spin";
import * as m3 from "../math/mat3";
import * as rotation from "../math/rotation";
import { square } from "../math/scalar";
import * as v3 from "../math/vec3";
import { Tuning } from "../shared";
import { Island } from "../state/island";

const R = m3.mat3();
const place = v3.vec3();

/** Says whether the island is such a body. */
export function solveFreeFall(island: Island): bool {
  const body = island.softs[0];
  const model = body.model;
  const isPassive = body.pinnedCount === 0 && body.input.elementTable === 0 && !body.input.targets;
  if (!isPassive || body.isUntangling || !isCoasting(island) || !suitsBatches(body, island.step)) return false;
  const slack = square(Tuning.STRAIN_NOISE * model.radius);
  rotation.polar(R, body.motion.fit);
  for (let node = 0; node < body.nodeCount; node++) {
    v3.add(place, m3.apply(place, R, v3.at(model.positions, node)), body.motion.centre);
    const misplaced = v3.squaredDistance(place, v3.at(body.positions, node));
    if (!(misplaced + v3.squaredDistance(v3.at(body.predicted, node), body.predicted) <= slack)) return false;
  }
  body.step.copy(body.predicted, body.size);
  body.energy = 0;
  return true;
}
