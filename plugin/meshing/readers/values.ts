import { LIMITS } from "./limits";
import { quote, type Scanner } from "./scanner";

const BYTES = { int32: 4, int64: 8, float32: 4, float64: 8 } as const;
export type NumberType = keyof typeof BYTES;

/** Fortran writes its exponent with D, and drops the letter when the exponent has three digits. */
const NUMBER = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+)|([+-]\d{3}))?$/i;

/** Checked numbers, from text or from binary, so that each format is written once for both. */
export abstract class Values {
  public constructor(protected readonly scanner: Scanner) {}

  /** Any value, even NaN, for fields that the mesh does not depend on. */
  public abstract read(what: string, type?: NumberType): number;

  /** Moves from a heading to the values under it. */
  public abstract begin(): void;

  protected abstract readonly leastBytes: number;

  public skip(count: number, what: string, type?: NumberType): void {
    for (let index = 0; index < count; index++) this.read(what, type);
  }

  public integer(what: string, type: NumberType = "int32"): number {
    const value = this.read(what, type);
    if (!Number.isSafeInteger(value)) this.refuse(what, value, "a whole number");
    return value;
  }

  public coordinate(type: NumberType = "float64"): number {
    const value = this.read("a coordinate", type);
    if (!(Math.abs(value) <= LIMITS.coordinate)) {
      this.refuse("a coordinate", value, `a finite number within ±${LIMITS.coordinate.toExponential()}`);
    }
    return value;
  }

  /** How many `things` follow, each of at least `valuesEach` numbers. */
  public count(things: string, limit: number, valuesEach: number, type?: NumberType): number {
    const count = this.integer(`the number of ${things}`, type);
    if (count < 0) this.refuse(`the number of ${things}`, count, "zero or more");
    if (count > limit) {
      this.scanner.fail(
        `it declares ${count} ${things}, and the limit is ${limit}. Correct the count, or save a coarser mesh.`,
      );
    }
    if (count * valuesEach * this.leastBytes > this.scanner.remaining) {
      this.scanner.fail(
        `it declares ${count} ${things}, but only ${this.scanner.remaining} bytes follow. ` +
          "The file was cut short, or the count is wrong: save or copy it again.",
      );
    }
    return count;
  }

  protected show(value: number): string {
    return String(value);
  }

  private refuse(what: string, value: number, must: string): never {
    this.scanner.fail(`${what} is ${this.show(value)}, but it must be ${must}. Correct it, or save the file again.`);
  }
}

export class TextValues extends Values {
  /** A digit and a space. */
  protected readonly leastBytes = 2;
  private word = "";

  public read(what: string): number {
    this.word = this.scanner.word(what);
    const parts = NUMBER.exec(this.word);
    if (parts) return Number(`${parts[1]}e${parts[2] ?? parts[3] ?? 0}`);
    if (/^[+-]?(nan|inf)/i.test(this.word)) return NaN;
    const cure = /^[+-]?\d+,\d/.test(this.word)
      ? "Write decimals with a point, and part numbers with spaces."
      : "Check this line and the count above it, or save the file again.";
    return this.scanner.fail(`found ${quote(this.word)} where ${what} belongs. ${cure}`);
  }

  public begin(): void {
    // Reading a word steps over line ends by itself.
  }

  protected override show(): string {
    return quote(this.word);
  }
}

export class BinaryValues extends Values {
  protected readonly leastBytes = BYTES.int32;
  private readonly view: DataView;

  public constructor(
    scanner: Scanner,
    public isLittleEndian: boolean,
  ) {
    super(scanner);
    this.view = new DataView(scanner.bytes.buffer, scanner.bytes.byteOffset, scanner.bytes.length);
    scanner.isBinary = true;
  }

  public read(what: string, type: NumberType = "int32"): number {
    const { scanner, view, isLittleEndian } = this;
    if (scanner.remaining < BYTES[type]) scanner.failTruncated(what);
    const at = (scanner.mark = scanner.offset);
    scanner.offset += BYTES[type];
    if (type === "int32") return view.getInt32(at, isLittleEndian);
    if (type === "int64") return Number(view.getBigInt64(at, isLittleEndian));
    return type === "float32" ? view.getFloat32(at, isLittleEndian) : view.getFloat64(at, isLittleEndian);
  }

  public begin(): void {
    this.scanner.skipLine();
  }
}
