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
  for (const [label, nodes] of raw.nodeGroups) addNodes([label], nodes.map(raised.nodeOf));

  let memberCount = 0;
  const partsByName = new Map<string, Set<number>[]>();
  for (const [labels, part] of parts) {
    memberCount += labels.length * part.size;
    for (const label of part.size > 0 ? labels : []) {
      const name = raw.groupNames.get(label) ?? label;
      const named = partsByName.get(name) ?? [];
      partsByName.set(name, named);
      named.push(part);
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
