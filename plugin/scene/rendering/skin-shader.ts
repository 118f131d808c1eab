import type { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer";
import { ComputeShader } from "@babylonjs/core/Compute/computeShader";
import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine";
import "@babylonjs/core/Engines/WebGPU/Extensions/engine.computeShader";
import matrix from "../../../shaders/lib/matrix.wgsl?raw";
import skin from "../../../shaders/skin.wgsl?raw";
import { SoftBodyError } from "../../errors";
import { Dispatch, Job, Vertex } from "./layout";

const BINDINGS = {
  jobs: { group: 0, binding: 0 },
  rest: { group: 0, binding: 1 },
  nodes: { group: 0, binding: 2 },
  output: { group: 0, binding: 3 },
};
type Binding = keyof typeof BINDINGS;

/** `shaders/skin.wgsl` on one device. It starts to compile when it is made. */
export class SkinShader {
  private readonly shader: ComputeShader;
  private readonly bound: Partial<Record<Binding, StorageBuffer>> = {};
  private errors?: string;

  public constructor(engine: AbstractEngine) {
    const constants = Object.entries({ VERTEX: Vertex, JOB: Job, DISPATCH: Dispatch }).flatMap(([group, values]) =>
      Object.entries(values).map(([name, value]) => `const ${group}_${name}: u32 = ${value};`),
    );
    const computeSource = [...constants, matrix, skin].join("\n");
    this.shader = new ComputeShader("soft body skin", engine, { computeSource }, { bindingsMapping: BINDINGS });
    this.shader.onError = (_, errors) => (this.errors = errors);
    this.shader.isReady();
  }

  public isReady(): boolean {
    return this.shader.isReady();
  }

  public throwIfFailed(): void {
    if (this.errors === undefined) return;
    throw new SoftBodyError(`The shader that deforms meshes did not compile. Use backend: "cpu". ${this.errors}`);
  }

  public bind(name: Binding, buffer: StorageBuffer | undefined): void {
    if (!buffer || this.bound[name] === buffer) return;
    this.bound[name] = buffer;
    this.shader.setStorageBuffer(name, buffer);
  }

  public dispatch(groups: number): void {
    this.shader.dispatch(groups, 1, 1);
  }
}
