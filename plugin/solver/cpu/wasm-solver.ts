import { SoftBodyError } from "../../errors";
import { TANGENT_SIZE, type MaterialModel } from "../../fem/materials/model";
import { Law } from "./records";

export type HostLaw = Pick<MaterialModel, "addStress" | "addTangent" | "thrown">;

/** What wasm/index.ts exports. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  inbox(bytes: number): number;
  reserve(bytes: number): void;
  run(bytes: number): void;
  recordMemory(handle: number): number;
  distanceTo(geometry: number, x: number, y: number, z: number, reach: number): number;
  normalAddress(): number;
  gradientAddress(): number;
}

const BYTES = Float64Array.BYTES_PER_ELEMENT;
/**
 * Whenever the memory grows, V8 collects all of the page's garbage, and a frame is dropped. It would grow in the worst
 * steps, which have the most contacts. So it begins with room for the heaps of a game. Tests make thousands, and lower it.
 */
export const firstRoom = { bytes: 2 ** 25 };
const [F, constants, stress, tangent] = [9, 4, 9, TANGENT_SIZE].map((length) => new Float64Array(length));

/** One instance of the WebAssembly, on whichever thread. All its memory goes with it. */
export class WasmSolver {
  public readonly exports: Exports;
  private view = new Float64Array();

  /** `laws` is by number, from `Law.custom` up, and may grow. */
  public constructor(module: WebAssembly.Module, laws: readonly HostLaw[]) {
    // A law that throws fails its own island's step, as a NaN does, and not the other islands'.
    const addStress = (law: number, at: number, constantsAt: number, out: number): number => {
      const own = laws[law - Law.custom];
      let energy = NaN;
      try {
        energy = own.addStress(this.read(F, at), this.read(constants, constantsAt), this.read(stress, out));
      } catch (error) {
        own.thrown = error;
        stress.fill(NaN);
      }
      this.doubles.set(stress, out / BYTES);
      return energy;
    };
    const addTangent = (law: number, at: number, constantsAt: number, out: number): void => {
      const own = laws[law - Law.custom];
      try {
        own.addTangent?.(this.read(F, at), this.read(constants, constantsAt), this.read(tangent, out));
      } catch (error) {
        own.thrown = error;
        tangent.fill(NaN);
      }
      this.doubles.set(tangent, out / BYTES);
    };
    const instance = new WebAssembly.Instance(module, { "host-law": { addStress, addTangent } });
    this.exports = instance.exports as unknown as Exports;
  }

  /** Call it on one that will take steps. */
  public makeRoom(): this {
    this.exports.reserve(firstRoom.bytes);
    return this;
  }

  /** Growing the memory empties every view of it. */
  private get doubles(): Float64Array {
    if (this.view.length === 0) this.view = new Float64Array(this.exports.memory.buffer);
    return this.view;
  }

  /** Carries out the commands in so many values of a message, and leaves the answers there. */
  public run(message: Float64Array, length: number): void {
    try {
      const first = (this.exports.inbox(BYTES * length) >>> 0) / BYTES;
      this.doubles.set(message.subarray(0, length), first);
      this.exports.run(BYTES * length);
      message.set(this.doubles.subarray(first, first + length));
    } catch (error) {
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      const cure = "If it has run out of memory, use fewer bodies or a lower resolution.";
      throw new SoftBodyError(`The CPU solver stopped (${error.message}). ${cure}`, { cause: error });
    }
  }

  /** The bytes of a body's `SolverMemory`. Only the solver knows their number, so no message has room for them. */
  public memoryOf(handle: number): Uint8Array<ArrayBuffer> {
    const address = this.exports.recordMemory(handle) >>> 0;
    const { buffer } = this.exports.memory;
    return new Uint8Array(buffer, address + BYTES, this.doubles[address / BYTES]).slice();
  }

  public read(out: Float64Array, address: number): Float64Array {
    const { doubles } = this;
    for (let index = 0; index < out.length; index++) out[index] = doubles[address / BYTES + index];
    return out;
  }
}
