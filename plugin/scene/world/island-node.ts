/** A soft or a dynamic body in a union–find forest, whose trees are the islands. */
export interface IslandNode {
  parent: IslandNode;
  /** Of a root, its place among the step's islands, or −1 until it has one. */
  island: number;
}

export function rootOf(node: IslandNode): IslandNode {
  let { parent } = node;
  while (parent.parent !== parent) parent = parent.parent;
  return (node.parent = parent);
}

export function unite(node: IslandNode, other: IslandNode): void {
  rootOf(other).parent = rootOf(node);
}
