import { boundaryTriangles } from "../surface";
import { LIMITS } from "./limits";
import type { RaisedMesh } from "./raise";
import type { Cell, RawMesh } from "./raw-mesh";

/** Each group's nodes in rising order, with those that raising added. A group that misses the volume is left out. */
export function collectGroups(raw: RawMesh, raised: RaisedMesh): Map<string, Uint32Array> {
  const parts = new Map<readonly string[], Set<number>>();
  const addNodes = (labels: readonly string[], nodes: readonly (number | undefined)[]): void => {
    const part = parts.get(labels) ?? new Set();
    parts.set(labels, part);
    for (const node of nodes) if (node !== undefined) part.add(node);
  };
  for (const cell of raw.cells) if (cell.groups.length > 0) addNodes(cell.groups, nodesOfCell(cell, raised));
  for (const [marker, nodes] of markedNodes(raw, raised)) addNodes([`marker ${marker}`], nodes);

  let memberCount = 0;
  const partsByName = new Map<string, Set<number>[]>();
  for (const [labels, part] of parts) {
    memberCount += labels.length * part.size;
    for (const label of part.size > 0 ? labels : []) {
      append(partsByName, raw.groupNames.get(label) ?? label, part);
    }
  }
  if (memberCount > LIMITS.groupMembers) {
    raw.scanner.fail(
      `its groups hold ${memberCount} nodes in all, and the limit is ${LIMITS.groupMembers}. Save fewer groups.`,
    );
  }
  return new Map(
    [...partsByName].map(([name, named]) => [
      name,
      Uint32Array.from(new Set(named.flatMap((part) => [...part]))).sort(),
    ]),
  );
}

function nodesOfCell({ type, nodes }: Cell, raised: RaisedMesh): (number | undefined)[] {
  const own = nodes.map(raised.nodeOf);
  if (type.volume) {
    const { topology, locals } = type.volume;
    if (locals.length === topology.spans.length) return own;
    return topology.spans.map((span) => raised.nodeBetween(span.map((corner) => nodes[locals.indexOf(corner)])));
  }
  const corners = nodes.slice(0, type.cornerCount);
  const edges = corners.map((corner, index) => [corner, corners[(index + 1) % corners.length]]);
  return [...own, ...[...edges, corners].map(raised.nodeBetween)];
}

/** A node that raising put on the surface takes the marker that both ends of its edge have. */
function markedNodes(raw: RawMesh, raised: RaisedMesh): Map<number, number[]> {
  const markers = new Map<number, number>();
  for (const [rawNode, marker] of raw.markers) {
    const node = raised.nodeOf(rawNode);
    if (node !== undefined) markers.set(node, marker);
  }
  const wasRaised = raised.cells[0].nodes.length < raised.element.nodeCount;
  const triangles = wasRaised && markers.size > 0 ? boundaryTriangles(raised) : [];
  for (let first = 0; first < triangles.length; first += 6) {
    const [a, b, c, ...middles] = triangles.slice(first, first + 6);
    [
      [a, b],
      [b, c],
      [c, a],
    ].forEach(([start, end], edge) => {
      const marker = markers.get(start);
      if (marker !== undefined && marker === markers.get(end)) markers.set(middles[edge], marker);
    });
  }

  const nodesByMarker = new Map<number, number[]>();
  for (const [node, marker] of markers) append(nodesByMarker, marker, node);
  return nodesByMarker;
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
