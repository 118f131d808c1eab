// Turns the constants and the records that a TypeScript module exports into AssemblyScript, so that each is declared once.

const ARRAYS = { doubles: "f64", floats: "f32", ints: "i32" };
const SCALARS = { f64: "f64", i32: "i32", bool: "bool" };

/** Whole numbers are indices and counts, unless they stand among measures. */
function constants(name, values) {
  const type = Object.values(values).every(Number.isInteger) ? "i32" : "f64";
  const members = Object.entries(values).map(([member, value]) => `export const ${member}: ${type} = ${value};`);
  return `export namespace ${name} {\n${members.join("\n")}\n}`;
}

function accessors(field, type, offset) {
  const place = `changetype<usize>(this) + ${8 * offset}`;
  const target = `${place} + <usize>load<i32>(${place})`;
  const getter = (name, result, value) => `@inline get ${name}(): ${result} { return ${value}; }`;
  const pointer = (result, address) => getter(field, result, `changetype<${result}>(${address})`);
  if (typeof type === "number") return [pointer("Span<f64>", place)];
  if (Array.isArray(type)) return [pointer(`${type[0].NAME}List`, place)];
  if (type.NAME) return [pointer(type.NAME, place)];
  if (type.optional) return [pointer(`${type.optional.NAME} | null`, `load<i32>(${place}) ? ${target} : 0`)];
  if (type in ARRAYS)
    return [pointer(`Span<${ARRAYS[type]}>`, target), getter(`${field}Length`, "i32", `load<i32>(${place}, 4)`)];
  const scalar = SCALARS[type];
  return [
    getter(field, scalar, `load<${scalar}>(${place})`),
    `@inline set ${field}(value: ${scalar}) { store<${scalar}>(${place}, value); }`,
  ];
}

function record(layout) {
  const { NAME, SIZE, FIELDS } = layout;
  const members = Object.entries(FIELDS).flatMap(([field, type]) => accessors(field, type, layout[field]));
  return `@unmanaged export class ${NAME} {\nstatic readonly SIZE: i32 = ${SIZE};\n${members.join("\n")}\n}
@unmanaged export class ${NAME}List {
  @inline get length(): i32 { return load<i32>(changetype<usize>(this), 4); }
  @inline @operator("[]") at(index: i32): ${NAME} {
    return changetype<${NAME}>(changetype<usize>(this) + <usize>(load<i32>(changetype<usize>(this)) + ${8 * SIZE} * index));
  }
}`;
}

export function sharedSource(exports) {
  const parts = Object.entries(exports).map(([name, value]) => {
    if (typeof value === "number")
      return `export const ${name}: ${Number.isInteger(value) ? "i32" : "f64"} = ${value};`;
    return value.FIELDS ? record(value) : constants(name, value);
  });
  return ['import { Span } from "./memory";', ...parts].join("\n");
}
