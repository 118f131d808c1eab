/** Errors under refinement, on problems whose solutions are smooth. */
import { SoftLoad, SoftShape } from "babylon-tlfea";
import { createStage, vec } from "../support/stage";
import { clampBox, type Meshing } from "./clamped-boxes";

const NONE = [0, 0, 0] as const;
const ACCURATE = { quality: "accurate" } as const;

/** The relative root-mean-square error of one component of the displacement along a unit bar. */
async function barError(meshing: Meshing, bends: boolean) {
  const [youngModulus, side, wave, amplitude] = [bends ? 1e9 : 1e8, 0.1, 1.5 * Math.PI, 1e-5];
  const material = { youngModulus, poissonRatio: 0, damping: 0.4 };
  const { stage, body } = await clampBox(
    { size: [1, side, side], material, gravity: bends ? [0, 5, 0] : NONE, tip: NONE },
    meshing,
    ACCURATE,
  );
  const axial = (x: number) => amplitude * Math.sin(wave * x);
  const sag = (x: number) => (5000 * x * x * (6 - 4 * x + x * x)) / (2 * youngModulus * side * side);
  if (!bends) SoftLoad.Field(body, ({ x }) => vec((youngModulus / 1000) * wave * wave * axial(x + 0.5)));
  await stage.run(0.7);
  const snapshot = await body.readAsync();
  let [error, size] = [0, 0];
  for (let x = 0.005; x < 1; x += 0.01) {
    const moved = snapshot.positionAt(vec(x - 0.5)).subtract(vec(x - 0.5));
    const exact = bends ? sag(x) : axial(x);
    error += ((bends ? moved.y : moved.x) - exact) ** 2;
    size += exact ** 2;
  }
  return Math.sqrt(error / size);
}

/** Of the middle of a clamped square plate under its weight, which sinks by 0.00126532·q·a⁴/D. */
async function plateError(cells: number) {
  const stage = await createStage(ACCURATE);
  const [youngModulus, thickness] = [1e9, 0.01];
  const shape = SoftShape.CreateShell({ cells: [cells, cells], thickness });
  const body = stage.soft(shape, { material: { youngModulus, poissonRatio: 0.3, damping: 0.35 } });
  body.pin(({ x, z }) => Math.max(Math.abs(x), Math.abs(z)) > 0.499);
  body.gravityFactor = 0.1;
  await stage.run(0.4);
  const exact = (0.00126532 * 981 * thickness * 12 * 0.91) / (youngModulus * thickness ** 3);
  return Math.abs(-(await body.readAsync()).positionAt(vec()).y / exact - 1);
}

export const REFINEMENTS = {
  T10: { order: 3, counts: [3, 6, 12], errorAt: (count: number) => barError({ cells: [count, 1, 1] }, false) },
  Q27: {
    order: 3,
    counts: [3, 6, 12],
    errorAt: (count: number) => barError({ cells: [count, 1, 1], element: "q27" }, false),
  },
  Beam: {
    order: 4,
    counts: [1, 2, 4],
    errorAt: (count: number) => barError({ cells: [count, 1, 1], element: "beam" }, true),
  },
  Shell: { order: 2, counts: [4, 8, 12], errorAt: plateError },
};

export async function refine({ counts, errorAt }: (typeof REFINEMENTS)["T10"]) {
  const errors: number[] = [];
  for (const count of counts) errors.push(await errorAt(count));
  return { errors, order: Math.log(errors[1] / errors[2]) / Math.log(counts[2] / counts[1]) };
}
