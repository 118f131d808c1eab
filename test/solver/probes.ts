/** The host's side of wasm/index.ts. */
import type { ElementMesh } from "../../plugin/fem/elements/element";
import type { Material } from "../../plugin/fem/materials/material";
import { compileWasm } from "../../plugin/math/wasm-module";
import { BodyModel } from "../../plugin/solver/body-model";
import { Codec } from "../../plugin/solver/cpu/codec";
import { Message } from "../../plugin/solver/cpu/message";
import type { Layout } from "../../plugin/solver/cpu/record";
import { WasmSolver } from "../../plugin/solver/cpu/wasm-solver";
import base64 from "./wasm/index.ts?kernels";

type Probe = (...parameters: (number | boolean)[]) => number;

export class Probes {
  public readonly codec = new Codec();
  private readonly solver = new WasmSolver((module ??= compileWasm(base64)), this.codec.laws);
  public readonly call = this.solver.exports as unknown as Record<string, Probe>;

  public put(slot: number, values: ArrayLike<number>) {
    new Float64Array(this.solver.exports.memory.buffer, this.call.slot(slot)).set(values);
  }

  public take(slot: number, length: number) {
    return this.solver.read(new Float64Array(length), this.call.slot(slot));
  }

  /** The address of one record. */
  public record(layout: Layout, write: (message: Message, at: number) => void) {
    const message = new Message();
    const at = message.begin(0, 0, layout);
    write(message, at);
    const address = this.call.inbox(message.byteLength);
    new Float64Array(this.solver.exports.memory.buffer, address).set(message.doubles.subarray(0, message.length));
    return address + Float64Array.BYTES_PER_ELEMENT * at;
  }

  /** Returns the body's handle. */
  public body(
    model: BodyModel,
    material: Material,
    displacements: Float64Array,
    groups = new Uint32Array(model.nodeCount),
  ) {
    const message = new Message();
    this.codec.write(message, this, model, { displacements, velocities: displacements });
    this.codec.askForEnergy(message, this, material, model.pinning(groups));
    this.solver.run(message.doubles, message.length);
    return this.codec.softOf(this).handle;
  }
}

let module: WebAssembly.Module | undefined;
const shared = new Probes();

export const modelOf = (mesh: ElementMesh) => new BodyModel(mesh, 1);

interface Trial {
  readonly step?: Float64Array;
  readonly field?: Float64Array;
  readonly h?: number;
  readonly inertia?: number;
}

/** The energy and the forces after a step, the matrix times a field, and for a solid the same from f32. */
export function respond(model: BodyModel, material: Material, displacements: Float64Array, trial: Trial = {}) {
  const { length } = displacements;
  const handle = shared.body(model, material, displacements);
  shared.put(0, trial.step ?? new Float64Array(length));
  shared.put(1, trial.field ?? new Float64Array(length));
  const energy = shared.call.respond(handle, trial.h ?? Infinity, trial.inertia ?? 0);
  const quick = {
    forces: shared.take(4, length),
    energy: shared.take(4, length + 1)[length],
    product: shared.take(5, length),
  };
  return { energy, forces: shared.take(2, length), product: shared.take(3, length), quick };
}
