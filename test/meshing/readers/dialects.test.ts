import { expect, test } from "vitest";
import type { Vec3 } from "../../../plugin/math/tuple";
import { readMeshFiles } from "../../../plugin/meshing/readers";
import { editText, write, type CellSize } from "./writers";

const bend = ([x, y, z]: Vec3): Vec3 => [x, y + 0.1 * x * x, z + 0.2 * y * y];
const recode = (text: string, from: number, to: number) =>
  text.replace(/CELL_TYPES.*\n[^]*/, (types) => types.replace(new RegExp(`^${from}$`, "gm"), String(to)));

test.each<[CellSize, number, number]>([
  [4, 10, 71],
  [10, 24, 71],
  [8, 12, 72],
  [27, 29, 72],
])("a VTK cell of %i nodes reads the same as type %i and as Lagrange type %i", (cellSize, plain, lagrange) => {
  for (const format of ["vtk", "vtk5"] as const) {
    const files = write({ format, cellSize, place: bend });
    const recoded = editText(files, (text) => recode(recode(recode(text, plain, lagrange), 5, 69), 9, 70));
    expect(readMeshFiles(recoded)).toEqual(readMeshFiles(files));
  }
});

test("a Lagrange hexahedron of VTK 8, whose last two edges change places, reads the same", () => {
  const files = write({ format: "vtk", cellSize: 27, place: bend });
  const old = editText(files, (text) => recode(text, 29, 72).replace(/^(27(?: \d+){18})( \d+)( \d+)/gm, "$1$3$2"));
  expect(old).not.toEqual(editText(files, (text) => recode(text, 29, 72)));
  expect(readMeshFiles(old)).toEqual(readMeshFiles(files));
});

test("a Lagrange cell of order 3 is refused by its order", () => {
  const files = editText(write({ format: "vtk", cellSize: 20 }), (text) => recode(text, 25, 71));
  expect(() => readMeshFiles(files)).toThrow(/Lagrange cell of type 71 with 20 nodes.*order 1 or 2/);
});

test("VTK's empty cells are passed over", () => {
  const files = write({ format: "vtk", cellSize: 4 });
  const padded = editText(files, (text) =>
    text.replace(/CELLS 14 (\d+)\n/, (_, size) => `CELLS 15 ${+size + 1}\n0\n`).replace("TYPES 14\n", "TYPES 15\n0\n"),
  );
  expect(padded).not.toEqual(files);
  expect(readMeshFiles(padded)).toEqual(readMeshFiles(files));
});

test.each([",", ", ", " ,\t"])("TetGen's numbers may be parted by %j, whatever the files are called", (comma) => {
  const files = write({ format: "tetgen", cellSize: 10, place: bend });
  const parted = editText(files, (text) => text.replaceAll(" ", comma).replaceAll("\n", `${comma}\n`));
  expect(readMeshFiles(parted.map(({ bytes }) => ({ bytes })))).toEqual(readMeshFiles(files));
});

test("TetGen's decimal commas are not taken for separators", () => {
  const files = editText(write({ format: "tetgen", cellSize: 10 }), (text) => text.replaceAll(".", ","));
  expect(() => readMeshFiles(files)).toThrow(/box.node, line 2: .*decimals with a point/);
});
