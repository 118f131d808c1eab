/** Far more than a game can step, and little enough for a browser tab to read. docs/mesh-files.md lists them. */
export const LIMITS = {
  bytes: 256 * 2 ** 20,
  nodes: 2_000_000,
  /** Cells of any dimension. Also the limit on blocks, entities and names. */
  cells: 1_000_000,
  elements: 250_000,
  /** Nodes, summed over all groups. */
  groupMembers: 20_000_000,
  /** Its cube must stay far inside the range of f64. */
  coordinate: 1e15,
} as const;
