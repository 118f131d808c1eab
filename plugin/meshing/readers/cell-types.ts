/** A node is named by the corners that it lies between, which turns each format's order into plain data. */
import type { ElementType } from "../../fem/elements/element";
import { Q27 } from "../../fem/elements/q27";
import { T10 } from "../../fem/elements/t10";
import { add, distance, scale, type Vec3 } from "../../math/tuple";

/** How an element's nodes relate to its corners. All numbers are local nodes. */
export interface Topology {
  readonly element: ElementType;
  /** In the order that all the formats share. */
  readonly corners: readonly number[];
  /** The corners whose mean each node is, in a straight element. */
  readonly spans: readonly (readonly number[])[];
  /** The order that turns an element inside out. */
  readonly mirror: readonly number[];
}

export interface CellType {
  readonly dimension: number;
  readonly nodeCount: number;
  /** The corners come first. */
  readonly cornerCount: number;
  /** For a volume cell: the element that it becomes, and the local node that each of its nodes becomes. */
  readonly volume?: { readonly topology: Topology; readonly locals: readonly number[] };
}

const TETRAHEDRON_EDGES = "01 12 02 03 13 23";
const HEXAHEDRON_EDGES = "01 12 23 03 45 56 67 47 04 15 26 37";
const HEXAHEDRON_INSIDES = "0347 1256 0145 2367 0123 4567 01234567";
const GMSH_HEXAHEDRON_EDGES = "01 03 04 12 15 23 26 37 45 47 56 67";
const GMSH_HEXAHEDRON_INSIDES = "0123 0145 0347 1256 2367 4567 01234567";

function localAt(element: ElementType, place: Vec3): number {
  return element.nodes.findIndex((node) => distance(node, place) === 0);
}

function localBetween(element: ElementType, span: readonly number[]): number {
  return localAt(element, scale(span.map((corner) => element.nodes[corner]).reduce(add), 1 / span.length));
}

/** `between` has a word for each node after the corners, with a digit for each corner that it lies between. */
function parseSpans(corners: readonly number[], between: string): number[][] {
  const others = (between.match(/\d+/g) ?? []).map((word) => [...word].map((digit) => corners[Number(digit)]));
  return [...corners.map((corner) => [corner]), ...others];
}

function createTopology(element: ElementType, corners: readonly number[], between: string): Topology {
  const spans = parseSpans(corners, between).sort((a, b) => localBetween(element, a) - localBetween(element, b));
  return { element, corners, spans, mirror: element.nodes.map(([x, y, z]) => localAt(element, [y, x, z])) };
}

const TETRAHEDRON = createTopology(T10, [0, 1, 2, 3], TETRAHEDRON_EDGES);
const HEXAHEDRON = createTopology(Q27, [0, 2, 8, 6, 18, 20, 26, 24], `${HEXAHEDRON_EDGES} ${HEXAHEDRON_INSIDES}`);

function volumeCell(topology: Topology, between: string = "", corners: readonly number[] = topology.corners): CellType {
  const locals = parseSpans(corners, between).map((span) => localBetween(topology.element, span));
  return { dimension: 3, nodeCount: locals.length, cornerCount: corners.length, volume: { topology, locals } };
}

function lowerCell(dimension: number, cornerCount: number, nodeCount: number = cornerCount): CellType {
  return { dimension, cornerCount, nodeCount };
}

export const GMSH_CELLS: Readonly<Partial<Record<number, CellType>>> = {
  1: lowerCell(1, 2),
  2: lowerCell(2, 3),
  3: lowerCell(2, 4),
  4: volumeCell(TETRAHEDRON),
  5: volumeCell(HEXAHEDRON),
  8: lowerCell(1, 2, 3),
  9: lowerCell(2, 3, 6),
  10: lowerCell(2, 4, 9),
  11: volumeCell(TETRAHEDRON, "01 12 02 03 23 13"),
  12: volumeCell(HEXAHEDRON, `${GMSH_HEXAHEDRON_EDGES} ${GMSH_HEXAHEDRON_INSIDES}`),
  15: lowerCell(0, 1),
  16: lowerCell(2, 4, 8),
  17: volumeCell(HEXAHEDRON, GMSH_HEXAHEDRON_EDGES),
};

export const VTK_CELLS: Readonly<Partial<Record<number, CellType>>> = {
  1: lowerCell(0, 1),
  3: lowerCell(1, 2),
  5: lowerCell(2, 3),
  8: lowerCell(2, 4),
  9: lowerCell(2, 4),
  10: volumeCell(TETRAHEDRON),
  11: volumeCell(HEXAHEDRON, "", [0, 2, 6, 8, 18, 20, 24, 26]),
  12: volumeCell(HEXAHEDRON),
  21: lowerCell(1, 2, 3),
  22: lowerCell(2, 3, 6),
  23: lowerCell(2, 4, 8),
  24: volumeCell(TETRAHEDRON, TETRAHEDRON_EDGES),
  25: volumeCell(HEXAHEDRON, HEXAHEDRON_EDGES),
  28: lowerCell(2, 4, 9),
  29: volumeCell(HEXAHEDRON, `${HEXAHEDRON_EDGES} ${HEXAHEDRON_INSIDES}`),
  34: lowerCell(2, 3, 7),
};

/** VTK's Lagrange tetrahedron and hexahedron, by the number of nodes. Of 15, the last five are not used. */
export const VTK_LAGRANGE_CELLS: Readonly<Partial<Record<number, Partial<Record<number, CellType>>>>> = {
  71: { 4: VTK_CELLS[10], 10: VTK_CELLS[24], 15: VTK_CELLS[24] },
  72: { 8: VTK_CELLS[12], 27: VTK_CELLS[29] },
};

/** By the number of nodes. */
export const TETGEN_CELLS: Readonly<Partial<Record<number, CellType>>> = {
  4: volumeCell(TETRAHEDRON),
  10: volumeCell(TETRAHEDRON, "23 03 01 12 13 02"),
};

export const SUPPORTED_CELLS = "Mesh the shape with only tetrahedra or only hexahedra, of order 1 or 2.";
export const SURFACE_CURE =
  "Mesh the volume too (gmsh -3, with a Physical Volume if there are physical groups), " +
  "or load the surface as a Babylon mesh and fill it with SoftShape.FromMeshAsync.";
