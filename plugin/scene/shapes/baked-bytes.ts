import { SoftBodyError } from "../../errors";

/** How one kind of number is stored. All are little-endian. */
export interface NumberFormat {
  readonly size: number;
  read(view: DataView, offset: number): number;
  write(view: DataView, offset: number, value: number): void;
}

export const UINT8: NumberFormat = {
  size: 1,
  read: (view, offset) => view.getUint8(offset),
  write: (view, offset, value) => view.setUint8(offset, value),
};
export const UINT16: NumberFormat = {
  size: 2,
  read: (view, offset) => view.getUint16(offset, true),
  write: (view, offset, value) => view.setUint16(offset, value, true),
};
export const UINT32: NumberFormat = {
  size: 4,
  read: (view, offset) => view.getUint32(offset, true),
  write: (view, offset, value) => view.setUint32(offset, value, true),
};
export const FLOAT32: NumberFormat = {
  size: 4,
  read: (view, offset) => view.getFloat32(offset, true),
  write: (view, offset, value) => view.setFloat32(offset, value, true),
};
export const FLOAT64: NumberFormat = {
  size: 8,
  read: (view, offset) => view.getFloat64(offset, true),
  write: (view, offset, value) => view.setFloat64(offset, value, true),
};

/** The narrowest format for indices into `count` items. */
function indexFormat(count: number): NumberFormat {
  return [UINT8, UINT16].find(({ size }) => count <= 256 ** size) ?? UINT32;
}

export class BakedWriter {
  private readonly chunks: Uint8Array[] = [];

  public raw(bytes: Uint8Array): void {
    this.chunks.push(bytes);
  }

  public number(format: NumberFormat, value: number): void {
    this.numbers(format, [value]);
  }

  public list(format: NumberFormat, values: ArrayLike<number>): void {
    this.number(UINT32, values.length);
    this.numbers(format, values);
  }

  public indices(values: Uint32Array, itemCount: number): void {
    this.list(indexFormat(itemCount), values);
  }

  public text(value: string): void {
    this.list(UINT8, new TextEncoder().encode(value));
  }

  public finish(): Uint8Array<ArrayBuffer> {
    const bytes = new Uint8Array(this.chunks.reduce((sum, chunk) => sum + chunk.length, 0));
    let offset = 0;
    for (const chunk of this.chunks) {
      bytes.set(chunk, offset);
      offset += chunk.length;
    }
    return bytes;
  }

  private numbers(format: NumberFormat, values: ArrayLike<number>): void {
    const view = new DataView(new ArrayBuffer(format.size * values.length));
    for (let index = 0; index < values.length; index++) format.write(view, format.size * index, values[index]);
    this.raw(new Uint8Array(view.buffer));
  }
}

/** Reads what `BakedWriter` wrote. It allocates nothing that the bytes could not fill. */
export class BakedReader {
  private readonly view: DataView;

  public constructor(
    bytes: Uint8Array,
    private readonly label: string,
    public offset: number,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  public number(format: NumberFormat): number {
    this.checkRoom(format.size);
    const value = format.read(this.view, this.offset);
    this.check(Number.isFinite(value), "a number is not finite");
    this.offset += format.size;
    return value;
  }

  public list(format: NumberFormat): Float64Array {
    const count = this.number(UINT32);
    this.checkRoom(format.size * count);
    return new Float64Array(count).map(() => this.number(format));
  }

  public indices(itemCount: number): Uint32Array {
    const values = new Uint32Array(this.list(indexFormat(itemCount)));
    const isInRange = (value: number): boolean => value < itemCount;
    this.check(values.every(isInRange), "an index is out of range");
    return values;
  }

  public text(): string {
    return new TextDecoder("utf-8", { ignoreBOM: true }).decode(new Uint8Array(this.list(UINT8)));
  }

  public check(isSound: boolean, fault: string): void {
    if (!isSound) throw this.corruption(fault);
  }

  public corruption(fault: string): SoftBodyError {
    return new SoftBodyError(`${this.label} is corrupt near byte ${this.offset}: ${fault}. Bake the shape again.`);
  }

  public checkRoom(size: number): void {
    if (this.offset + size <= this.view.byteLength) return;
    throw new SoftBodyError(
      `${this.label} is truncated: it needs ${this.offset + size} bytes, and has ${this.view.byteLength}. ` +
        "Copy or bake it again.",
    );
  }
}

/** The CRC-32 of zip and PNG. */
export function crc32(bytes: Uint8Array): number {
  const polynomial = 0xedb88320;
  let remainder = ~0;
  for (const byte of bytes) {
    remainder ^= byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (polynomial & -(remainder & 1));
  }
  return ~remainder >>> 0;
}
