/** Turns a file's volume cells into T10 or Q27 elements over shared nodes. */
import type { ElementMesh } from "../../fem/elements/element";
import { addScaled, midpoint, pointAt, subtract, type Vec3 } from "../../math/tuple";
import type { Topology } from "./cell-types";
import type { Cell, RawMesh } from "./raw-mesh";

const MISSING = -1;

export interface RaisedMesh extends ElementMesh {
  /** The cell that each element came from. */
  readonly cells: readonly Cell[];
  /** The node that one of the file's became, unless no element uses it. */
  nodeOf(rawNode: number): number | undefined;
  /** The node amid the corners of an edge, a face or a cell, which are given as the file's nodes. */
  nodeBetween(rawCorners: number[]): number | undefined;
}

export function spanKey(corners: number[]): string {
  return corners.sort((a, b) => a - b).join();
}

/** The nodes that the file has keep their order, and the new ones follow them. */
export function raiseCells(raw: RawMesh, topology: Topology): RaisedMesh {
  const cells = distinctVolumeCells(raw);
  const elements = cells.map(({ type, nodes }) => {
    const element = new Array<number>(topology.element.nodeCount).fill(MISSING);
    type.volume?.locals.forEach((local, index) => (element[local] = nodes[index]));
    return element;
  });
  const keyOf = (element: number[], local: number): string =>
    spanKey(topology.spans[local].map((corner) => element[corner]));

  const nodesByKey = new Map<string, number>();
  const keysByNode = new Map<number, string>();
  elements.forEach((element, index) => {
    element.forEach((node, local) => {
      if (node === MISSING) return;
      const key = keyOf(element, local);
      if ((keysByNode.get(node) ?? key) !== key) {
        raw.scanner.fail(
          "this element has a node that also stands on another corner, edge or face. " +
            "Check the order of its nodes, or mesh the shape again with no hanging nodes.",
          cells[index].offset,
        );
      }
      keysByNode.set(node, key);
      nodesByKey.set(key, node);
    });
  });

  const positions = raw.positions.slice();
  const edgesFirst = [...topology.spans.keys()].sort((a, b) => topology.spans[a].length - topology.spans[b].length);
  for (const element of elements) {
    for (const local of edgesFirst) {
      if (element[local] !== MISSING) continue;
      const key = keyOf(element, local);
      element[local] = nodesByKey.get(key) ?? positions.push(...placeNode(topology, positions, element, local)) / 3 - 1;
      nodesByKey.set(key, element[local]);
    }
  }

  const connectivity = Uint32Array.from(elements.flat());
  const numbers = new Int32Array(positions.length / 3).fill(MISSING);
  for (const node of connectivity) numbers[node] = 0;
  let count = 0;
  numbers.forEach((number, node) => (numbers[node] = number === MISSING ? MISSING : count++));
  const nodeOf = (node: number | undefined): number | undefined =>
    node === undefined || numbers[node] === MISSING ? undefined : numbers[node];
  return {
    element: topology.element,
    positions: Float64Array.from(positions.filter((_, index) => numbers[Math.floor(index / 3)] !== MISSING)),
    connectivity: connectivity.map((node) => numbers[node]),
    cells,
    nodeOf,
    nodeBetween: (corners) => nodeOf(nodesByKey.get(spanKey(corners))),
  };
}

/** Where a node lies when its element is straight. */
export function straightPlace(
  { spans }: Topology,
  positions: ArrayLike<number>,
  element: ArrayLike<number>,
  local: number,
): Vec3 {
  const span = spans[local];
  return span.reduce<Vec3>(
    (sum, corner) => addScaled(sum, pointAt(positions, element[corner]), 1 / span.length),
    [0, 0, 0],
  );
}

/** A new face or centre node follows the bulge of the edges around it, which keeps a 20-node hexahedron's shape. */
function placeNode(topology: Topology, positions: number[], element: number[], local: number): Vec3 {
  const span = topology.spans[local];
  let place = straightPlace(topology, positions, element, local);
  if (span.length === 2) return place;
  topology.spans.forEach((ends, middle) => {
    if (ends.length !== 2 || !ends.every((end) => span.includes(end))) return;
    const straight = midpoint(pointAt(positions, element[ends[0]]), pointAt(positions, element[ends[1]]));
    place = addScaled(place, subtract(pointAt(positions, element[middle]), straight), 2 / span.length);
  });
  return place;
}

/** Gmsh 2.2 writes a cell once for each physical group that it is in. */
function distinctVolumeCells({ cells, scanner }: RawMesh): Cell[] {
  const seen = new Set<string>();
  return cells.filter(({ type, nodes, offset }) => {
    if (!type.volume) return false;
    if (new Set(nodes).size < nodes.length) {
      scanner.fail("this element uses one node twice, so it is collapsed. Mesh the shape again.", offset);
    }
    const key = spanKey(nodes.slice(0, type.cornerCount));
    return !seen.has(key) && Boolean(seen.add(key));
  });
}
