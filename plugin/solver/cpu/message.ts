import type { Numbers } from "../../math/vec3";
import type { Layout } from "./record";
import { HEADER } from "./records";

const BYTES = Float64Array.BYTES_PER_ELEMENT;
/** In f64 values. A message that a large model has grown beyond this gives the room back. */
const KEPT_ROOM = 1 << 17;

/**
 * Commands for the WebAssembly solver, in one flat buffer. Places are counted in f64 values. A list's field holds the
 * bytes from itself to the first item and then the count, so a record can be copied anywhere.
 */
export class Message {
  /** Two views of the buffer. Making room may replace them. */
  public doubles!: Float64Array;
  public ints!: Int32Array;
  public length = 0;
  private header = 0;

  public constructor() {
    this.adopt(new ArrayBuffer(BYTES * 256));
  }

  public get byteLength(): number {
    return BYTES * this.length;
  }

  /** Takes the buffer back from a worker. */
  public adopt(buffer: ArrayBufferLike): void {
    this.doubles = new Float64Array(buffer);
    this.ints = new Int32Array(buffer);
  }

  public clear(): this {
    if (this.doubles.length > KEPT_ROOM + 4 * this.length) this.adopt(new ArrayBuffer(BYTES * KEPT_ROOM));
    else this.doubles.fill(0, 0, this.length);
    this.length = 0;
    return this;
  }

  /** Returns the place of the command's record, whose fields are zero. All that is added until the next is part of it. */
  public begin(command: number, handle: number, layout?: Layout): number {
    this.header = this.length;
    const at = this.reserve(HEADER.SIZE + (layout?.SIZE ?? 0));
    this.setInt(at + HEADER.command, command);
    this.setInt(at + HEADER.handle, handle);
    return at + HEADER.SIZE;
  }

  public setInt(at: number, value: number | boolean): void {
    this.ints[2 * at] = +value;
  }

  public intAt(at: number): number {
    return this.ints[2 * at];
  }

  public setVector(at: number, vector: Float64Array): void {
    const { doubles } = this;
    doubles[at] = vector[0];
    doubles[at + 1] = vector[1];
    doubles[at + 2] = vector[2];
  }

  public setValues(at: number, values: Numbers): void {
    this.doubles.set(values, at);
  }

  /** Fills `out`. */
  public getValues(out: Float64Array, at: number): Float64Array {
    const { doubles } = this;
    for (let index = 0; index < out.length; index++) out[index] = doubles[at + index];
    return out;
  }

  /** Makes room for a list of `count` items that take `size` each, and returns where it begins. */
  public addList(field: number, count: number, size: number): number {
    if (count === 0) return 0;
    const first = this.reserve(Math.ceil(count * size));
    this.ints[2 * field] = BYTES * (first - field);
    this.ints[2 * field + 1] = count;
    return first;
  }

  public addDoubles(field: number, values: Numbers): void {
    const first = this.addList(field, values.length, 1);
    this.doubles.set(values, first);
  }

  public addInts(field: number, values: Numbers): void {
    const first = this.addList(field, values.length, 1 / 2);
    this.ints.set(values, 2 * first);
  }

  public addFloats(field: number, values: Numbers): void {
    const first = this.addList(field, values.length, 1 / 2);
    new Float32Array(this.doubles.buffer).set(values, 2 * first);
  }

  /** Where a field's list begins. */
  public listAt(field: number): number {
    return field + this.ints[2 * field] / BYTES;
  }

  public copyOfDoubles(field: number): Float64Array {
    const first = this.listAt(field);
    return this.doubles.slice(first, first + this.ints[2 * field + 1]);
  }

  /** In whole pairs, which SIMD reads. */
  private reserve(size: number): number {
    const at = this.length;
    this.length += size + (size & 1);
    if (this.length > this.doubles.length) {
      const old = this.doubles;
      this.adopt(new ArrayBuffer(2 * BYTES * this.length));
      this.doubles.set(old);
    }
    this.setInt(this.header + HEADER.length, BYTES * (this.length - this.header));
    return at;
  }
}
