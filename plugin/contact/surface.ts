import type { RestModel } from "../fem/rest-model";
import * as v3 from "../math/vec3";
import { alignWithEdges, findCreases, listEdges, markBorders } from "./creases";
import { findMidpoints, type Midpoints } from "./midpoints";
import { ContactTuning } from "./settings";
import { surfacePointsOf, type Stencils } from "./surface-points";
import { fitNormalsToThinParts } from "./thin-parts";

/** A six-node face is cut into four flat triangles. Each is listed with the face, turned to begin at its corner. */
const QUARTERS = [
  [0, 3, 5, 0, 1, 2, 3, 4, 5],
  [1, 4, 3, 1, 2, 0, 4, 5, 3],
  [2, 5, 4, 2, 0, 1, 5, 3, 4],
  [3, 4, 5, 0, 1, 2, 3, 4, 5],
];
const MIRRORED = [0, 2, 1, 5, 4, 3];

/** Enough for the corner of a box. */
const LONGEST_MITRE = 1.75;

/** The boundary of a body, as contact sees it: its points, and flat triangles between them. */
export class ContactSurface {
  public readonly pointCount: number;
  public readonly restPositions: Float64Array;
  public readonly stencils?: Stencils;
  /** The points that lie on the boundary. */
  public readonly nodes: Uint32Array;
  /** By point: the area that it stands for, and its outward normal at rest, which is zero inside the body and on a sheet.
   * At an edge or a corner it is longer, so that a surface moved along the normals stays parallel to itself. In a thin
   * part it is shorter. */
  public readonly areas: Float64Array;
  public readonly normals: Float64Array;
  /** Three nodes each, anticlockwise from outside. Each run of `TRIANGLES_PER_CLUSTER` lies close together. */
  public readonly triangles: Uint32Array;
  /** Of a solid: the six nodes of the face that each triangle is a quarter of. A corner's quarter begins as they do. */
  public readonly triangleFaces: Uint32Array;
  public readonly clusterCount: number;
  /** See `creases.ts`. Two that seem deeper in each other than this are on opposite sides of a body. */
  public readonly creases: Uint32Array;
  public readonly creaseDepth: number;
  /** Of a solid. See `alignWithEdges`. */
  public readonly creaseCorners: Uint32Array;
  /** By point: 1 on a sheet's border, and otherwise 0. */
  public readonly borders: Uint32Array;
  /** The curved faces: six nodes, and how far the middle of an edge stands from its chord at rest. */
  public readonly patches: { readonly nodes: Uint32Array; readonly bulge: number }[] = [];
  /** Only a coarse solid has any. See `COARSE_NODES`. */
  public readonly midpoints: Midpoints;

  public constructor({ mesh, orientation, spacing, thin, sheet }: RestModel) {
    const { positions, triangles: curved, stencils } = surfacePointsOf(mesh);
    this.pointCount = positions.length / 3;
    this.restPositions = positions;
    this.stencils = stencils;
    const flat: number[][] = sheet ? trianglesOf(mesh.connectivity) : [];
    for (let first = 0; first < curved.length; first += 6) {
      const nodes = curved.subarray(first, first + 6);
      const bulge = Math.max(
        ...[0, 1, 2].map((edge) => bulgeOf(positions, nodes[edge], nodes[(edge + 1) % 3], nodes[3 + edge])),
      );
      if (!stencils && bulge > ContactTuning.CURVED * spacing) this.patches.push({ nodes, bulge });
      for (const quarter of QUARTERS)
        flat.push(quarter.map((local) => nodes[orientation > 0 ? local : MIRRORED[local]]));
    }
    const sorted = sortInClusters(flat, positions);
    this.triangles = Uint32Array.from(sorted.flatMap((nodes) => nodes.slice(0, 3)));
    this.triangleFaces = Uint32Array.from(stencils ? [] : sorted.flatMap((nodes) => nodes.slice(3)));
    this.creases = sheet ? listEdges(this.triangles, this.pointCount) : findCreases(this.triangles, positions);
    this.creaseCorners = thin || sheet ? new Uint32Array() : alignWithEdges(this.creases, curved);
    const isCoarse = !stencils && this.pointCount < ContactTuning.COARSE_NODES;
    this.midpoints = findMidpoints(isCoarse ? curved : new Uint32Array(), this.creases);
    this.borders = markBorders(this.creases, this.pointCount);
    this.creaseDepth = thin?.halfThickness ?? spacing / 2;
    this.clusterCount = Math.ceil(flat.length / ContactTuning.TRIANGLES_PER_CLUSTER);
    this.nodes = Uint32Array.from(new Set(this.triangles)).sort();
    this.areas = new Float64Array(this.pointCount);
    this.normals = new Float64Array(3 * this.pointCount);

    const [ahead, behind, normal] = [v3.vec3(), v3.vec3(), v3.vec3()];
    const angles = new Float64Array(this.pointCount);
    for (const nodes of flat) {
      const corners = nodes.slice(0, 3);
      corners.forEach((node, place) => {
        v3.gather(v3.load(ahead, positions, corners[(place + 1) % 3]), positions, node, -1);
        v3.gather(v3.load(behind, positions, corners[(place + 2) % 3]), positions, node, -1);
        const twiceArea = v3.length(v3.cross(normal, ahead, behind));
        this.areas[node] += twiceArea / 6;
        const angle = Math.atan2(twiceArea, v3.dot(ahead, behind));
        angles[node] += angle;
        if (!sheet) v3.scatter(this.normals, node, v3.normalize(normal, normal), angle);
      });
    }
    // Inner nodes meet rigid shapes too, or a hard enough blow would punch them through the surface and the floor.
    this.areas.forEach((area, node) => (this.areas[node] = area || spacing * spacing));
    for (const node of sheet ? [] : this.nodes) {
      const mitre = Math.min(angles[node] / v3.length(v3.load(normal, this.normals, node)), LONGEST_MITRE);
      v3.store(this.normals, node, v3.scale(normal, v3.normalize(normal, normal), mitre));
    }
    fitNormalsToThinParts(mesh, this.triangles, this.normals, ContactTuning.INSET * spacing);
  }
}

function trianglesOf(corners: Uint32Array): number[][] {
  return Array.from({ length: corners.length / 3 }, (_, index) => [...corners.subarray(3 * index, 3 * index + 3)]);
}

function bulgeOf(positions: Float64Array, from: number, to: number, middle: number): number {
  const offset = v3.load(v3.vec3(), positions, middle);
  return v3.length(v3.gather(v3.gather(offset, positions, from, -0.5), positions, to, -0.5));
}

/** Halves the triangles along their longest extent, again and again, at whole clusters. */
function sortInClusters(triangles: readonly number[][], positions: Float64Array): number[][] {
  const cluster = ContactTuning.TRIANGLES_PER_CLUSTER;
  const sums = [0, 1, 2].map((axis) =>
    triangles.map(([a, b, c]) => positions[3 * a + axis] + positions[3 * b + axis] + positions[3 * c + axis]),
  );
  const halve = (members: number[]): number[] => {
    if (members.length <= cluster) return members;
    const extents = sums.map((values) => {
      let [low, high] = [Infinity, -Infinity];
      for (const member of members) {
        low = Math.min(low, values[member]);
        high = Math.max(high, values[member]);
      }
      return high - low;
    });
    const along = sums[extents.indexOf(Math.max(...extents))];
    members.sort((a, b) => along[a] - along[b]);
    const half = cluster * Math.ceil(members.length / (2 * cluster));
    return halve(members.slice(0, half)).concat(halve(members.slice(half)));
  };
  return halve([...triangles.keys()]).map((index) => triangles[index]);
}
