// The order in which a solid's free nodes are eliminated, and the pattern of the Cholesky factor that follows from it.
import { Arena, Ints, scratch, Span } from "../../memory";
import { Model } from "../../shared";

/**
 * A factor may take this many 3×3 products a node. Beyond that it is slower to make and to apply than conjugate
 * gradients are. A cube passes it at about 1,500 nodes, and a slender body much later.
 */
const MOST_WORK_PER_NODE = 12_000;
/** The search for an order takes time and memory that grow with the square of this. */
const MOST_NODES = 3000;

@unmanaged
export class Elimination {
  /** Of free nodes. Each has a column. */
  public count: i32;
  public nodes: Ints;
  /** For each node its column, or −1 if it is pinned. */
  public columns: Ints;
  /** Each column's blocks, from its diagonal down. The row after the diagonal is its parent in the elimination tree. */
  public starts: Ints;
  public rows: Ints;
  /** For each column, how many lie on the path from it to its root. A load on its node reaches only those. */
  public depths: Ints;
  private paths: Span<Ints | null>;
  private arena: Arena;

  /** By minimum degree. Returns nothing where the factor would be too large. */
  public static find(arena: Arena, model: Model, groups: Ints): Elimination | null {
    const size = model.nodeCount;
    if (size > MOST_NODES) return null;
    const graph = Graph.of(model, groups);
    const nodes = scratch.list<i32>();
    let work = 0;
    for (let node = graph.leastConnected(); node >= 0; node = graph.leastConnected()) {
      const degree = graph.eliminate(node);
      work += (degree * (degree + 1)) / 2;
      if (work > MOST_WORK_PER_NODE * size) return null;
      nodes.push(node);
    }
    const own = arena.make<Elimination>();
    own.arena = arena;
    own.count = nodes.length;
    own.nodes = arena.ints(own.count);
    own.columns = arena.ints(size);
    for (let node = 0; node < size; node++) own.columns[node] = -1;
    for (let column = 0; column < own.count; column++) {
      own.nodes[column] = nodes[column];
      own.columns[nodes[column]] = column;
    }
    own.listRows(graph);
    return own;
  }

  /** The columns from one to its root. */
  public pathOf(column: i32): Ints {
    const known = this.paths[column];
    if (known) return known;
    const path = this.arena.ints(this.depths[column]);
    path[0] = column;
    for (let place = 1; place < this.depths[column]; place++) path[place] = this.rows[this.starts[path[place - 1]] + 1];
    this.paths[column] = path;
    return path;
  }

  /** The index of a block that the pattern has. */
  public blockAt(row: i32, column: i32): i32 {
    let low = this.starts[column];
    for (let high = this.starts[column + 1] - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (this.rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private listRows(graph: Graph): void {
    const count = this.count;
    this.starts = this.arena.ints(count + 1);
    for (let column = 0; column < count; column++)
      this.starts[column + 1] = this.starts[column] + 1 + graph.degreeOf(this.nodes[column]);
    this.rows = this.arena.ints(this.starts[count]);
    this.depths = this.arena.ints(count);
    this.paths = this.arena.span<Ints | null>(count);
    for (let column = count - 1; column >= 0; column--) {
      let block = this.starts[column];
      this.rows[block++] = column;
      for (let row = column + 1; block < this.starts[column + 1]; row++)
        if (graph.joins(this.nodes[column], this.nodes[row])) this.rows[block++] = row;
      const hasParent = block > this.starts[column] + 1;
      this.depths[column] = 1 + (hasParent ? this.depths[this.rows[this.starts[column] + 1]] : 0);
    }
  }
}

/** Which nodes meet, as a bit for each pair. A node that is eliminated keeps the neighbours that it then had. */
@unmanaged
class Graph {
  private size: i32;
  private words: i32;
  private bits: Span<u64>;
  /** Of the nodes that are left, and the largest integer for the others. */
  private degrees: Ints;

  public static of(model: Model, groups: Ints): Graph {
    const graph = scratch.make<Graph>();
    graph.size = model.nodeCount;
    graph.words = (graph.size + 63) >> 6;
    graph.bits = scratch.span<u64>(graph.size * graph.words);
    graph.degrees = scratch.ints(graph.size);
    for (let node = 0; node < graph.size; node++) {
      const row = graph.rowOf(node);
      for (let entry = model.mass.starts[node]; entry < model.mass.starts[node + 1]; entry++) {
        const other = model.mass.items[entry];
        if (other !== node && groups[other] === 0) row[other >> 6] |= bitOf(other);
      }
      graph.degrees[node] = groups[node] === 0 ? graph.degreeOf(node) : i32.MAX_VALUE;
    }
    return graph;
  }

  public joins(node: i32, other: i32): bool {
    return (this.rowOf(node)[other >> 6] & bitOf(other)) !== 0;
  }

  public degreeOf(node: i32): i32 {
    let degree = 0;
    for (let word = 0, row = this.rowOf(node); word < this.words; word++) degree += i32(popcnt(row[word]));
    return degree;
  }

  /** Or −1, when none is left. */
  public leastConnected(): i32 {
    let best = -1;
    for (let node = 0, least = i32.MAX_VALUE; node < this.size; node++) {
      if (this.degrees[node] >= least) continue;
      least = this.degrees[node];
      best = node;
    }
    return best;
  }

  /** Joins all of a node's neighbours to each other, and returns how many they are. */
  public eliminate(node: i32): i32 {
    const own = this.rowOf(node);
    const degree = this.degrees[node];
    this.degrees[node] = i32.MAX_VALUE;
    for (let word = 0; word < this.words; word++) {
      for (let left = own[word]; left !== 0; left &= left - 1) {
        const other = 64 * word + i32(ctz(left));
        const row = this.rowOf(other);
        for (let at = 0; at < this.words; at++) row[at] |= own[at];
        row[word] &= ~bitOf(other);
        row[node >> 6] &= ~bitOf(node);
        this.degrees[other] = this.degreeOf(other);
      }
    }
    return degree;
  }

  private rowOf(node: i32): Span<u64> {
    return this.bits.from(node * this.words);
  }
}

function bitOf(node: i32): u64 {
  return u64(1) << u64(node & 63);
}
