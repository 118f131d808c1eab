/** The bars that the short and the long runs both hold their scenes to. Each returns its figures. */
import { expect } from "vitest";
import { bounceWeight, kickPair, restWeight, swingChain, towBox } from "./coupling";
import { expectWithin, type Delay } from "./rigs";

export async function checkRest(ratio: number, delay: Delay, seconds: number) {
  const figures = await restWeight(ratio, delay, seconds);
  expectWithin(figures.stretch, figures.expectedStretch, 0.03);
  expect(figures.creep).toBeLessThan(1e-3);
  expect(figures.reactionError).toBeLessThan(0.02);
  return figures;
}

export async function checkBounce(delay: Delay, seconds: number) {
  const figures = await bounceWeight(delay, seconds);
  expectWithin(figures.frequency, figures.expectedFrequency, 0.05);
  return figures;
}

/** With late reports, Havok's copy cannot know of the kick's echo until it has died down. */
const ECHO_SECONDS = 1.2;

export async function checkKick(delay: Delay, seconds: number) {
  const trace = await kickPair("spherical", 5, delay, seconds);
  const known = trace.filter(({ time }) => delay === undefined || (time > ECHO_SECONDS && time < seconds));
  const figures = {
    momentumError: Math.max(...known.map(({ momentumError }) => momentumError)),
    energy: Math.max(...known.map(({ energy }) => energy)),
    finalMomentumError: trace[trace.length - 1].momentumError,
  };
  expect(figures.momentumError).toBeLessThan(0.005);
  expect(figures.energy).toBeLessThan(1);
  expect(figures.finalMomentumError).toBeLessThan(1e-4);
  return figures;
}

export async function checkChain(delay: Delay, seconds: number) {
  const figures = await swingChain(0.6, delay, seconds);
  expect(figures.hingeGap).toBeLessThan(1e-3);
  // A released body falls freely until the first report, four steps later at most: 2 cm.
  expect(figures.jointGap).toBeLessThan(delay === undefined ? 1e-3 : 0.02);
  expect(figures.energyGain).toBeLessThan(0.03 * figures.swingEnergy);
  expect(figures.lastSwing).toBeLessThan(1.01 * figures.firstSwing);
  expect(figures.lastSwing).toBeGreaterThan(0.5 * figures.firstSwing);
  return figures;
}

export async function checkTow(mass: number, delay: Delay, seconds: number) {
  const figures = await towBox(mass, delay, seconds);
  expectWithin(figures.speed, figures.expectedSpeed, 0.02);
  expectWithin(figures.pull, figures.friction, 0.05);
  expect(figures.lift).toBeLessThan(1e-3);
  return figures;
}
