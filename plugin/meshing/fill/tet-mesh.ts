import { pointAt, type Vec3 } from "../../math/tuple";
import { tetDistortion } from "./distortion";

/** Four vertices, in an order that gives a positive volume. */
export type Tet = readonly number[];

/** Three vertices, anticlockwise from outside. */
export type Face = readonly [number, number, number];

/** For each corner, the other three in the order that keeps the volume positive when that corner is put first. */
export const OTHER_CORNERS = [
  [1, 2, 3],
  [0, 3, 2],
  [0, 1, 3],
  [0, 2, 1],
] as const;

/** Linear tetrahedra that can be added and removed. A vertex that has lost all of them keeps its number. */
export class TetMesh {
  /** The tetrahedra at each vertex. */
  public readonly stars: Tet[][];
  public tetCount = 0;

  public constructor(public readonly positions: Float64Array) {
    this.stars = Array.from({ length: positions.length / 3 }, () => []);
  }

  public point(vertex: number): Vec3 {
    return pointAt(this.positions, vertex);
  }

  public move(vertex: number, to: Vec3): void {
    for (let axis = 0; axis < 3; axis++) this.positions[3 * vertex + axis] = to[axis];
  }

  public add(tet: Tet): void {
    for (const vertex of tet) this.stars[vertex].push(tet);
    this.tetCount++;
  }

  public remove(tet: Tet): void {
    for (const vertex of tet) {
      const star = this.stars[vertex];
      star[star.indexOf(tet)] = star[star.length - 1];
      star.pop();
    }
    this.tetCount--;
  }

  public tets(): Tet[] {
    return this.stars.flatMap((star, vertex) => star.filter((tet) => tet[0] === vertex));
  }

  public distortion(tet: Tet): number {
    return tetDistortion(this.positions, tet[0], tet[1], tet[2], tet[3]);
  }

  public atEdge(a: number, b: number): Tet[] {
    return this.stars[a].filter((tet) => hasVertex(tet, b));
  }

  public neighbours(vertex: number): number[] {
    const found: number[] = [];
    for (const tet of this.stars[vertex]) {
      for (const other of tet) if (other !== vertex && !found.includes(other)) found.push(other);
    }
    return found;
  }

  /** Two for an inner face, one for a face of the boundary, and none if there is no such face. */
  public countAtFace(a: number, b: number, c: number): number {
    let count = 0;
    for (const tet of this.stars[a]) if (hasVertex(tet, b) && hasVertex(tet, c)) count++;
    return count;
  }

  public boundaryFacesAt(vertex: number): Face[] {
    const vertexCount = this.stars.length;
    // Each face at the vertex, as its other two vertices. An inner face appears once each way round.
    const unmatched: number[] = [];
    for (const tet of this.stars[vertex]) {
      const others = OTHER_CORNERS[tet.indexOf(vertex)];
      for (let place = 0; place < 3; place++) {
        const a = tet[others[place]];
        const b = tet[others[(place + 1) % 3]];
        const twin = unmatched.indexOf(a * vertexCount + b);
        if (twin < 0) unmatched.push(b * vertexCount + a);
        else {
          unmatched[twin] = unmatched[unmatched.length - 1];
          unmatched.pop();
        }
      }
    }
    return unmatched.map((key) => [vertex, Math.floor(key / vertexCount), key % vertexCount]);
  }

  /** Tetrahedra that close round an edge have as many other vertices as there are of them; an open fan has more. */
  public isBoundaryEdge(a: number, b: number): boolean {
    const ring = this.atEdge(a, b);
    const others: number[] = [];
    for (const tet of ring) {
      for (const vertex of tet) if (vertex !== a && vertex !== b && !others.includes(vertex)) others.push(vertex);
    }
    return others.length > ring.length;
  }

  /** By Euler's formula, n tetrahedra that close round a vertex have n/2 + 2 other vertices; an open set has more. */
  public isBoundaryVertex(vertex: number): boolean {
    return this.neighbours(vertex).length > this.stars[vertex].length / 2 + 2;
  }
}

export function hasVertex(tet: Tet, vertex: number): boolean {
  return tet[0] === vertex || tet[1] === vertex || tet[2] === vertex || tet[3] === vertex;
}

export function withVertex(tet: Tet, old: number, replacement: number): Tet {
  const replaced = tet.slice();
  replaced[tet.indexOf(old)] = replacement;
  return replaced;
}
