/** Problems with known answers. The tests and `npm run validate` share them. */
import { SoftLoad, SoftShape } from "babylon-tlfea";
import { turningPoints } from "../support/measures";
import { createStage, G, vec } from "../support/stage";
import { clampBox, type ClampedBox, type Meshing } from "./clamped-boxes";
import { catenarySag, elasticaTip, inflatedRadius } from "./references";

export interface Outcome {
  readonly reference: number;
  readonly ours: number;
  readonly error: number;
}

export const outcome = (reference: number, ours: number): Outcome => ({
  reference,
  ours,
  error: Math.abs(ours / reference - 1),
});

const WEIGHTLESS = [0, 0, 0] as const;
const SIDE = 0.02;
const ROD = { youngModulus: 1e9, poissonRatio: 0.3 };
const ROD_EI = (ROD.youngModulus * SIDE ** 4) / 12;
/** Of the clamped rod's first mode, in rad/s. */
const ROD_RATE = 3.516 * Math.sqrt(ROD_EI / (1000 * SIDE ** 2));

async function clampedRod(viscosity: number) {
  const stage = await createStage({ gravity: WEIGHTLESS });
  const shape = SoftShape.CreateBeam({ path: [vec(), vec(1)], width: SIDE, segments: 16 });
  const body = stage.soft(shape, { material: { ...ROD, viscosity: { mu: viscosity } } });
  body.pin((point) => point.x < 0.001);
  return { stage, body, tip: async () => (await body.readAsync()).positionAt(vec(1)) };
}

/** Under a small load, at 50 steps a cycle. */
export async function firstFrequency(box: ClampedBox, meshing: Meshing) {
  const expected = box.firstFrequency!;
  const { stage, tip } = await clampBox({ ...box, gravity: [0, -Math.min(G, expected ** 2 / 2), 0] }, meshing);
  const dt = 1 / (50 * expected);
  const heights: number[] = [];
  await stage.run(3.2 / expected, async () => heights.push((await tip()).y), dt);
  const points = turningPoints(heights);
  return outcome(expected, 2 / (dt * (points[5].at - points[1].at)));
}

/** The tip's deflection at PL²/EI = `load`. The error is that of the whole displacement. */
export async function elastica(load: number): Promise<Outcome> {
  const { stage, body, tip } = await clampedRod((0.7 * ROD.youngModulus) / ROD_RATE);
  SoftLoad.Force(body, (time) => vec(0, -load * ROD_EI * Math.min(time / 0.4, 1)), vec(1));
  await stage.run(1.2);
  const [ours, { along, across }] = [await tip(), elasticaTip(load)];
  return {
    reference: across,
    ours: -ours.y,
    error: Math.hypot(ours.x - along, ours.y + across) / Math.hypot(1 - along, across),
  };
}

/** Southwell's method: under a small side load, the inverse of the deflection falls to zero at the buckling load. */
export async function bucklingLoad() {
  const euler = (Math.PI ** 2 * ROD_EI) / 4;
  const { stage, body, tip } = await clampedRod((0.3 * ROD.youngModulus) / ROD_RATE);
  const load = SoftLoad.Force(body, vec(), vec(1));
  const stiffnesses: number[] = [];
  for (const share of [0.7, 0.9]) {
    load.value = vec(-share * euler, 0.002 * euler);
    await stage.run(1.5);
    stiffnesses.push(1 / (await tip()).y);
  }
  load.value = vec(-1.05 * euler, 0.002 * euler);
  await stage.run(2.5);
  const found = outcome(euler, euler * (0.9 + (0.2 * stiffnesses[1]) / (stiffnesses[0] - stiffnesses[1])));
  return { ...found, deflectionBeyond: (await tip()).y };
}

/** A cable that is made as an arc of a circle, and hinged at its ends. */
export async function catenary() {
  const [radius, half] = [1.25, 1.1];
  const path = Array.from({ length: 201 }, (_, index) => half * (index / 100 - 1)).map((angle) =>
    vec(radius * Math.sin(angle), radius * (Math.cos(half) - Math.cos(angle))),
  );
  const stage = await createStage();
  const shape = SoftShape.CreateBeam({ path, radius: 0.002, segments: 16 });
  const body = stage.soft(shape, { material: { youngModulus: 1e8, poissonRatio: 0.3 } });
  body.pin((point) => point.y > -0.001, { hinge: true });
  SoftLoad.Wind(body, vec(), { airDensity: 1000 });
  await stage.run(2.5);
  return outcome(catenarySag(2 * path[200].x, 2 * radius * half), -(await body.readAsync()).positionAt(path[100]).y);
}

/** The inner radius, which grows by three tenths. With `isGas`, the gas is to end at the same pressure. */
export async function inflatedSphere(isGas: boolean) {
  const [inner, outer, shearModulus, pressure] = [0.3, 0.5, 1e5, 5e4];
  const expected = inflatedRadius(inner, outer, shearModulus, pressure);
  const stage = await createStage({ gravity: WEIGHTLESS });
  const body = stage.soft(SoftShape.CreateSphere({ diameter: 2 * outer, thickness: outer - inner }), {
    material: { youngModulus: 2 * shearModulus * 1.495, poissonRatio: 0.495, viscosity: { mu: 0.04 * shearModulus } },
  });
  if (isGas) SoftLoad.Inflate(body, pressure * (expected / inner) ** 3);
  else SoftLoad.Pressure(body, pressure, { faces: (point, normal) => point.dot(normal) < 0 });
  await stage.run(0.7);
  const snapshot = await body.readAsync();
  const radii = [vec(1), vec(0, 1, 1), vec(1, 1, 1), vec(1, 2, 4)].map((way) =>
    snapshot.positionAt(way.normalize().scale(inner)).length(),
  );
  return outcome(expected, radii.reduce((sum, radius) => sum + radius) / radii.length);
}

/** With ν = 0, the first axial mode of a clamped bar decays at ω²·μ_v/E. It is started in that mode. */
export async function viscousDecay(meshing: Meshing) {
  const [youngModulus, viscosity] = [1e5, 400];
  const rate = (Math.PI / 2) * Math.sqrt(youngModulus / 1000);
  const material = { youngModulus, poissonRatio: 0, viscosity: { mu: viscosity } };
  const { stage, body, tip } = await clampBox(
    { size: [1, 0.1, 0.1], material, gravity: WEIGHTLESS, tip: WEIGHTLESS },
    meshing,
  );
  body.deform((point) => point.add(vec(0.005 * Math.sin((Math.PI / 2) * (point.x + 0.5)))));
  const offsets: number[] = [];
  await stage.run(0.9, async () => offsets.push((await tip()).x), 1 / 180);
  const points = turningPoints(offsets);
  // From crest to trough, because a beam's clamp keeps the strain that it began with, which shifts the mean.
  const swings = [0, 2].map((first) => points[first].value - points[first + 1].value);
  const decay = (180 * Math.log(swings[0] / swings[1])) / (points[2].at - points[0].at);
  return outcome((rate * rate * viscosity) / youngModulus, decay);
}
