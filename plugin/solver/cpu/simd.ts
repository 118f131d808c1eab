/** The WebAssembly of `kernels/`, and the one memory that every CPU body shares with it. */
import base64 from "../../../kernels/index.ts?kernels";
import { obtain } from "../../collections";
import { SoftBodyError } from "../../errors";
import { RangeAllocator, type Range } from "../range-allocator";

type Kernel = (...parameters: number[]) => number;
type Exports = Record<
  | "addStiffness"
  | "multiplyMass"
  | "differentiateField"
  | "integrateStress"
  | "multiplySparse"
  | "setMaterial"
  | "findStresses"
  | "findTerms"
  | "applyMatrices"
  | "narrowField"
  | "surveyElements"
  | "orientNodes"
  | "sumProducts"
  | "widenField"
  | "addLinePoint"
  | "factorLines"
  | "solveLines"
  | "restrict"
  | "prolong"
  | "addBlocks"
  | "factorDense"
  | "solveDense"
  | "firstFreeByte",
  Kernel
>;

/** Memory is handed out in quads of four 32-bit words. */
export const LANES = 4;
export const DOUBLES_PER_QUAD = 2;
const BYTES_PER_QUAD = 16;
const BYTES_PER_PAGE = 65536;
const MOST_QUADS = 2 ** 31 / BYTES_PER_QUAD;

class Simd {
  public readonly kernels: Exports & { readonly memory: WebAssembly.Memory };
  /** The whole memory. Any allocation may replace it. */
  public floats: Float32Array;
  public doubles: Float64Array;
  private readonly allocator = new RangeAllocator(MOST_QUADS);
  private readonly stored = new WeakMap<object, Range>();
  private readonly copies = new WeakMap<object, Range>();
  private readonly orphans = new FinalizationRegistry<Range>((range) => this.free(range));
  private scratch: Range | undefined;

  public constructor() {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    this.kernels = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as Simd["kernels"];
    this.floats = new Float32Array(this.kernels.memory.buffer);
    this.doubles = new Float64Array(this.kernels.memory.buffer);
    this.allocate(Math.ceil(this.kernels.firstFreeByte() / BYTES_PER_QUAD));
  }

  /** Zeroed. */
  public allocate(quads: number): Range {
    const range = this.allocator.allocate(Math.max(quads, 1));
    if (!range) throw new SoftBodyError("The CPU backend's 2 GiB are used up. Use fewer bodies or a lower resolution.");
    const { memory } = this.kernels;
    const missing = BYTES_PER_QUAD * this.allocator.end - memory.buffer.byteLength;
    if (missing > 0) {
      memory.grow(Math.ceil(missing / BYTES_PER_PAGE));
      this.floats = new Float32Array(memory.buffer);
      this.doubles = new Float64Array(memory.buffer);
    }
    this.floats.fill(0, LANES * range.start, LANES * (range.start + range.length));
    return range;
  }

  public free(range: Range | undefined): void {
    this.allocator.free(range);
  }

  /** The address of an array's copy, which lasts as long as `key` does. Whole numbers stay whole. */
  public keep(key: object, create: () => Uint32Array | Float32Array | Float64Array): number {
    const range = obtain(this.stored, key, () => {
      const values = create();
      const made = this.allocate(Math.ceil(values.length / LANES));
      (values instanceof Uint32Array ? new Uint32Array(this.floats.buffer) : this.floats).set(
        values,
        LANES * made.start,
      );
      this.orphans.register(key, made);
      return made;
    });
    return addressOf(range.start);
  }

  /** The address of an exact copy, which lasts as long as the array does. */
  public copyOf(values: Float64Array | Uint32Array): number {
    let range = this.copies.get(values);
    if (!range) {
      this.copies.set(values, (range = this.allocate(Math.ceil(values.byteLength / BYTES_PER_QUAD))));
      const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
      new Uint8Array(this.floats.buffer).set(bytes, addressOf(range.start));
      this.orphans.register(values, range);
    }
    return addressOf(range.start);
  }

  /** As `borrow`, counted in `doubles`. */
  public borrowDoubles(count: number): number {
    return DOUBLES_PER_QUAD * this.borrow(Math.ceil(count / DOUBLES_PER_QUAD));
  }

  /** The first of so many quads, which the next caller may overwrite. */
  public borrow(quads: number): number {
    if (!this.scratch || this.scratch.length < quads) {
      this.free(this.scratch);
      this.scratch = this.allocate(quads);
    }
    return this.scratch.start;
  }
}

/** f64 values that live in the SIMD memory, zeroed at first. They must be disposed of. */
export class Doubles {
  public readonly address: number;
  private readonly range: Range;
  private view = new Float64Array();

  public constructor(private readonly length: number) {
    this.range = simd().allocate(Math.ceil(length / DOUBLES_PER_QUAD));
    this.address = addressOf(this.range.start);
  }

  /** They last until the memory next grows, which empties every view of it. */
  public get values(): Float64Array {
    if (this.view.length === 0)
      this.view = new Float64Array(simd().doubles.buffer as ArrayBuffer, this.address, this.length);
    return this.view;
  }

  /** Copies values in, and returns their address. */
  public take(values: Float64Array): number {
    this.values.set(values);
    return this.address;
  }

  public dispose(): void {
    simd().free(this.range);
  }
}

export function addressOf(quad: number): number {
  return BYTES_PER_QUAD * quad;
}

let instance: Simd | undefined;

export function simd(): Simd {
  return (instance ??= new Simd());
}
