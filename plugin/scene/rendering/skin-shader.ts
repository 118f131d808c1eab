import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import matrix from "../../../shaders/math/matrix.wgsl?raw";
import skin from "../../../shaders/skin.wgsl?raw";
import { Kernel } from "../../solver/gpu/kernel";
import { Dispatch, Job, Posed, Vertex } from "./layout";

const BINDINGS = ["jobs", "rest", "nodes", "output"] as const;

/** `shaders/skin.wgsl` on one device. */
export class SkinShader extends Kernel<(typeof BINDINGS)[number]> {
  public constructor(engine: WebGPUEngine) {
    const constants = Object.entries({ VERTEX: Vertex, POSED: Posed, JOB: Job, DISPATCH: Dispatch }).flatMap(
      ([group, values]) => Object.entries(values).map(([name, value]) => `const ${group}_${name}: u32 = ${value};`),
    );
    super(engine, "skin", [...constants, matrix, skin].join("\n"), BINDINGS);
  }
}
