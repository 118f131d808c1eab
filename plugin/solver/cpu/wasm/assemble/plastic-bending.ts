// How a thin body yields in bending. See fem/thin/thin-layers.ts. The twin is shaders/assemble/plastic-bending.wgsl.
import * as m3 from "../math/mat3";
import { Mat3 } from "../math/mat3";
import { square } from "../math/scalar";
import { Doubles } from "../memory";
import { LAYER_COUNT, LAYER_ROUNDS, Material, PlasticState } from "../shared";
import { Flow, trustOf } from "./flow";
import { Plasticity } from "./plasticity";

// prettier-ignore
const trial = m3.mat3(), stresses = m3.mat3(), way = m3.mat3();

/** What is left of a mode's modulus when a layer has flowed by `multiplier`. */
function eased(modulus: f64, weight: f64, multiplier: f64): f64 {
  return modulus / (1 + multiplier * weight * modulus);
}

/** Writes the moments for a point's bending `strains`, and returns the energy density. */
export function bendLayers(
  out: Mat3,
  strains: Mat3,
  plasticity: Plasticity,
  point: i32,
  weights: Mat3,
  moduli: Mat3,
  material: Material,
): f64 {
  let energy: f64 = 0;
  const model = plasticity.model;
  m3.clear(out);
  for (let layer = 0; layer < LAYER_COUNT; layer++) {
    const past = plasticity.pastOf(point, 1 + layer);
    const next = plasticity.nextOf(point, 1 + layer);
    const flow = plasticity.flowOf(point, 1 + layer);
    const strength = material.yieldStress + material.hardening * past[PlasticState.STRAIN];
    m3.addScaled(m3.scale(trial, strains, model.layerDistances[layer]), past, -1);
    const multiplier = returnLayer(flow, weights, moduli, strength, material.hardening);
    m3.addScaled(out, stresses, model.layerShares[layer] * model.layerDistances[layer]);
    next[PlasticState.STRAIN] = past[PlasticState.STRAIN] + multiplier * flow[Flow.STRESS];
    for (let mode = 0; mode < 9; mode++) {
      const slip = multiplier * weights[mode] * stresses[mode];
      next[mode] = past[mode] + slip;
      energy += (model.layerShares[layer] * stresses[mode] * (trial[mode] - slip)) / 2;
    }
  }
  return energy;
}

/**
 * Writes `stresses` and the flow for the `trial` strains, and returns the multiplier. That is the root of
 * strength ÷ stress + hardening·γ − 1, which is nearly linear in it.
 */
function returnLayer(flow: Doubles, weights: Mat3, moduli: Mat3, strength: f64, hardening: f64): f64 {
  let multiplier: f64 = 0;
  let stress: f64 = 0;
  let stiffness: f64 = 0;
  let trialStress: f64 = 0;
  for (let round = 0; round <= LAYER_ROUNDS; round++) {
    if (round > 0)
      multiplier -= (strength / stress + hardening * multiplier - 1) / ((strength * stiffness) / stress + hardening);
    stress = stiffness = 0;
    for (let mode = 0; mode < 9; mode++) {
      const modulus = eased(moduli[mode], weights[mode], multiplier);
      stresses[mode] = modulus * trial[mode];
      way[mode] = modulus * weights[mode] * stresses[mode];
      stress += weights[mode] * square(stresses[mode]);
      stiffness += way[mode] * weights[mode] * stresses[mode];
    }
    stiffness /= stress;
    stress = sqrt(stress);
    if (round === 0) trialStress = stress;
    if (trialStress <= strength) break;
  }
  if (multiplier > 0) {
    const secant = sqrt(m3.contract(way, way)) / stress;
    const trust = trustOf(
      flow,
      m3.contract(flow.from(Flow.NORMAL), trial),
      m3.scale(way, way, 1 / (secant * stress)),
      stress,
    );
    const give = trust / (stiffness + (hardening * stress) / strength);
    m3.copy(flow.from(Flow.NORMAL), way);
    flow[Flow.SECANT] = secant;
    flow[Flow.SLOPE] = 1 - give * stiffness;
    flow[Flow.SOFTENING] = give * secant * secant;
  } else flow[Flow.SOFTENING] = 0;
  flow[Flow.SHARE] = multiplier > 0 ? stress / trialStress : 1;
  flow[Flow.STRESS] = stress;
  return (flow[Flow.MULTIPLIER] = multiplier);
}

/** Writes the change of a point's moments for a change of its bending strains. */
export function changeOfMoments(
  out: Mat3,
  change: Mat3,
  plasticity: Plasticity,
  point: i32,
  weights: Mat3,
  moduli: Mat3,
): void {
  const model = plasticity.model;
  m3.clear(out);
  for (let layer = 0; layer < LAYER_COUNT; layer++) {
    const flow = plasticity.flowOf(point, 1 + layer);
    const normal = flow.from(Flow.NORMAL);
    const share = model.layerShares[layer] * square(model.layerDistances[layer]);
    m3.addScaled(out, normal, -share * flow[Flow.SOFTENING] * m3.contract(normal, change));
    for (let mode = 0; mode < 9; mode++)
      out[mode] += share * eased(moduli[mode], weights[mode], flow[Flow.MULTIPLIER]) * change[mode];
  }
}
