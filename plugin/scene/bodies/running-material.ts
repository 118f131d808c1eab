import type { Material } from "../../fem/materials/material";
import type { Backend } from "../../solver/backend";
import type { BodyModel } from "../../solver/body-model";

/** The material that a body's backend is ready for. It lags behind the body's own while a shader compiles. */
export class RunningMaterial {
  private awaited: { model: Material["model"]; compiling: Promise<void> } | undefined;

  public constructor(public value: Material) {}

  /** Takes up another material, or returns the wait for its shader. */
  public change(backend: Backend, body: BodyModel, material: Material): Promise<void> | undefined {
    if (material.model !== this.value.model) {
      // One that was refused stays refused, and the body keeps its old material.
      if (this.awaited?.model === material.model) return this.awaited.compiling;
      const compiling = backend.prepare(body, material)?.then(() => (this.awaited = undefined));
      this.awaited = compiling && { model: material.model, compiling };
      if (compiling) return compiling;
    }
    this.value = material;
    return undefined;
  }
}
