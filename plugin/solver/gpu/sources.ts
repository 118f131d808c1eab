/** Assembles each kernel's WGSL from the files in `shaders/`. */
import begin from "../../../shaders/begin.wgsl?raw";
import detect from "../../../shaders/detect.wgsl?raw";
import finish from "../../../shaders/finish.wgsl?raw";
import buffers from "../../../shaders/lib/buffers.wgsl?raw";
import candidates from "../../../shaders/lib/contact/candidates.wgsl?raw";
import faces from "../../../shaders/lib/contact/faces.wgsl?raw";
import law from "../../../shaders/lib/contact/law.wgsl?raw";
import planes from "../../../shaders/lib/contact/planes.wgsl?raw";
import edits from "../../../shaders/lib/edits.wgsl?raw";
import element from "../../../shaders/lib/element.wgsl?raw";
import guard from "../../../shaders/lib/materials/inversion-guard.wgsl?raw";
import strain from "../../../shaders/lib/materials/strain.wgsl?raw";
import matrix from "../../../shaders/lib/matrix.wgsl?raw";
import motion from "../../../shaders/lib/motion.wgsl?raw";
import coarse from "../../../shaders/lib/solver/coarse-matrices.wgsl?raw";
import cursor from "../../../shaders/lib/solver/cursor.wgsl?raw";
import factor from "../../../shaders/lib/solver/factor.wgsl?raw";
import lineSearch from "../../../shaders/lib/solver/line-search.wgsl?raw";
import linearSolve from "../../../shaders/lib/solver/linear-solve.wgsl?raw";
import links from "../../../shaders/lib/solver/links.wgsl?raw";
import precondition from "../../../shaders/lib/solver/precondition.wgsl?raw";
import rows from "../../../shaders/lib/solver/rows.wgsl?raw";
import workgroup from "../../../shaders/lib/workgroup.wgsl?raw";
import solve from "../../../shaders/solve.wgsl?raw";
import { ContactTuning } from "../../contact/settings";
import { SHAPE_WGSL } from "../../contact/shapes/wgsl";
import type { ElementType } from "../../fem/elements/element";
import { GUARD_VOLUME } from "../../fem/materials/inversion-guard";
import type { MaterialModel } from "../../fem/materials/model";
import { Tuning } from "../settings";
import { EditKind } from "../step";
import { RECORDS, Sizes } from "./layout";

export type KernelName = "begin" | "detect" | "solve" | "finish";
export type MaterialSource = MaterialModel["wgsl"];

export function kernelSources(
  elements: readonly ElementType[],
  materials: readonly MaterialSource[],
  threads: number,
): Record<KernelName, string> {
  const editKinds = Object.fromEntries(Object.entries(EditKind).map(([name, kind]) => [`EDIT_${name}`, kind]));
  const constants = Object.entries({
    ...Tuning,
    ...ContactTuning,
    ...Sizes,
    ...editKinds,
    GUARD_VOLUME,
    THREADS: threads,
  });
  const common = [
    ...constants.map(([name, value]) => `const ${name} = ${value};`),
    ...RECORDS.map(({ wgsl }) => wgsl),
    buffers,
    matrix,
    workgroup,
  ];
  const fem = [
    strain,
    guard,
    ...materials.map(({ source }) => source),
    ...materialSwitches(materials),
    ...elements.map(unroll),
    ...elementSwitches(elements),
  ];
  const join = (...parts: string[]): string => [...common, ...parts].join("\n");
  return {
    begin: join(...fem, motion, edits, begin),
    detect: join(SHAPE_WGSL, law, planes, faces, candidates, detect),
    solve: join(...fem, law, cursor, links, rows, factor, coarse, precondition, linearSolve, lineSearch, solve),
    finish: join(law, motion, finish),
  };
}

/** Repeats each line that has `$n` for every node, so that an element's nodes stay in registers on any compiler. */
function unroll({ name, nodeCount, forceRule }: ElementType): string {
  return element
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

function elementSwitches(elements: readonly ElementType[]): string[] {
  const calls = (call: string, more: string = ""): string[] =>
    elements.map(({ name }) => `${call}_${name}(body, element${more})`);
  const type = "body_elementType(body)";
  return [
    choose("surveyElement(body: u32, element: u32) -> vec3f", type, calls("return surveyElement")),
    choose("elementForces(body: u32, element: u32)", type, calls("elementForces")),
    choose("elementProduct(body: u32, element: u32, shift: f32)", type, calls("elementProduct", ", shift")),
    choose(
      "nodesPerElement(body: u32) -> u32",
      type,
      elements.map(({ nodeCount }) => `return ${nodeCount}`),
    ),
  ];
}
