import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RestModel } from "../../../plugin/fem/rest-model";
import { readMeshFiles } from "../../../plugin/meshing/readers";
import type { Vec3 } from "../../../plugin/math/tuple";
import { leastJacobian, pointsOf, volumeOf } from "../measures";
import { canWrite, CELL_SIZES, editText, FORMATS, TEXT_FORMATS, textFile, write, type Sample } from "./writers";

const SAMPLES = FORMATS.flatMap((format) => CELL_SIZES.map((cellSize) => ({ format, cellSize }))).filter(canWrite);

/** A quadratic map, which quadratic elements hold exactly. It keeps volume. */
function bend([x, y, z]: Vec3): Vec3 {
  return [x, y + 0.1 * x * x, z + 0.2 * y * y];
}

function pointSet(points: Vec3[]): string[] {
  return points.map((point) => point.map((value) => Math.round(value * 1e9)).join()).sort();
}

function halfGrid(length: number): Vec3[] {
  return Array.from({ length: 9 * (2 * length + 1) }, (_, index) => [
    Math.floor(index / 9) / 2,
    (Math.floor(index / 3) % 3) / 2,
    (index % 3) / 2,
  ]);
}

test.each(SAMPLES)("$format with $cellSize-node cells gives the box's nodes, volume and groups", (sample) => {
  const place = sample.cellSize >= 10 ? bend : (point: Vec3) => point;
  const { mesh, groups } = readMeshFiles(write({ ...sample, place }));
  const points = pointsOf(mesh.positions);
  expect(mesh.element.name).toBe([4, 10].includes(sample.cellSize) ? "t10" : "q27");
  expect(pointSet(points)).toEqual(pointSet(halfGrid(2).map(place)));
  expect(new RestModel(mesh).volume).toBeCloseTo(2, 12);

  const all = Uint32Array.from(points.keys());
  const end = all.filter((node) => points[node][0] === 0);
  if (sample.format.startsWith("msh"))
    expect(Object.fromEntries(groups)).toEqual({ "fixed end": end, "volume 5": all });
  if (sample.format === "tetgen") expect(Object.fromEntries(groups)).toEqual({ "marker 3": end, "region 5": all });
});

test("any numbering, byte order, scale and mix of inverted cells gives the same solid", () => {
  const cases = fc.record({
    sample: fc.constantFrom(...SAMPLES),
    length: fc.integer({ min: 1, max: 3 }),
    firstTag: fc.constantFrom(0, 1, 2e9),
    tagStep: fc.constantFrom(1, 7, 1e5),
    isBigEndian: fc.boolean(),
    inversions: fc.nat(),
    scale: fc.constantFrom(1e-7, 1, -1, 1e4),
    shift: fc.constantFrom(0, -3, 1e4),
  });
  const property = fc.property(cases, ({ sample, inversions, scale, shift, ...options }) => {
    const place = ([x, y, z]: Vec3): Vec3 => [scale * (x + shift), scale * (y + x / 3), scale * z];
    const files = write({ ...sample, ...options, place, isInverted: (cell) => ((inversions >> cell) & 1) === 1 });
    const { mesh } = readMeshFiles(files.reverse().map(({ bytes }) => ({ bytes })));
    expect(mesh.positions.length).toBe(3 * halfGrid(options.length).length);
    expect(volumeOf(mesh) / Math.abs(scale) ** 3).toBeCloseTo(options.length, 9);
    expect(leastJacobian(mesh)).toBeGreaterThan(0);
  });
  fc.assert(property, { seed: 6, numRuns: 60 });
});

describe.each(TEXT_FORMATS)("%s reads the same", (format) => {
  const files = write({ format, cellSize: 10, place: bend });
  const decimals = /-?\d+\.\d{2,}/g;

  test.each(
    Object.entries<(text: string) => string | Uint8Array>({
      CRLF: (text) => text.replaceAll("\n", "\r\n"),
      "CR alone": (text) => text.replaceAll("\n", "\r"),
      "no last line end": (text) => text.trimEnd(),
      "a byte-order mark": (text) => `\ufeff${text}`,
      "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
      "big-endian UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
      "unmarked UTF-16": (text) => Buffer.from(text, "utf16le"),
      tabs: (text) => text.replace(/ (?!end")/g, "\t"),
      "blank lines and indents": (text) => `\n${text.replaceAll("\n", " \n\n \t\n  ")}`,
      comments: (text) => `# größe 1 2\n${text.replaceAll("\n", "# 3 4\n// 5 $Nodes\n")}`,
      "Fortran exponents": (text) => text.replace(decimals, (word) => Number(word).toExponential().replace("e", "D")),
      "exponents with no letter": (text) => text.replace(decimals, (word) => `${word}+000`),
    }),
  )("with %s", (_, edit) => {
    expect(readMeshFiles(editText(files, edit))).toEqual(readMeshFiles(files));
  });

  test("with a wrong name, and beside other files", () => {
    const renamed = files.map(({ bytes }) => ({ name: "BOX.MSH", bytes }));
    expect(readMeshFiles([textFile("box.face", "1 0\n1 1 2 3\n"), ...renamed])).toEqual(readMeshFiles(files));
  });
});

test("TetGen headings that hold only a count are told by upper-case names", () => {
  const { mesh } = readMeshFiles([
    textFile("A.ELE", "1\n0 0 1 2 3"),
    textFile("A.NODE", "4\n0 0 0 0\n1 1 0 0\n2 0 2 0\n3 0 0 3"),
  ]);
  expect(volumeOf(mesh)).toBeCloseTo(1, 12);
});

describe("Gmsh", () => {
  const files = write({ format: "msh2", cellSize: 4 });

  test("a cell that is listed once for each of its groups is one element", () => {
    const { mesh, groups } = readMeshFiles(
      editText(files, (text) => text.replace("$Elements\n14\n", "$Elements\n15\n99 4 2 6 1 2 3 4 5\n")),
    );
    expect(volumeOf(mesh)).toBeCloseTo(2, 12);
    expect(groups.get("volume 6")).toHaveLength(10);
  });

  test("other sections are skipped", () => {
    const commented = editText(
      files,
      (text) => `$Comments\n$Nodes are below\n$EndComments\n${text}$NodeData\n1\n$EndNodeData\n`,
    );
    expect(readMeshFiles(commented)).toEqual(readMeshFiles(files));
  });
});

test.each([10, 20, 27] as const)("a folded %i-node cell is straightened, and far ones stay curved", (cellSize) => {
  const fold = (point: Vec3): Vec3 => (point.join() === "0.5,0,0" ? [0.5, 1.5, 1.5] : bend(point));
  const sample: Sample = { format: "vtk", cellSize, length: 4, place: fold };
  const { mesh } = readMeshFiles(write(sample));
  expect(() => new RestModel(mesh)).not.toThrow();
  expect(pointSet(pointsOf(mesh.positions))).toEqual(
    expect.arrayContaining(pointSet([[0.5, 0.05, 0], bend([3.5, 0, 0])])),
  );
});
