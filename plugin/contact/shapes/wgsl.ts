import distance from "../../../shaders/detect/shapes/distance.wgsl?raw";
import heightField from "../../../shaders/detect/shapes/height-field.wgsl?raw";
import primitive from "../../../shaders/detect/shapes/primitive.wgsl?raw";
import tree from "../../../shaders/detect/shapes/tree.wgsl?raw";
import { Grid, Info, Kind, Node, Size, Slot, Tolerance } from "./layout";

function declare(type: "u32" | "f32", groups: Record<string, Record<string, number>>): string[] {
  return Object.entries(groups).flatMap(([group, values]) =>
    Object.entries(values).map(([name, value]) => `const SHAPE_${group}_${name}: ${type} = ${value};`),
  );
}

function assemble(): string {
  return [
    ...declare("u32", { KIND: Kind, SLOT: Slot, INFO: Info, GRID: Grid, NODE: Node, SIZE: Size }),
    ...declare("f32", { TOLERANCE: Tolerance }),
    primitive,
    heightField,
    tree,
    distance,
  ].join("\n");
}

/** Defines `shapeDistance` and its kin. The includer declares `var<storage, read> rest: array<vec4f>`. */
export const SHAPE_WGSL: string = /* @__PURE__ */ assemble();
