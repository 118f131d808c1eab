// Minimises an island's Φ (paper, section 7) by Newton's method, with conjugate gradients inside.
import { combine } from "../../math/field";
import { Tuning } from "../../shared";
import { Island } from "../../state/island";
import { guardEnergy, mayFlingOthers } from "./energy-guard";
import { searchLine } from "./line-search";
import { correctCaps, settle } from "./links";
import { System } from "./system";

/** What the matrix has been made more definite by. */
let shift: f64;
let linearIterations: i32;

export function solveByNewton(island: Island): void {
  const system = System.create(island);
  const limit = island.input.limit;
  let iterations = 0;
  let error: f64;
  let length: f64 = 0;
  let capShare: f64 = 1;
  shift = 0;
  linearIterations = 0;
  system.evaluateGuess();
  while (true) {
    if (iterations > i32(Tuning.FULL_CAP_UPDATES)) capShare *= Tuning.CAP_DECAY;
    system.linearise(length > 0 ? capShare : 0, length === 1);
    // A sheet's factor is most of an iteration's work, and the last one is good enough to tell that the solve is done.
    if (iterations > 0 && system.hasSheets && (error = system.precondition()) <= limit) break;
    system.updatePreconditioner(iterations === 0);
    error = system.precondition();
    if (!(error > (iterations > 0 ? limit : Tuning.NEGLIGIBLE_SHARE * limit))) break;
    const budgets = error > island.input.unsafeError ? i32(Tuning.UNSAFE_BUDGETS) : 1;
    const allowed = budgets * island.step.linearIterations;
    if (iterations >= budgets * island.step.newtonIterations || linearIterations >= allowed) break;
    iterations++;
    const earlierShift = shift;
    length = findDirection(system, error, allowed) ? searchLine(system) : 0;
    if (length === 1 && shift === earlierShift) shift /= Tuning.SHIFT_GROWTH;
  }
  system.modes.balanceMomentum();
  if (isFinite(error) && (error > island.input.unsafeError || mayFlingOthers(island))) guardEnergy(system);
  for (let index = 0; index < island.contacts.length; index++) settle(island.contacts[index]);
  for (let index = 0; index < island.softs.length; index++) correctCaps(island.contacts, island.softs[index]);
  island.input.iterations += iterations;
  island.input.linearIterations += linearIterations;
  island.input.error = error;
}

/** Conjugate gradients. Where the matrix proves indefinite it stops short, and may have found nothing. */
function findDirection(system: System, firstError: f64, allowed: i32): bool {
  const bodies = system.island.bodies;
  const thins = system.thins;
  const aim = system.island.input.aim;
  const target = min(max(aim, Tuning.TIGHTEST_FORCING * firstError), Tuning.LOOSEST_FORCING * firstError);
  for (let index = 0; index < bodies.length; index++) {
    const body = bodies[index];
    body.direction.clear(body.size);
    body.search.copy(body.preconditioned, body.size);
  }
  for (let index = 0; index < thins.length; index++) thins[index].response.clear(thins[index].body.size);
  for (let iteration = 0, error = firstError; iteration < i32(Tuning.LONGEST_LINEAR_SOLVE); iteration++) {
    linearIterations++;
    const curvature = system.multiply(shift);
    if (!(curvature > 0)) {
      shift = max(Tuning.FIRST_SHIFT, Tuning.SHIFT_GROWTH * shift);
      return iteration > 0;
    }
    for (let index = 0; index < bodies.length; index++) {
      const body = bodies[index];
      combine(body.direction, body.direction, body.search, error / curvature, body.size);
      combine(body.residual, body.residual, body.product, -error / curvature, body.size);
    }
    for (let index = 0; index < thins.length; index++) {
      const thin = thins[index];
      combine(thin.response, thin.response, thin.ownProduct, error / curvature, thin.body.size);
    }
    const next = system.precondition();
    if (next <= target || linearIterations >= allowed) break;
    for (let index = 0; index < bodies.length; index++) {
      const body = bodies[index];
      combine(body.search, body.preconditioned, body.search, next / error, body.size);
    }
    error = next;
  }
  return true;
}
