/** Which triangles meet at each vertex and edge. */
export class TriangleGraph {
  private readonly starts: Uint32Array;
  private readonly members: Uint32Array;

  public constructor(
    private readonly triangles: Uint32Array,
    vertexCount: number,
  ) {
    this.starts = new Uint32Array(vertexCount + 1);
    for (let corner = 0; corner < triangles.length; corner++) this.starts[triangles[corner] + 1]++;
    for (let vertex = 0; vertex < vertexCount; vertex++) this.starts[vertex + 1] += this.starts[vertex];
    const next = this.starts.slice();
    this.members = new Uint32Array(triangles.length);
    for (let corner = 0; corner < triangles.length; corner++) this.members[next[triangles[corner]]++] = corner / 3;
  }

  /** In rising order. */
  public atVertex(vertex: number): Uint32Array {
    return this.members.subarray(this.starts[vertex], this.starts[vertex + 1]);
  }

  /** In rising order. */
  public atEdge(a: number, b: number): number[] {
    const { starts, members } = this;
    // Searching from the quieter end keeps a fan of thousands of triangles linear.
    const from = starts[a + 1] - starts[a] <= starts[b + 1] - starts[b] ? a : b;
    const found: number[] = [];
    for (let place = starts[from]; place < starts[from + 1]; place++) {
      if (this.cornerOf(members[place], a + b - from) >= 0) found.push(members[place]);
    }
    return found;
  }

  /** Corners count round and round, so that `corner + 1` is always the next. */
  public vertexAt(triangle: number, corner: number): number {
    return this.triangles[3 * triangle + (corner % 3)];
  }

  /** −1 if the triangle lacks the vertex. */
  public cornerOf(triangle: number, vertex: number): number {
    for (let corner = 0; corner < 3; corner++) if (this.triangles[3 * triangle + corner] === vertex) return corner;
    return -1;
  }

  /** 1 if a triangle that has this edge runs from a to b, and −1 if from b to a. */
  public direction(triangle: number, a: number, b: number): number {
    return this.vertexAt(triangle, this.cornerOf(triangle, a) + 1) === b ? 1 : -1;
  }
}
