import { describe, expect, test } from "vitest";
import { SoftBodyError } from "../../../plugin/errors";
import { readMeshFiles, type MeshFile } from "../../../plugin/meshing/readers";
import { LIMITS } from "../../../plugin/meshing/readers/limits";
import type { Vec3 } from "../../../plugin/math/tuple";
import { fuzzReaders } from "./fuzz";
import { editText, FORMATS, textFile, write, type Format } from "./writers";

function refusal(files: MeshFile[]): string {
  try {
    readMeshFiles(files);
  } catch (error) {
    if (error instanceof SoftBodyError) return error.message;
    throw error;
  }
  return "It was read.";
}

describe.each(FORMATS)("%s", (format) => {
  const place = format.endsWith("binary") ? /^box\.\w+, byte \d+: / : /^box\.\w+, line \d+: /;

  test("cut short anywhere, it is refused with the place", () => {
    const files = write({ format, cellSize: 10, length: 1 });
    files.forEach(({ name, bytes }, index) => {
      const end = bytes.at(-1) === "\n".charCodeAt(0) ? bytes.length - 1 : bytes.length;
      for (let length = 0; length < end; length++) {
        const cut = files.map((file, other) => (other === index ? { name, bytes: bytes.subarray(0, length) } : file));
        // The markers that end a .node file's lines are optional.
        if (name === "box.node" && length >= end - 4) continue;
        expect(refusal(cut), `${name} cut at ${length}`).toMatch(/^box\.\w+, (line|byte) \d+: /);
      }
    });
  });

  test.each([NaN, Infinity, 1e200])("a coordinate of %f is refused with its place", (value) => {
    const message = refusal(
      write({ format, cellSize: 4, place: (point) => [point[0], point[1] ? value : 0, point[2]] }),
    );
    expect(message).toMatch(place);
    expect(message).toMatch(/a coordinate is .*must be a finite number/);
  });

  test("a flat element is refused with its place", () => {
    const message = refusal(write({ format, cellSize: 4, place: ([x, y]): Vec3 => [x, y, x + y] }));
    expect(message).toMatch(place);
    expect(message).toMatch(/flat/);
  });
});

test.each<[Format, string, string, RegExp]>([
  ["msh2", "3 4 2 5 1 2 3 4 5", "3 4 2 5 1 2 3 4 77", /uses node 77/],
  ["msh2", "3 4 2 5 1 2 3 4 5", "3 4 2 5 1 2 3 4 4", /one node twice/],
  ["msh2", "3 4 2 5 1 2 3 4 5", "3 4 2 5 1 2 3 4 4.5", /"4.5", but it must be a whole number/],
  ["msh2", "3 4 2 5 1 2 3 4 5", "3 6 2 5 1 2 3 4 5 6 7", /element type 6 cannot be used/],
  ["msh2", "4 4 2 5 1 2 6 3 5", "4 5 0 2 3 4 5 6 7 8 9", /tetrahedra and hexahedra are mixed/],
  ["msh2", "3 1 0 0", "2 1 0 0", /node 2 is listed twice/],
  ["msh2", "3 1 0 0", "3 1,5 0 0", /decimals with a point/],
  ["msh2", "13", "3000000000", /3000000000 nodes, and the limit is 2000000/],
  ["msh2", "13", "1000000", /1000000 nodes, but only \d+ bytes follow/],
  ["msh2", "13", "-1", /zero or more/],
  ["msh4", "4.1 0 8", "4.0 0 8", /format 4 cannot be read.*msh41/],
  ["msh4", "3 1 4 12", "3 1 99 12", /element type 99/],
  ["msh4", "3 1 4 12", "3 1 4 250001", /limit is 250000/],
  ["msh4", "2 14 1 14", "2 15 1 15", /declares 15 cells, but lists 14/],
  ["vtk", "4 1 2 3 4", "4 1 2 3 13", /uses node 13/],
  ["vtk", "10", "13", /cell type 13 cannot be used/],
  ["vtk", "10", "24", /has 4 nodes, not 10/],
  ["vtk", "POINTS 13 double", "POINTS 1e12 double", /limit/],
  ["vtk", "CELL_TYPES 14", "CELL_TYPES 13", /13 cell types for 14 cells/],
  ["vtk", "DATASET UNSTRUCTURED_GRID", "DATASET POLYDATA", /surface.*FromMeshAsync/],
  ["vtk", "DATASET UNSTRUCTURED_GRID", "DATASET STRUCTURED_POINTS", /Save it as an UNSTRUCTURED_GRID/],
  ["tetgen", "1 2 3 4 5 5", "1 0 3 4 5 5", /uses node 0/],
  ["tetgen", "3 1 0 0 0.5 0", "3 1 0", /line ends before a coordinate/],
  ["tetgen", "12 4 1", "12 3 1", /triangles.*FromMeshAsync/],
  ["tetgen", "12 4 1", "12 20 1", /20 nodes cannot be used/],
  ["tetgen", "13 3 1 1", "13 2 1 1", /2 coordinates/],
  ["tetgen", "13 3 1 1", "99999999 3 1 1", /limit/],
])("in %s, the line '%s' changed to '%s' is refused by its number", (format, from, to, cause) => {
  let place = "no such line";
  const files = write({ format, cellSize: 4 }).map((file) => {
    const lines = Buffer.from(file.bytes).toString().split("\n");
    const index = lines.indexOf(from);
    if (index < 0) return file;
    place = `${file.name}, line ${index + 1}: `;
    lines[index] = to;
    return textFile(file.name!, lines.join("\r\n"));
  });
  expect(refusal(files)).toContain(place);
  expect(refusal(files)).toMatch(cause);
});

test("a binary index out of range is refused by its offset", () => {
  const [file] = write({ format: "msh4-binary", cellSize: 4 });
  const offset = file.bytes.length - "\n$EndElements\n".length - 8;
  file.bytes[offset] = 200;
  expect(refusal([file])).toContain(`byte ${offset}: an element uses node 200`);
});

test("a surface alone is refused with the way to fill it", () => {
  const surface = editText(write({ format: "msh2", cellSize: 4 }), (text) =>
    text.replace(/\$Elements[^]*/, "$Elements\n1\n1 2 0 2 3 4\n$EndElements\n"),
  );
  expect(refusal(surface)).toMatch(/line \d+: it has no volume elements.*FromMeshAsync/);
});

test("quadratic cells in another format's node order are refused", () => {
  const [nodes] = write({ format: "tetgen", cellSize: 10 });
  const [, elements] = editText(write({ format: "tetgen", cellSize: 10 }), (text) =>
    text.replace(/ (\d+) (\d+) 5$/gm, " $2 $1 5"),
  );
  expect(refusal([nodes, elements])).toMatch(/box.ele, line \d+: .*order of its nodes/);
});

test("a wrong set of files is refused by name", () => {
  const [nodes, elements] = write({ format: "tetgen", cellSize: 4 });
  expect(refusal([])).toMatch(/No mesh file/);
  expect(refusal([nodes])).toMatch(/got box.node. Load the two together/);
  expect(refusal([elements])).toMatch(/got box.ele/);
  expect(refusal([nodes, elements, ...write({ format: "vtk", cellSize: 4 })])).toMatch(/box.vtk and box.ele each/);
  expect(refusal([textFile("a.obj", "v 0 0 0")])).toMatch(/begins with "v 0 0 0".*FromMeshAsync/);
  expect(refusal([textFile("a.msh", "<!doctype html>")])).toMatch(/a.msh, line 1: .*<!doctype/);
  expect(refusal([textFile("a.vtk", "<!doctype html>")])).toMatch(/a.vtk, line 1: .*<!doctype/);
  expect(refusal([textFile("", "")])).toMatch(/it is empty/);
  expect(refusal([{ bytes: new Uint8Array(LIMITS.bytes + 1) }])).toMatch(/limit/);
});

test("damaged files give a usable mesh or a named error", () => fuzzReaders(1500, 1));
