// Gauss–Seidel over an island's contacts, with the acceleration of nonsmooth nonlinear conjugate gradients.
import { square } from "../../math/scalar";
import { List } from "../../memory";
import { Compliance } from "./compliance";
import { ContactConstraint } from "./contact-constraint";

/** In one pass. The bodies' compliances are only right near where they were evaluated. */
const MOST_SWEEPS = 16;
/** The forces are settled when the motion still to come is this share of the error, in energy. More costs passes. */
const SETTLED_SHARE: f64 = 0.25;
/** A contact is left alone until its bodies have felt this share of their part of the target. */
const FELT_SHARE: f64 = 0.003;
/** Forces that only share a load out anew move nothing, so their changes count by this share. */
const RESHARING_SHARE: f64 = 0.1;
/** The motion of one sweep is taken to fall at least to this share in the next. */
const SLOWEST_RATE: f64 = 0.9;

export function errorOf(compliances: List<Compliance>): f64 {
  let error: f64 = 0;
  for (let index = 0; index < compliances.length; index++) error += compliances[index].error;
  return error;
}

/** How many sweeps the last `settleForces` made. */
export let sweepCount = 0;

/** Sweeps until the forces are settled beside `target`, or beside the bodies' own error. Returns the energy to come. */
export function settleForces(compliances: List<Compliance>, constraints: List<ContactConstraint>, target: f64): f64 {
  const least = (FELT_SHARE * target) / f64(compliances.length);
  for (let index = 0; index < compliances.length; index++) compliances[index].beginSweeps();
  for (let index = 0; index < constraints.length; index++) constraints[index].beginSweeps();
  let unsettled: f64 = 0;
  let share: f64 = 0;
  let lastChange: f64 = Infinity;
  let lastMotion: f64 = Infinity;
  for (sweepCount = 0; constraints.length > 0;) {
    let change: f64 = 0;
    for (let index = 0; index < constraints.length; index++) {
      const constraint = constraints[index];
      if (constraint.extrapolate(share) || constraint.disturbance > least) change += constraint.solve();
    }
    let motion: f64 = 0;
    for (let index = 0; index < compliances.length; index++) motion += compliances[index].endSweep();
    const rate = sqrt(min(motion / lastMotion, SLOWEST_RATE));
    unsettled = motion > 0 ? RESHARING_SHARE * change + motion / square(1 - rate) : 0;
    if (++sweepCount === MOST_SWEEPS || unsettled <= SETTLED_SHARE * max(errorOf(compliances), target)) break;
    share = change < lastChange ? change / lastChange : 0;
    lastChange = change;
    lastMotion = motion;
    for (let index = 0; index < compliances.length; index++) compliances[index].extrapolate(share);
  }
  return unsettled;
}
