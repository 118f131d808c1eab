/**
 * What a field of a record holds: a scalar; so many f64 values; an array of any length; another record; a list of
 * records, written `[RECORD]`; or a record that may be left out. All but vectors and embedded records take one f64.
 */
type FieldType =
  | "f64"
  | "i32"
  | "bool"
  | number
  | "doubles"
  | "floats"
  | "ints"
  | Layout
  | readonly [Layout]
  | { readonly optional: Layout };

export interface Layout {
  readonly NAME: string;
  /** In f64 values. */
  readonly SIZE: number;
  readonly FIELDS: Readonly<Record<string, FieldType>>;
}

/** Gives each field's offset in f64 values. The build gives the WebAssembly a class `name` with the same fields. */
export function record<Fields extends Layout["FIELDS"]>(
  name: string,
  fields: Fields,
): Layout & { readonly [Name in keyof Fields]: number } {
  let size = 0;
  const offsets = Object.entries(fields).map(([field, type]) => {
    const offset = size;
    size += typeof type === "number" ? type : typeof type === "object" && "SIZE" in type ? type.SIZE : 1;
    return [field, offset];
  });
  return { NAME: name, SIZE: size, FIELDS: fields, ...Object.fromEntries(offsets) };
}
