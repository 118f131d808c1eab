// The step's third stage: where the bodies end it.
import { isBelow } from "../math/field";
import { Tuning } from "../shared";
import { Island } from "../state/island";
import { ForceSolver } from "./forces/index";
import { prepareForBounces, suitsForceSolver } from "./forces/suitability";
import { solveFreeFall } from "./free-fall";
import { solveByNewton } from "./newton/index";

export function solve(island: Island): void {
  const input = island.input;
  if (suitsForceSolver(island) && ForceSolver.solve(island)) prepareForBounces(island);
  else if (!solveFreeFall(island)) solveByNewton(island);
  input.failed = !isFinite(input.error);
  for (let index = 0; index < island.bodies.length; index++) {
    const body = island.bodies[index];
    if (!isBelow(body.step, Tuning.MAX_SPEED * island.step.h, body.size)) input.failed = true;
    // The energy guard can shorten such a body's step, and leave it its speed.
    if (!isBelow(body.velocities, Tuning.MAX_SPEED, body.size)) input.failed = true;
  }
}
