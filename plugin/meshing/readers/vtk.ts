/** Legacy VTK unstructured grids up to version 5.1, text and binary. The data after the cells is not read. */
import { distance, midpoint, pointAt, type Vec3 } from "../../math/tuple";
import { SUPPORTED_CELLS, SURFACE_CURE, VTK_CELLS, VTK_LAGRANGE_CELLS } from "./cell-types";
import { LIMITS } from "./limits";
import { NO_GROUPS, RawMesh } from "./raw-mesh";
import { quote, type Scanner } from "./scanner";
import { BinaryValues, TextValues, type NumberType, type Values } from "./values";

export const VTK_SIGNATURE = /^#\s*vtk\s+DataFile/i;

const NUMBER_TYPES = new Map<string, NumberType>([
  ["float", "float32"],
  ["double", "float64"],
  ["int", "int32"],
  ["vtktypeint32", "int32"],
  ["long", "int64"],
  ["vtktypeint64", "int64"],
]);
/** Cells with no volume that are passed over: the empty one, and points, lines and faces of any length or order. */
const FREE_CELLS = [0, 2, 4, 6, 7, 30, 35, 36, 68, 69, 70, 75, 76, 77];
/** A Q27's nodes and their count, for each cell. */
const MOST_INDICES = 28 * LIMITS.cells;

interface ListedCell {
  readonly nodes: number[];
  readonly offset: number;
}

export function readVtk(scanner: Scanner): RawMesh {
  const mesh = new RawMesh(scanner);
  const text = new TextValues(scanner);
  const values = readHeading(scanner) === "binary" ? new BinaryValues(scanner, false) : text;

  enterSection(scanner, "POINTS");
  const pointCount = text.count("nodes", LIMITS.nodes, 3);
  const type = readNumberType(scanner);
  values.begin();
  for (let point = 0; point < pointCount; point++) {
    mesh.addTag(point);
    mesh.readPosition(values, type);
  }

  enterSection(scanner, "CELLS");
  const count = text.count("cells", LIMITS.cells, 1);
  const indexCount = text.count("indices", MOST_INDICES, 1);
  const readCells = peek(scanner) === "offsets" ? readOffsetCells : readCountedCells;
  const cells = readCells(mesh, values, count, indexCount);

  enterSection(scanner, "CELL_TYPES");
  const typeCount = text.integer("the number of cell types");
  if (typeCount !== cells.length) {
    scanner.fail(`it declares ${typeCount} cell types for ${cells.length} cells. Save the file again.`);
  }
  values.begin();
  for (const cell of cells) addCell(mesh, cell, values.integer("a cell type"));
  return mesh;
}

/** Returns the encoding. The title before it may be any line, even a blank one. */
function readHeading(scanner: Scanner): string {
  if (scanner.bytes[0] === "<".charCodeAt(0)) {
    scanner.fail(`it begins with ${quote(scanner.line())}, which is not legacy VTK. Save it as a legacy .vtk file.`);
  }
  let encoding: string;
  do {
    encoding = scanner.word("the lines ASCII or BINARY, and DATASET").toLowerCase();
    scanner.skipLine();
  } while (!["ascii", "binary"].includes(encoding) || peek(scanner) !== "dataset");
  scanner.expectWord("DATASET");
  const dataset = scanner.word("the kind of data set").toUpperCase();
  if (dataset === "POLYDATA") scanner.fail(`POLYDATA holds a surface and no volume elements. ${SURFACE_CURE}`);
  if (dataset !== "UNSTRUCTURED_GRID") {
    scanner.fail(`a data set of kind ${quote(dataset)} cannot be read. Save it as an UNSTRUCTURED_GRID.`);
  }
  return encoding;
}

function peek(scanner: Scanner): string {
  const { offset } = scanner;
  const word = scanner.hasMore() ? scanner.word("a section") : "";
  scanner.offset = offset;
  return word.toLowerCase();
}

function enterSection(scanner: Scanner, keyword: string): void {
  if (["field", "metadata"].includes(peek(scanner))) scanner.skipTo(keyword);
  scanner.expectWord(keyword);
}

function readNumberType(scanner: Scanner): NumberType {
  const word = scanner.word("a number type");
  const type = NUMBER_TYPES.get(word.toLowerCase());
  if (!type && scanner.isBinary) scanner.fail(`binary numbers of type ${quote(word)} cannot be read. Save as ASCII.`);
  if (!type && !/^[a-z]/i.test(word)) scanner.fail(`the number type is missing. End the heading with one: double.`);
  return type ?? "float64";
}

/** Before version 5, each cell begins with its number of nodes. */
function readCountedCells(mesh: RawMesh, values: Values, length: number): ListedCell[] {
  values.begin();
  return Array.from({ length }, () => {
    const size = values.count("nodes of a cell", LIMITS.nodes, 1);
    return { offset: mesh.scanner.mark, nodes: mesh.readNodes(values, size) };
  });
}

/** From version 5, one array says where each cell ends in another. */
function readOffsetCells(mesh: RawMesh, values: Values, length: number, indexCount: number): ListedCell[] {
  const { scanner } = mesh;
  const enterArray = (keyword: string): NumberType => {
    enterSection(scanner, keyword);
    const type = readNumberType(scanner);
    values.begin();
    return type;
  };

  const offsetType = enterArray("OFFSETS");
  let start = 0;
  const sizes = Array.from({ length }, (_, index) => {
    const end = values.integer("an offset", offsetType);
    if (end < start || end > (index === 0 ? 0 : indexCount)) {
      scanner.fail(`an offset is ${end}, but they must rise from 0 to ${indexCount}. Save the file again.`);
    }
    const size = end - start;
    start = end;
    return size;
  });
  const indexType = enterArray("CONNECTIVITY");
  return sizes.slice(1).map((size) => ({ nodes: mesh.readNodes(values, size, indexType), offset: scanner.mark }));
}

function addCell(mesh: RawMesh, { nodes, offset }: ListedCell, code: number): void {
  const { scanner } = mesh;
  // A quadratic cell's type, cut after its first digit, would pass for a poly-vertex or a polygon.
  const mayBeCut =
    code === 2 || (code === 7 && Object.values(VTK_LAGRANGE_CELLS).some((types) => types?.[nodes.length]));
  if (mayBeCut && !scanner.isBinary && scanner.remaining === 0) scanner.failTruncated("the last cell type is whole");
  if (FREE_CELLS.includes(code)) return;
  if (code in VTK_LAGRANGE_CELLS) return addLagrangeCell(mesh, { nodes, offset }, code);
  const type = VTK_CELLS[code] ?? scanner.fail(`VTK cell type ${code} cannot be used. ${SUPPORTED_CELLS}`);
  if (nodes.length !== type.nodeCount) {
    scanner.fail(`a cell of type ${code} has ${nodes.length} nodes, not ${type.nodeCount}. Save the file again.`);
  }
  mesh.addCell(type, nodes, NO_GROUPS, offset);
}

function addLagrangeCell(mesh: RawMesh, { nodes, offset }: ListedCell, code: number): void {
  const type =
    VTK_LAGRANGE_CELLS[code]?.[nodes.length] ??
    mesh.scanner.fail(`a Lagrange cell of type ${code} with ${nodes.length} nodes cannot be used. ${SUPPORTED_CELLS}`);
  if (nodes.length === 27) orderLastEdges(mesh, nodes);
  mesh.addCell(type, nodes.slice(0, type.nodeCount), NO_GROUPS, offset);
}

/**
 * VTK 9 exchanged a Lagrange hexahedron's last two edges. Other programs write either order under any version number,
 * so each of the two nodes goes to the edge that it is nearer to.
 */
function orderLastEdges({ positions }: RawMesh, nodes: number[]): void {
  const at = (local: number): Vec3 => pointAt(positions, nodes[local]);
  const [first, second] = [midpoint(at(2), at(6)), midpoint(at(3), at(7))];
  if (distance(at(18), second) + distance(at(19), first) < distance(at(18), first) + distance(at(19), second))
    [nodes[18], nodes[19]] = [nodes[19], nodes[18]];
}
