/** Buffer layouts that are declared once, for both sides. Every buffer is an array of vec4f, and integers are floats. */
import type { Numbers } from "../../math/vec3";

/** `pair` is two vectors, and `mat3` is row by row on the host. */
type FieldType = "f32" | "u32" | "bool" | "vec3" | "vec4" | "pair" | "mat3";
type Fields = Readonly<Record<string, FieldType>>;
type Input<Type> = Type extends "f32" | "u32" ? number : Type extends "bool" ? boolean : Numbers;
type Output<Type> = Type extends "f32" | "u32" ? number : Type extends "bool" ? boolean : Float64Array;
export type BufferName = "rest" | "work" | "frame" | "report";

export const FLOATS = 4;
const WGSL_TYPES = {
  f32: "f32",
  u32: "u32",
  bool: "bool",
  vec3: "vec3f",
  vec4: "vec4f",
  pair: "mat2x3f",
  mat3: "mat3x3f",
};
/** How many vec4s each type fills. Four scalars share one. */
const WIDTHS = { f32: 0, u32: 0, bool: 0, vec3: 1, vec4: 1, pair: 2, mat3: 3 };
/** Stands in for infinity, which WGSL may not compute with. */
const HUGE = 1e30;

interface Slot {
  readonly name: string;
  readonly type: FieldType;
  /** In floats. */
  readonly offset: number;
}

/** Gives the shaders `NAME_SIZE`, `name_field(at)` and, in a buffer that they write, `set_name_field(at, value)`. */
export class RecordType<Own extends Fields> {
  /** In vec4s. */
  public readonly size: number = 0;
  private readonly slots: Slot[] = [];

  public constructor(
    private readonly name: string,
    private readonly buffer: BufferName,
    fields: Own,
  ) {
    let scalar = 0;
    for (const [field, type] of Object.entries(fields)) {
      if (WIDTHS[type] === 0 && scalar % FLOATS === 0) scalar = FLOATS * this.size++;
      this.slots.push({ name: field, type, offset: WIDTHS[type] === 0 ? scalar++ : FLOATS * this.size });
      this.size += WIDTHS[type];
    }
  }

  public get wgsl(): string {
    const { name, buffer } = this;
    const accessors = this.slots.flatMap(({ name: field, type, offset }) => {
      const cells = Array.from(
        { length: WIDTHS[type] || 1 },
        (_, cell) => `${buffer}[at + ${Math.floor(offset / FLOATS) + cell}]`,
      );
      const scalar = `${cells[0]}.${"xyzw"[offset % FLOATS]}`;
      const parts =
        WIDTHS[type] === 0 ? scalar : cells.map((cell) => (type === "vec4" ? cell : `${cell}.xyz`)).join(", ");
      const stores = cells.map((cell, column) => {
        if (WIDTHS[type] === 0) return `${scalar} = f32(value);`;
        return `${cell} = ${type === "vec4" ? "value" : `vec4f(value${type === "vec3" ? "" : `[${column}]`}, 0)`};`;
      });
      const getter = `fn ${name}_${field}(at: u32) -> ${WGSL_TYPES[type]} { return ${WGSL_TYPES[type]}(${parts}); }`;
      const setter = `fn set_${name}_${field}(at: u32, value: ${WGSL_TYPES[type]}) { ${stores.join(" ")} }`;
      return buffer === "work" || buffer === "report" ? [getter, setter] : [getter];
    });
    return [`const ${name.replace(/[A-Z]/g, "_$&").toUpperCase()}_SIZE = ${this.size}u;`, ...accessors].join("\n");
  }

  /** Fields that are left out stay as they are. */
  public write(data: Float32Array, at: number, values: { readonly [Name in keyof Own]?: Input<Own[Name]> }): void {
    for (const { name, type, offset } of this.slots) {
      const value = values[name] as number | boolean | Numbers | undefined;
      const start = FLOATS * at + offset;
      if (value === undefined) continue;
      if (typeof value !== "object") data[start] = Math.min(Math.max(Number(value), -HUGE), HUGE);
      else for (let index = 0; index < lengthOf(type); index++) data[start + placeOf(type, index)] = value[index];
    }
  }

  public read(data: Float32Array, at: number): { [Name in keyof Own]: Output<Own[Name]> } {
    const values: Record<string, unknown> = {};
    for (const { name, type, offset } of this.slots) {
      const start = FLOATS * at + offset;
      if (WIDTHS[type] === 0) values[name] = type === "bool" ? data[start] !== 0 : data[start];
      else values[name] = new Float64Array(lengthOf(type)).map((_, index) => data[start + placeOf(type, index)]);
    }
    return values as { [Name in keyof Own]: Output<Own[Name]> };
  }
}

function lengthOf(type: FieldType): number {
  return type === "vec4" ? FLOATS : 3 * WIDTHS[type];
}

function placeOf(type: FieldType, index: number): number {
  if (type === "vec4") return index;
  const [row, column] = [Math.floor(index / 3), index % 3];
  return type === "mat3" ? FLOATS * column + row : FLOATS * row + column;
}

/** A growing run of vec4s on the host. */
export class RecordWriter {
  public data = new Float32Array(256);
  /** In vec4s. */
  public length = 0;

  public get floats(): Float32Array {
    return this.data.subarray(0, FLOATS * this.length);
  }

  public clear(): void {
    this.floats.fill(0);
    this.length = 0;
  }

  /** Returns where the zeroed room begins. */
  public reserve(size: number): number {
    const at = this.length;
    if (FLOATS * (at + size) > this.data.length) {
      const old = this.floats;
      this.data = new Float32Array(2 * FLOATS * (at + size));
      this.data.set(old);
    }
    this.length += size;
    return at;
  }

  /** Appends one record for each item, and returns where the first is. */
  public push<Own extends Fields, Item>(
    type: RecordType<Own>,
    items: readonly Item[],
    describe: (item: Item, index: number) => Parameters<RecordType<Own>["write"]>[2],
  ): number {
    const at = this.reserve(type.size * items.length);
    items.forEach((item, index) => {
      const values = describe(item, index);
      type.write(this.data, at + type.size * index, values);
    });
    return at;
  }

  /** Appends numbers in rows of `width`, each row beginning a vec4. */
  public pushRows(values: Numbers, width: number): number {
    const stride = Math.ceil(width / FLOATS);
    const at = this.reserve((stride * values.length) / width);
    for (let index = 0; index < values.length; index++) {
      this.data[FLOATS * (at + stride * Math.floor(index / width)) + (index % width)] = values[index];
    }
    return at;
  }
}
