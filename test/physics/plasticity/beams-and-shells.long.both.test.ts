import { SoftLoad, SoftMaterial, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { relativeError } from "../../support/measures";
import { BACKEND } from "../../support/engine";
import { createStage, vec } from "../../support/stage";
import { bisect } from "../references";
import { ease } from "./loading";

const [YOUNG, YIELD, HARDENING] = [2e11, 2.5e8, 4e9];
/** So light that its inertia adds nothing. */
const steel = (density = 80) => SoftMaterial.Steel({ model: "stable-neo-hookean", density, hardening: HARDENING });
const ramp = (time: number) => ease(time / 0.3);
const PATH = [vec(-0.25), vec(0.25)];

/** The set at the tip of a cantilever that has borne a force there, by an elastica with 400 fibres through its section. */
function setOf(force: number, length: number, half: number, widthAt: (height: number) => number) {
  const heights = Array.from({ length: 200 }, (_, fibre) => (half * (fibre + 0.5)) / 200);
  const momentOf = (stressOf: (strain: number) => number, curvature: number) =>
    heights.reduce((sum, z) => sum + (2 * stressOf(curvature * z) * z * widthAt(z) * half) / 200, 0);
  const flowing = (strain: number) =>
    Math.min(YOUNG * strain, (YOUNG * (YIELD + HARDENING * strain)) / (YOUNG + HARDENING));
  const rigidity = momentOf((strain) => YOUNG * strain, 1);
  const curvatureOf = (moment: number) => bisect((curvature) => momentOf(flowing, curvature) < moment, 0, 100);
  /** From the clamp, where the force has this arm. */
  const shoot = (arm: number) => {
    const ds = length / 200;
    let [angle, setAngle, set] = [0, 0, 0];
    for (let piece = 0; piece < 200; piece++) {
      const moment = force * Math.max(arm - (ds * Math.cos(angle)) / 2, 0);
      const turn = ds * curvatureOf(moment);
      const setTurn = turn - (ds * moment) / rigidity;
      arm -= ds * Math.cos(angle + turn / 2);
      set += ds * Math.sin(setAngle + setTurn / 2);
      [angle, setAngle] = [angle + turn, setAngle + setTurn];
    }
    return { missed: arm, set };
  };
  let arm = length;
  for (let round = 0; round < 4; round++) arm -= shoot(arm).missed;
  return shoot(arm).set;
}

const rectangle = () => 0.03;
test.each([
  {
    name: "square beam",
    half: 0.015,
    widthAt: rectangle,
    force: 4400,
    shape: () => SoftShape.CreateBeam({ path: PATH, width: 0.03 }),
  },
  {
    name: "round beam",
    half: 0.015,
    widthAt: (z: number) => 2 * Math.sqrt(0.015 ** 2 - z * z),
    force: 2900,
    shape: () => SoftShape.CreateBeam({ path: PATH, radius: 0.015 }),
  },
])("a $name that is bent past yield keeps the set of beam theory", async ({ half, widthAt, force, shape }) => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const beam = stage.soft(shape(), { material: steel() });
  beam.pin(({ x }) => x < -0.249);
  const load = SoftLoad.Force(beam, (time) => vec(0, -force * ramp(time)), PATH[1]);
  await stage.run(0.35);
  expect((await beam.readAsync()).vonMisesAt(vec(-0.24, 0.9 * half))).toBeGreaterThan(YIELD);
  load.dispose();
  await stage.run(0.1);
  const state = await beam.readAsync();
  expect(relativeError(-state.positionAt(PATH[1]).y, setOf(force, 0.5, half, widthAt))).toBeLessThan(0.03);
  expect(state.plasticStrainAt(vec(-0.24))).toBeGreaterThan(0.005);
  expect(state.plasticStrainAt(vec(0.1))).toBe(0);
  expect(state.elasticEnergy).toBeLessThan(0.1 * (YIELD ** 2 / (2 * YOUNG)) * state.volume);
});

test.each([
  { name: "wire", shape: () => SoftShape.CreateBeam({ path: PATH, width: 0.02, segments: 2 }) },
  { name: "strip", shape: () => SoftShape.CreateShell({ width: 0.5, depth: 0.1, thickness: 0.004, cells: [2, 1] }) },
])("a $name that is pulled past yield and let go keeps the closed form's set, and its volume", async ({ shape }) => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const body = stage.soft(shape(), { material: steel(7850) });
  const pull = 4e8;
  const loads = [-1, 1].map((way) =>
    SoftLoad.Traction(body, (time) => vec(way * pull * ramp(time)), { faces: (_, { x }) => way * x > 0.9 }),
  );
  const stretch = async () => {
    const state = await body.readAsync();
    return state.positionAt(PATH[1]).subtract(state.positionAt(PATH[0])).length() / 0.5;
  };
  await stage.run(0.35);
  const set = (pull * (await stretch()) - YIELD) / HARDENING;
  for (const load of loads) load.dispose();
  await stage.run(0.1);
  expect(relativeError(Math.log(await stretch()), set)).toBeLessThan(0.01);
  expect(relativeError((await body.readAsync()).volume, 2e-4)).toBeLessThan(0.001);
});

const HEIGHTS = Array.from({ length: BACKEND === "gpu" ? 1 : 24 }, (_, index) => (150 + index) / 500);

test.each(HEIGHTS)(
  "a steel rod that tumbles onto the floor from %d m is not bent by the solver's own error",
  async (y) => {
    const stage = await createStage();
    stage.floor();
    const rod = stage.soft(SoftShape.CreateBeam({ path: PATH, radius: 0.01, segments: 4 }), {
      at: [0, y, 0],
      material: SoftMaterial.Steel({ model: "stable-neo-hookean" }),
    });
    rod.setAngularVelocity(vec(0, 8, 2));
    await stage.run(1);
    const state = await rod.readAsync();
    for (const x of [-0.25, -0.125, 0, 0.125]) expect(state.plasticStrainAt(vec(x))).toBe(0);
  },
);
