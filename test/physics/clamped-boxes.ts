import { SoftShape, type SoftMaterialOptions } from "babylon-tlfea";
import { createStage, G, vec, type StageOptions, type Triple } from "../support/stage";

export interface ClampedBox {
  readonly size: Triple;
  readonly material: SoftMaterialOptions;
  readonly gravity?: Triple;
  /** Static, at the centre of the free end. */
  readonly tip: Triple;
  readonly firstFrequency?: number;
}

const svk = (youngModulus: number, density = 1000): SoftMaterialOptions => ({
  model: "svk",
  youngModulus,
  poissonRatio: 0.3,
  density,
});
const BEAM: Triple = [1, 0.1, 0.1];

/** Boxes clamped over their face at lowest x, as CalculiX 2.20 solves them with fine C3D20R meshes. */
export const CLAMPED_BOXES = {
  "cantilever-stiff": { size: BEAM, material: svk(1e8), tip: [-0.00012338, -0.014713, 0], firstFrequency: 5.0945 },
  "cantilever-medium": { size: BEAM, material: svk(1e7), tip: [-0.012025, -0.14479, 0], firstFrequency: 1.611 },
  "cantilever-soft": { size: BEAM, material: svk(2e6), tip: [-0.19391, -0.55272, 0], firstFrequency: 0.72047 },
  "cantilever-steel": {
    size: [1, 0.02, 0.02],
    material: svk(2e11, 7800),
    tip: [-1.1724e-6, -0.0014322, 0],
    firstFrequency: 16.373,
  },
  "rubber-cantilever": {
    size: [0.5, 0.1, 0.1],
    material: { mu10: 8e4, mu01: 2e4, bulkModulus: 4e6 },
    tip: [-0.023237, -0.14557, 0],
  },
  "rubber-hang": {
    size: [1, 0.2, 0.2],
    material: { mu10: 3000, mu01: 1000, bulkModulus: 2e5 },
    gravity: [G, 0, 0],
    tip: [0.2914, 0, 0],
  },
  plate: { size: [1, 0.02, 0.5], material: svk(1e8), tip: [-0.059559, -0.317, 0], firstFrequency: 1.0478 },
} satisfies Record<string, ClampedBox>;

export interface Meshing {
  readonly cells: Triple;
  readonly element?: "t10" | "q27" | "beam" | "shell";
  readonly lockingRemedy?: boolean;
}

function shapeOf([width, height, depth]: Triple, { cells, element, lockingRemedy }: Meshing) {
  if (element === "shell")
    return SoftShape.CreateShell({ width, depth, thickness: height, cells: [cells[0], cells[2]], lockingRemedy });
  if (element !== "beam") return SoftShape.CreateBox({ width, height, depth, cells, element });
  const path = [vec(-width / 2), vec(width / 2)];
  return SoftShape.CreateBeam({ path, width: depth, height, segments: cells[0], lockingRemedy });
}

export async function clampBox({ size, material, gravity }: ClampedBox, meshing: Meshing, options: StageOptions = {}) {
  const stage = await createStage({ gravity, ...options });
  const [width] = size;
  const body = stage.soft(shapeOf(size, meshing), { material });
  body.pin((point) => point.x < -0.4999 * width);
  const end = vec(width / 2);
  return { stage, body, tip: async () => (await body.readAsync()).positionAt(end).subtract(end) };
}

/** The tip's displacement once the box is at rest. It is damped about critically, which does not move the answer. */
export async function settleBox(box: ClampedBox, meshing: Meshing, dt = 1 / 60) {
  const { stage, body, tip } = await clampBox(box, meshing);
  const rate = Math.min(Math.sqrt((1.3 * G) / vec(...box.tip).length()), 20);
  const viscosity = (0.6 * body.material.youngModulus) / rate;
  body.material.viscosity = { mu: viscosity, lambda: 0 };
  await stage.run((box.gravity ? 30 : 12) / rate, undefined, dt);
  return tip();
}

export function tipError(box: ClampedBox, tip: ReturnType<typeof vec>) {
  return tip.subtract(vec(...box.tip)).length() / vec(...box.tip).length();
}
