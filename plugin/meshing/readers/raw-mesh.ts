import { SUPPORTED_CELLS, type CellType, type Topology } from "./cell-types";
import { LIMITS } from "./limits";
import type { Scanner } from "./scanner";
import type { NumberType, Values } from "./values";

export interface Cell {
  readonly type: CellType;
  /** Indices into the raw mesh's nodes, in the file's order. */
  readonly nodes: readonly number[];
  readonly groups: readonly string[];
  /** Where the file has it, for errors. */
  readonly offset: number;
}

export const NO_GROUPS: readonly string[] = [];

/** Nodes and cells as a file lists them. Every reader fills one. */
export class RawMesh {
  public readonly positions: number[] = [];
  public readonly cells: Cell[] = [];
  /** The names that the file gives to some of the cells' groups. */
  public readonly groupNames = new Map<string, string>();
  /** TetGen's boundary marker, for each node that has one. */
  public readonly markers = new Map<number, number>();
  public topology: Topology | undefined;

  private readonly indices = new Map<number, number>();
  private readonly soleGroups = new Map<string, readonly string[]>();
  private elementCount = 0;

  /** `scanner` is on the file that holds the cells. */
  public constructor(public readonly scanner: Scanner) {}

  /** Gives the next index to the node that the file calls `tag`. Positions follow in the same order. */
  public addTag(tag: number, source: Scanner = this.scanner): number {
    const index = this.indices.size;
    if (this.indices.has(tag)) source.fail(`node ${tag} is listed twice. Give each node its own number.`);
    if (index === LIMITS.nodes) source.fail(`it passes the limit of ${LIMITS.nodes} nodes. Save a coarser mesh.`);
    this.indices.set(tag, index);
    return index;
  }

  public readPosition(values: Values, type?: NumberType): void {
    this.positions.push(values.coordinate(type), values.coordinate(type), values.coordinate(type));
  }

  public readNodes(values: Values, count: number, type?: NumberType): number[] {
    const nodes: number[] = [];
    while (nodes.length < count) {
      const tag = values.integer("a node of an element", type);
      nodes.push(this.indices.get(tag) ?? this.refuseTag(tag));
    }
    return nodes;
  }

  /** One list for all the cells of a group, so that its nodes are gathered once. */
  public soleGroup(name: string): readonly string[] {
    const groups = this.soleGroups.get(name) ?? [name];
    this.soleGroups.set(name, groups);
    return groups;
  }

  public addCell(type: CellType, nodes: readonly number[], groups: readonly string[], offset: number): void {
    if (this.cells.push({ type, nodes, groups, offset }) > LIMITS.cells) {
      this.scanner.fail(`it passes the limit of ${LIMITS.cells} cells. Save a coarser mesh.`, offset);
    }
    if (!type.volume) return;
    if ((this.topology ??= type.volume.topology) !== type.volume.topology) {
      this.scanner.fail(`tetrahedra and hexahedra are mixed. ${SUPPORTED_CELLS}`, offset);
    }
    if (++this.elementCount > LIMITS.elements) {
      this.scanner.fail(`it passes the limit of ${LIMITS.elements} volume elements. Save a coarser mesh.`, offset);
    }
  }

  private refuseTag(tag: number): never {
    this.scanner.fail(
      `an element uses node ${tag}, which is not among the ${this.indices.size} nodes listed. ` +
        "Check that nodes and elements come from the same mesh, and are numbered from the same start.",
    );
  }
}
