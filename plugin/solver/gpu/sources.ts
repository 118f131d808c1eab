/** Assembles each kernel's WGSL from the files in `shaders/`. */
import begin from "../../../shaders/begin.wgsl?raw";
import detect from "../../../shaders/detect.wgsl?raw";
import finish from "../../../shaders/finish.wgsl?raw";
import buffers from "../../../shaders/lib/buffers.wgsl?raw";
import candidates from "../../../shaders/lib/contact/candidates.wgsl?raw";
import faces from "../../../shaders/lib/contact/faces.wgsl?raw";
import featureContacts from "../../../shaders/lib/contact/features.wgsl?raw";
import law from "../../../shaders/lib/contact/law.wgsl?raw";
import planes from "../../../shaders/lib/contact/planes.wgsl?raw";
import poseOverlap from "../../../shaders/lib/contact/pose-overlap.wgsl?raw";
import ridges from "../../../shaders/lib/contact/ridges.wgsl?raw";
import samples from "../../../shaders/lib/contact/samples.wgsl?raw";
import sheetContacts from "../../../shaders/lib/contact/sheet.wgsl?raw";
import sides from "../../../shaders/lib/contact/sides.wgsl?raw";
import snags from "../../../shaders/lib/contact/snags.wgsl?raw";
import softContacts from "../../../shaders/lib/contact/soft.wgsl?raw";
import tangles from "../../../shaders/lib/contact/tangles.wgsl?raw";
import edits from "../../../shaders/lib/edits.wgsl?raw";
import element from "../../../shaders/lib/element.wgsl?raw";
import makeup from "../../../shaders/lib/makeup.wgsl?raw";
import guard from "../../../shaders/lib/materials/inversion-guard.wgsl?raw";
import strain from "../../../shaders/lib/materials/strain.wgsl?raw";
import matrix from "../../../shaders/lib/matrix.wgsl?raw";
import motion from "../../../shaders/lib/motion.wgsl?raw";
import plasticBending from "../../../shaders/lib/plastic-bending.wgsl?raw";
import plasticity from "../../../shaders/lib/plasticity.wgsl?raw";
import point from "../../../shaders/lib/point.wgsl?raw";
import coarse from "../../../shaders/lib/solver/coarse-matrices.wgsl?raw";
import cursor from "../../../shaders/lib/solver/cursor.wgsl?raw";
import ends from "../../../shaders/lib/solver/ends.wgsl?raw";
import energyGuard from "../../../shaders/lib/solver/energy-guard.wgsl?raw";
import factor from "../../../shaders/lib/solver/factor.wgsl?raw";
import lineSearch from "../../../shaders/lib/solver/line-search.wgsl?raw";
import linearSolve from "../../../shaders/lib/solver/linear-solve.wgsl?raw";
import links from "../../../shaders/lib/solver/links.wgsl?raw";
import precondition from "../../../shaders/lib/solver/precondition.wgsl?raw";
import rows from "../../../shaders/lib/solver/rows.wgsl?raw";
import lines from "../../../shaders/lib/solver/lines.wgsl?raw";
import loads from "../../../shaders/lib/solver/loads.wgsl?raw";
import water from "../../../shaders/lib/solver/water.wgsl?raw";
import solid from "../../../shaders/lib/solid.wgsl?raw";
import bending from "../../../shaders/lib/sheet/bending.wgsl?raw";
import membrane from "../../../shaders/lib/sheet/membrane.wgsl?raw";
import sheetPlasticity from "../../../shaders/lib/sheet/plasticity.wgsl?raw";
import sheet from "../../../shaders/lib/sheet/sheet.wgsl?raw";
import sway from "../../../shaders/lib/sheet/sway.wgsl?raw";
import targets from "../../../shaders/lib/targets.wgsl?raw";
import thin from "../../../shaders/lib/thin.wgsl?raw";
import workgroup from "../../../shaders/lib/workgroup.wgsl?raw";
import solve from "../../../shaders/solve.wgsl?raw";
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
    begin: join(...fem, motion, edits, sway, begin),
    detect: join(
      SHAPE_WGSL,
      law,
      planes,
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
    finish: join(law, motion, finish),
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
