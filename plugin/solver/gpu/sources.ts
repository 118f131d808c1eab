/** Assembles each kernel's WGSL from the files in `shaders/`. */
import law from "../../../shaders/assemble/contact-law.wgsl?raw";
import element from "../../../shaders/assemble/element.wgsl?raw";
import loads from "../../../shaders/assemble/loads.wgsl?raw";
import makeup from "../../../shaders/assemble/makeup.wgsl?raw";
import guard from "../../../shaders/assemble/materials/inversion-guard.wgsl?raw";
import strain from "../../../shaders/assemble/materials/strain.wgsl?raw";
import nodeFrames from "../../../shaders/assemble/node-frames.wgsl?raw";
import plasticBending from "../../../shaders/assemble/plastic-bending.wgsl?raw";
import plasticity from "../../../shaders/assemble/plasticity.wgsl?raw";
import point from "../../../shaders/assemble/point.wgsl?raw";
import rows from "../../../shaders/assemble/rows.wgsl?raw";
import bending from "../../../shaders/assemble/sheet/bending.wgsl?raw";
import membrane from "../../../shaders/assemble/sheet/membrane.wgsl?raw";
import sheetPlasticity from "../../../shaders/assemble/sheet/plasticity.wgsl?raw";
import sheet from "../../../shaders/assemble/sheet/sheet.wgsl?raw";
import sway from "../../../shaders/assemble/sheet/sway.wgsl?raw";
import solid from "../../../shaders/assemble/solid.wgsl?raw";
import thin from "../../../shaders/assemble/thin.wgsl?raw";
import water from "../../../shaders/assemble/water.wgsl?raw";
import candidates from "../../../shaders/detect/candidates.wgsl?raw";
import detect from "../../../shaders/detect/detect.wgsl?raw";
import draft from "../../../shaders/detect/draft.wgsl?raw";
import faces from "../../../shaders/detect/faces.wgsl?raw";
import featureContacts from "../../../shaders/detect/feature-contacts.wgsl?raw";
import movingSurface from "../../../shaders/detect/moving-surface.wgsl?raw";
import patch from "../../../shaders/detect/patch.wgsl?raw";
import planes from "../../../shaders/detect/planes.wgsl?raw";
import poseOverlap from "../../../shaders/detect/pose-overlap.wgsl?raw";
import ridges from "../../../shaders/detect/ridges.wgsl?raw";
import samples from "../../../shaders/detect/sample-contacts.wgsl?raw";
import sheetContacts from "../../../shaders/detect/sheet-contacts.wgsl?raw";
import sides from "../../../shaders/detect/sides.wgsl?raw";
import snags from "../../../shaders/detect/snags.wgsl?raw";
import softContacts from "../../../shaders/detect/soft-contacts.wgsl?raw";
import tangles from "../../../shaders/detect/tangles.wgsl?raw";
import begin from "../../../shaders/integrate/begin.wgsl?raw";
import folds from "../../../shaders/integrate/folds.wgsl?raw";
import predict from "../../../shaders/integrate/predict.wgsl?raw";
import edits from "../../../shaders/integrate/edits.wgsl?raw";
import finish from "../../../shaders/integrate/finish.wgsl?raw";
import motion from "../../../shaders/integrate/motion.wgsl?raw";
import targets from "../../../shaders/integrate/targets.wgsl?raw";
import matrix from "../../../shaders/math/matrix.wgsl?raw";
import workgroup from "../../../shaders/math/workgroup.wgsl?raw";
import report from "../../../shaders/report.wgsl?raw";
import coarse from "../../../shaders/solve/coarse-matrices.wgsl?raw";
import cursor from "../../../shaders/solve/cursor.wgsl?raw";
import ends from "../../../shaders/solve/ends.wgsl?raw";
import energyGuard from "../../../shaders/solve/energy-guard.wgsl?raw";
import factor from "../../../shaders/solve/factor.wgsl?raw";
import lineSearch from "../../../shaders/solve/line-search.wgsl?raw";
import linearSolve from "../../../shaders/solve/linear-solve.wgsl?raw";
import lines from "../../../shaders/solve/lines.wgsl?raw";
import links from "../../../shaders/solve/links.wgsl?raw";
import precondition from "../../../shaders/solve/precondition.wgsl?raw";
import solve from "../../../shaders/solve/solve.wgsl?raw";
import buffers from "../../../shaders/state/buffers.wgsl?raw";
import { ContactTuning } from "../../contact/settings";
import { SHAPE_WGSL } from "../../contact/shapes/wgsl";
import { NODES_PER_SITE, type ElementType } from "../../fem/elements/element";
import { GUARD_VOLUME } from "../../fem/materials/inversion-guard";
import type { MaterialModel } from "../../fem/materials/model";
import { JACOBI_ROTATIONS, LAYER_COUNT, LAYER_ROUNDS, RETURN_ROUNDS } from "../../fem/materials/plasticity";
import { SheetTuning } from "../../fem/sheet/sheet-law";
import { LEAST_SQUARED_STRETCH } from "../../fem/thin/thin-law";
import { SOLVER_FEATURES, type SolverFeature } from "../backend";
import type { BodyModel } from "../body-model";
import { Tuning } from "../settings";
import { EditKind, Turning } from "../step";
import * as layout from "./layout";
import { RecordType } from "./records";

export type KernelName = "begin" | "detect" | "solve" | "finish";
export type MaterialSource = MaterialModel["wgsl"];

/** Each solid element has code of its own. All beams and shells share theirs, and so do all sheets. */
export type KernelType = ElementType | "thin" | "sheet";

export function kernelTypeOf({ mesh: { element } }: BodyModel): KernelType {
  return element.thin ? "thin" : element.sheet ? "sheet" : element;
}

export function kernelSources(
  elements: readonly KernelType[],
  materials: readonly MaterialSource[],
  threads: number,
  features: readonly SolverFeature[] = [],
  isSpread: boolean = false,
): Record<KernelName, string> {
  const editKinds = Object.fromEntries(Object.entries(EditKind).map(([name, kind]) => [`EDIT_${name}`, kind]));
  const constants = Object.entries({
    ...Tuning,
    ...ContactTuning,
    ...SheetTuning,
    ...layout.Sizes,
    ...editKinds,
    COAST: Turning.coast,
    CHANGE: Turning.change,
    GUARD_VOLUME,
    JACOBI_ROTATIONS,
    RETURN_ROUNDS,
    LAYER_COUNT,
    LAYER_ROUNDS,
    LEAST_SQUARED_STRETCH,
    NODES_PER_SITE,
    HAS_THIN: elements.includes("thin"),
    HAS_SHEETS: elements.includes("sheet"),
    PAUSE_BYTES: layout.PAUSE_BYTES,
    IS_SPREAD: isSpread,
    ...Object.fromEntries(SOLVER_FEATURES.map((name) => [`HAS_${name.toUpperCase()}`, features.includes(name)])),
    THREADS: threads,
  });
  const common = [
    ...constants.map(([name, value]) => `const ${name} = ${value};`),
    ...Object.values(layout).flatMap((record) => (record instanceof RecordType ? record.wgsl : [])),
    buffers,
    matrix,
    workgroup,
    targets,
    makeup,
  ];
  const fem = [
    strain,
    guard,
    ...materials.map(({ source }) => source),
    ...materialSwitches(materials),
    element,
    plasticity,
    plasticBending,
    membrane,
    bending,
    sheetPlasticity,
    sheet,
  ];
  const forces = [
    point,
    thin,
    ...elements.flatMap((type) => (typeof type === "string" ? [] : unroll(type))),
    ...elementSwitches(elements),
    loads,
    water,
  ];
  const join = (...parts: string[]): string => [...common, ...parts].join("\n");
  return {
    begin: join(...fem, motion, edits, sway, predict, folds, nodeFrames, movingSurface, begin),
    detect: join(
      SHAPE_WGSL,
      law,
      planes,
      patch,
      faces,
      candidates,
      samples,
      sides,
      featureContacts,
      softContacts,
      ridges,
      sheetContacts,
      tangles,
      snags,
      poseOverlap,
      draft,
      detect,
    ),
    solve: join(
      ...fem,
      ...forces,
      law,
      cursor,
      links,
      rows,
      factor,
      coarse,
      lines,
      precondition,
      linearSolve,
      lineSearch,
      energyGuard,
      ends,
      solve,
    ),
    finish: join(law, motion, report, finish),
  };
}

/** Repeats each line that has `$n` for every node, so that an element's nodes stay in registers on any compiler. */
function unroll({ name, nodeCount, forceRule }: ElementType): string {
  return solid
    .replace(/^.*\$n.*$/gm, (line) =>
      Array.from({ length: nodeCount }, (_, node) => line.replaceAll("$n", String(node))).join("\n"),
    )
    .replaceAll("$TYPE", name)
    .replaceAll("$NODES", `${nodeCount}u`)
    .replaceAll("$POINTS", `${forceRule.length}u`);
}

function choose(signature: string, selector: string, calls: readonly string[]): string {
  const cases = calls.map((call, index) => `${index === 0 ? "default" : `case ${index}`}: { ${call}; }`);
  return `fn ${signature} { switch (${selector}) { ${cases.join(" ")} } }`;
}

function materialSwitches(materials: readonly MaterialSource[]): string[] {
  const calls = (name: string, more: string = ""): string[] =>
    materials.map(({ prefix }) => `return ${prefix}${name}(G, constants${more})`);
  const parameters = "model: u32, G: mat3x3f, constants: vec4f";
  return [
    choose(`materialEnergy(${parameters}) -> f32`, "model", calls("Energy")),
    choose(`materialStress(${parameters}) -> mat3x3f`, "model", calls("Stress")),
    choose(`materialTangent(${parameters}, dF: mat3x3f) -> mat3x3f`, "model", calls("Tangent", ", dF")),
  ];
}

function elementSwitches(elements: readonly KernelType[]): string[] {
  const calls = (own: Record<"thin" | "sheet", string>, name: string, more: string = ""): string[] =>
    elements.map((type) => (typeof type === "string" ? own[type] : `${name}_${type.name}(body, element${more})`));
  const type = "body_elementType(body)";
  return [
    choose(
      "elementForces(body: u32, element: u32, length: f32)",
      type,
      calls({ thin: "thinForces(body, element, length)", sheet: "sheetForces(body, element)" }, "elementForces"),
    ),
    choose(
      "elementProduct(body: u32, element: u32, shift: f32)",
      type,
      calls(
        { thin: "thinProduct(body, element, shift)", sheet: "sheetProduct(body, element)" },
        "elementProduct",
        ", shift",
      ),
    ),
  ];
}
