import type { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer";
import type { Material } from "../fem/materials/material";
import type { BodyModel } from "./body-model";
import type { Key, NodeState, SoftStep, Step } from "./step";

/** Where the solve runs. It keeps the state of every key that it has seen, until that key is released. */
export interface Backend {
  readonly name: "gpu" | "cpu";
  /** Compute dispatches of the last step. */
  readonly dispatches: number;
  readonly gpuBytes: number;
  readonly kernelMs?: Readonly<Record<string, number>>;
  /** Starts compiling whatever a body needs. If it returns a promise, bodies must wait for that. */
  prepare(model: BodyModel, material: Material): Promise<void> | undefined;
  /** Makes a soft body or overwrites its state, and forgets its contacts. Throws if there is no room for it. */
  write(key: Key, model: BodyModel, state: NodeState): void;
  /** Applies a body's origin shift and its edits, forces apart, with no time passing. */
  edit(body: SoftStep): void;
  read(key: Key): NodeState | Promise<NodeState>;
  /** Fills in the step's results: at once, or else by the time that the promise resolves. */
  step(step: Step): Promise<void> | undefined;
  /** The positions of a body's nodes, wherever they live. */
  positionsOf(key: Key): { readonly host?: Float64Array; readonly device?: { buffer: StorageBuffer; offset: number } };
  release(key: Key): void;
  dispose(): void;
}
