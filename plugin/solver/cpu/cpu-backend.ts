import type { Backend, NodePositions, SolverMemory } from "../backend";
import type { BodyModel } from "../body-model";
import type { Key, NodeState, SoftStep, Step } from "../step";
import { Codec } from "./codec";
import { Message } from "./message";
import { readState } from "./read-report";
import { memoryFormat, solverModule } from "./solver-module";
import { WasmSolver } from "./wasm-solver";

/** The WebAssembly solver, on the calling thread. */
export class CpuBackend implements Backend {
  public readonly name = "cpu";
  public readonly reportsLate = false;
  public readonly dispatches = 0;
  public readonly gpuBytes = 0;
  private readonly codec = new Codec();
  private readonly message = new Message();
  private solver: WasmSolver | undefined = new WasmSolver(solverModule(), this.codec.laws).makeRoom();

  public prepare(): undefined {
    return undefined;
  }

  public write(key: Key, model: BodyModel, state: NodeState): void {
    this.codec.write(this.begin(), key, model, state);
    this.run();
  }

  public edit(body: SoftStep): void {
    const at = this.codec.edit(this.begin(), body);
    this.codec.readNodes(this.run(), at, body.key);
  }

  public read(key: Key): NodeState {
    const at = this.codec.askForState(this.begin(), key);
    return readState(this.run(), at);
  }

  public readMemory(key: Key): SolverMemory {
    return { format: memoryFormat(), bytes: (this.solver as WasmSolver).memoryOf(this.codec.softOf(key).handle) };
  }

  public writeMemory(key: Key, memory: SolverMemory): void {
    this.codec.writeMemory(this.begin(), key, memory);
    this.run();
  }

  public writeMultiplier(key: Key, force: number): void {
    this.codec.writeMultiplier(this.begin(), key, force);
    this.run();
  }

  public step(step: Step): undefined {
    const at = this.codec.step(this.begin(), step);
    this.codec.readReport(this.run(), at, step);
  }

  public positionsOf(key: Key): NodePositions {
    return this.codec.softOf(key);
  }

  public release(key: Key): void {
    this.codec.release(key);
  }

  public dispose(): void {
    this.codec.clear();
    this.solver = undefined;
  }

  private begin(): Message {
    this.codec.handles.flush(this.message.clear());
    return this.message;
  }

  private run(): Message {
    const { message } = this;
    this.solver?.run(message.doubles, message.length);
    return message;
  }
}
