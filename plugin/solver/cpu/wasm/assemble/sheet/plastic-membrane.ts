// How a sheet yields in its plane: von Mises flow with no stress through it, in the logarithms of its principal stretches.
// The twin of shaders/assemble/sheet/plasticity.wgsl.
import * as m3 from "../../math/mat3";
import { Mat3 } from "../../math/mat3";
import { square } from "../../math/scalar";
import { LAYER_ROUNDS, PlasticState, SheetTuning } from "../../shared";
import { SoftBody } from "../../state/soft-body";
import { Flow, trustOf } from "../flow";
import { MembraneLaw } from "./membrane-law";

const tensor = m3.mat3();
/** What `returnLinearly` leaves: the principal Kirchhoff tensions, their von Mises measure, and the way of the flow. */
let first: f64, second: f64, tension: f64, firstFlow: f64, secondFlow: f64;
/** Also the law's stiffness in series with the flow so far, and that times the way of the flow. */
let along: f64, across: f64, coupling: f64, firstWay: f64, secondWay: f64;

/**
 * `law` has just been applied to a triangle's trial stretches, whose first direction is (cosine, sine). Beyond yield,
 * this leaves in it what remains after the flow.
 */
// prettier-ignore
export function flowInPlane(law: MembraneLaw, body: SoftBody, element: i32, major: f64, minor: f64, cosine: f64, sine: f64): void {
  const plasticity = body.plasticity!, material = body.input.material, moduli = body.input.sheetModuli!;
  const past = plasticity.pastOf(element), flow = plasticity.flowOf(element), hardening = moduli.thickness * material.hardening;
  const strength = moduli.thickness * material.yieldStress + hardening * past[PlasticState.STRAIN];
  plasticity.nextOf(element).copy(past, PlasticState.SIZE);
  const trialTension = vonMisesOf(major * law.majorStress, minor * law.minorStress);
  if (trialTension <= strength) {
    flow[Flow.SHARE] = 1;
    return;
  }

  // Newton's method, since the law is far from linear where the sheet goes slack.
  const firstTrial = Math.log(major), secondTrial = Math.log(minor);
  let firstSlip: f64 = 0, secondSlip: f64 = 0, slip: f64 = 0;
  for (let round = 0; round < i32(SheetTuning.RETURN_LIMIT); round++) {
    const larger = Math.exp(firstTrial - firstSlip), smaller = Math.exp(secondTrial - secondSlip);
    law.apply(element, larger - 1, smaller - 1, 0);
    slip = returnLinearly(law, larger, smaller, firstSlip, secondSlip, strength, hardening) * tension;
    const change = abs(slip * firstFlow - firstSlip) + abs(slip * secondFlow - secondSlip);
    firstSlip = slip * firstFlow;
    secondSlip = slip * secondFlow;
    if (change * moduli.stretching < SheetTuning.RETURN_TOLERANCE * strength) break;
  }
  const relief = inPlane(Math.expm1(-firstSlip), Math.expm1(-secondSlip), Math.expm1(firstSlip + secondSlip), cosine, sine);
  plasticity.relieve(element, relief, slip);

  const stiffness = firstWay * firstFlow + secondWay * secondFlow, secant = Math.hypot(firstWay, secondWay);
  const reach = m3.contract(flow.from(Flow.NORMAL), inPlane(firstTrial, secondTrial, 0, cosine, sine));
  const normal = inPlane(firstWay / secant, secondWay / secant, 0, cosine, sine);
  const give = trustOf(flow, reach, normal, tension) / (stiffness + (hardening * tension) / strength);
  m3.copy(flow.from(Flow.NORMAL), normal);
  flow[Flow.SHARE] = tension / trialTension;
  flow[Flow.STRESS] = tension;
  flow[Flow.SECANT] = secant;
  flow[Flow.SLOPE] = 1 - give * stiffness;
  // The sheet thins only when the step is taken, or an iteration that overshot could leap past its greatest load.
  const firstLength = major * Math.exp(-max(firstSlip, 0)), secondLength = minor * Math.exp(-max(secondSlip, 0));
  law.majorStress = first / firstLength;
  law.minorStress = second / secondLength;
  law.along = (along - give * square(firstWay)) / (major * firstLength);
  law.across = (across - give * square(secondWay)) / (minor * secondLength);
  law.coupling = (coupling - give * firstWay * secondWay) / sqrt(major * firstLength * minor * secondLength);
}

/**
 * Returns the plastic multiplier, were the law linear about the stretches that it was applied to, which have slipped
 * so far from the trial ones. It is found as a layer's is.
 */
// prettier-ignore
function returnLinearly(law: MembraneLaw, larger: f64, smaller: f64, firstSlip: f64, secondSlip: f64, strength: f64, hardening: f64): f64 {
  const a = larger * (larger * law.along + max(law.majorStress, 0)), b = smaller * (smaller * law.across + max(law.minorStress, 0));
  const c = larger * smaller * law.coupling, determinant = a * b - c * c;
  const x = larger * law.majorStress + a * firstSlip + c * secondSlip, y = smaller * law.minorStress + c * firstSlip + b * secondSlip;
  let multiplier: f64 = 0;
  for (let round = 0; round <= LAYER_ROUNDS; round++) {
    const stiffness = firstWay * firstFlow + secondWay * secondFlow;
    if (round > 0)
      multiplier = max(multiplier - (strength / tension + hardening * multiplier - 1) / ((strength * stiffness) / tension + hardening), 0);
    const scale = 1 / (1 + multiplier * (a + b - c + 0.75 * multiplier * determinant));
    first = scale * (x + multiplier * ((b - c / 2) * x - (c - a / 2) * y));
    second = scale * (y + multiplier * ((a - c / 2) * y - (c - b / 2) * x));
    tension = vonMisesOf(first, second);
    firstFlow = (first - second / 2) / tension;
    secondFlow = (second - first / 2) / tension;
    along = scale * (a + multiplier * determinant);
    across = scale * (b + multiplier * determinant);
    coupling = scale * (c + (multiplier * determinant) / 2);
    firstWay = along * firstFlow + coupling * secondFlow;
    secondWay = coupling * firstFlow + across * secondFlow;
  }
  return multiplier;
}

function vonMisesOf(x: f64, y: f64): f64 {
  return sqrt(x * x - x * y + y * y);
}

/** The tensor with these principal values, in the triangle's frame. */
// prettier-ignore
function inPlane(larger: f64, smaller: f64, through: f64, cosine: f64, sine: f64): Mat3 {
  m3.diagonal(tensor, smaller);
  tensor[0] += (larger - smaller) * cosine * cosine;
  tensor[4] += (larger - smaller) * sine * sine;
  tensor[1] = tensor[3] = (larger - smaller) * cosine * sine;
  tensor[8] = through;
  return tensor;
}
