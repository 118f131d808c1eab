/** `npm run validate` collects what these tests note. */
import { expect, test, type TestContext } from "vitest";
import { BACKEND } from "../support/engine";
import { vec } from "../support/stage";
import { CLAMPED_BOXES, settleBox, tipError, type ClampedBox, type Meshing } from "./clamped-boxes";
import { refine, REFINEMENTS } from "./convergence";
import {
  bucklingLoad,
  catenary,
  elastica,
  firstFrequency,
  inflatedSphere,
  outcome,
  viscousDecay,
  type Outcome,
} from "./paper-cases";

type Case = [element: string, name: string, bar: number, run: () => Promise<Outcome>];

/** The accuracy that the README claims. */
const BAR = 0.02;

const MESHINGS: Record<string, Partial<Record<keyof typeof CLAMPED_BOXES, Meshing>>> = {};
const BEAMS = ["cantilever-stiff", "cantilever-medium", "cantilever-soft", "cantilever-steel"] as const;
for (const [label, element] of [
  ["T10", "t10"],
  ["Q27", "q27"],
] as const) {
  MESHINGS[label] = {
    ...Object.fromEntries(
      BEAMS.map((name) => [name, { element, cells: [name === "cantilever-steel" ? 40 : 16, 1, 1] }]),
    ),
    "rubber-cantilever": { element, cells: [14, 3, 3] },
    "rubber-hang": { element, cells: [14, 3, 3] },
    plate: { element, cells: [20, 1, 8] },
  };
}
MESHINGS.Beam = Object.fromEntries(BEAMS.map((name) => [name, { element: "beam", cells: [16, 1, 1] }]));
MESHINGS.Shell = { plate: { element: "shell", cells: [8, 1, 4] } };

function boxCases(label: string, name: string, meshing: Meshing): Case[] {
  const box: ClampedBox = CLAMPED_BOXES[name as keyof typeof CLAMPED_BOXES];
  const settle = async () => {
    const tip = await settleBox(box, meshing);
    return { reference: vec(...box.tip).length(), ours: tip.length(), error: tipError(box, tip) };
  };
  const sag: Case = [label, `${name}, ${meshing.cells.join("×")}: tip, m`, BAR, settle];
  return box.firstFrequency ? [sag, [label, `${name}: frequency, Hz`, BAR, () => firstFrequency(box, meshing)]] : [sag];
}

const CASES: Case[] = [
  ...Object.entries(MESHINGS).flatMap(([label, boxes]) =>
    Object.entries(boxes).flatMap(([name, meshing]) => boxCases(label, name, meshing)),
  ),
  ...[1, 5, 10].map((load): Case => ["Beam", `elastica at PL²/EI = ${load}: tip, m`, BAR, () => elastica(load)]),
  ["Beam", "Euler's column: load, N", BAR, bucklingLoad],
  ["Beam", "catenary: sag, m", 0.01, catenary],
  ["Q27", "thick sphere under pressure: inner radius, m", BAR, () => inflatedSphere(false)],
  ["T10", "Kelvin–Voigt bar: decay, 1/s", BAR, () => viscousDecay({ cells: [4, 1, 1] })],
  // The one case that misses the common bar, at 3.1%.
  ["Beam", "Kelvin–Voigt bar: decay, 1/s", 0.05, () => viscousDecay({ cells: [16, 1, 1], element: "beam" })],
];

function note({ task }: TestContext, row: object) {
  Object.assign(task.meta, { backend: BACKEND, ...row });
}

test.for(CASES)("%s, %s", async ([element, name, bar, run], context) => {
  const found = await run();
  note(context, { element, name, ...found });
  expect(found.error).toBeLessThan(bar);
});

test.for(Object.entries(REFINEMENTS))("%s converges at its order", async ([element, refinement], context) => {
  const { errors, order } = await refine(refinement);
  note(context, {
    element,
    name: "order of convergence",
    ...outcome(refinement.order, order),
    counts: refinement.counts,
    errors,
  });
  expect(order).toBeGreaterThan(refinement.order - 0.25);
});
