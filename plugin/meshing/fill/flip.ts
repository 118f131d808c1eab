import { T10_EDGES } from "../../fem/elements/t10";
import { cross, distance, dot, normalize, subtract } from "../../math/tuple";
import type { Facing } from "./facing";
import { hasVertex, OTHER_CORNERS, withVertex, type Face, type Tet, type TetMesh } from "./tet-mesh";

/** What moving the boundary by an edge length costs, in units of distortion. Less lets flips cut off sharp edges. */
const BOUNDARY_STIFFNESS = 200;
/** What turning a face square to the surface costs, in the same units. */
const FOLD_COST = 50;
/** Only distortion beyond a regular tetrahedron's counts, or fewer and worse tetrahedra would always win. */
const LEAST_DISTORTION = 1;

interface Flip {
  readonly removed: readonly Tet[];
  readonly added: readonly Tet[];
  readonly gain: number;
}

/** Reconnects the vertices round a tetrahedron, if any way of doing so lowers the distortion and the misfit of faces. */
export function flipAround(mesh: TetMesh, facing: Facing, tet: Tet, spareTets: number): void {
  let best: Flip | undefined;
  const consider: Consider = (removed, added, penalty, isAllowed) => {
    if (added.length - removed.length > spareTets) return;
    const gain = costOf(mesh, removed) - costOf(mesh, added) - penalty;
    if (gain > (best?.gain ?? 0) && isAllowed()) best = { removed, added, gain };
  };
  for (const edge of T10_EDGES) considerEdgeRemovals(mesh, facing, tet[edge[0]], tet[edge[1]], consider);
  for (let corner = 0; corner < 4; corner++) considerFaceRemoval(mesh, tet, corner, consider);
  best?.removed.forEach((removed) => mesh.remove(removed));
  best?.added.forEach((added) => mesh.add(added));
}

type Consider = (removed: readonly Tet[], added: readonly Tet[], penalty: number, isAllowed: () => boolean) => void;

function costOf(mesh: TetMesh, tets: readonly Tet[]): number {
  let cost = 0;
  for (const tet of tets) cost += mesh.distortion(tet) - LEAST_DISTORTION;
  return cost;
}

/** Replaces the tetrahedra round an edge by a fan from one vertex of their ring. On the boundary this turns the edge. */
function considerEdgeRemovals(mesh: TetMesh, facing: Facing, a: number, b: number, consider: Consider): void {
  const removed = mesh.atEdge(a, b);
  const ring: number[] = [];
  for (const tet of removed) for (const vertex of tet) if (vertex !== a && vertex !== b) ring.push(vertex);
  const ends = ring.filter((vertex) => ring.indexOf(vertex) === ring.lastIndexOf(vertex));
  if (ends.length > 2) return;
  const penalty = ends.length > 0 ? turningPenalty(mesh, facing, a, b) : 0;
  if (penalty > costOf(mesh, removed)) return;

  for (const hub of ends.length > 0 ? ends : new Set(ring)) {
    const added: Tet[] = [];
    for (const tet of removed) if (!hasVertex(tet, hub)) added.push(withVertex(tet, a, hub), withVertex(tet, b, hub));
    consider(removed, added, penalty, () => {
      // A lone tetrahedron is peeled off, which must not expose an edge that is on the boundary elsewhere.
      if (removed.length === 1) return !mesh.isBoundaryEdge(ends[0], ends[1]);
      if (ends.length === 0 && removed.length === 3) return mesh.countAtFace(hub, ...otherTwo(ring, hub)) === 0;
      const isBeside = (vertex: number): boolean =>
        removed.some((tet) => hasVertex(tet, hub) && hasVertex(tet, vertex));
      return ring.every((vertex) => isBeside(vertex) || mesh.atEdge(hub, vertex).length === 0);
    });
  }
}

function otherTwo(ring: readonly number[], hub: number): [number, number] {
  const [first, second] = new Set(ring.filter((vertex) => vertex !== hub));
  return [first, second];
}

/** For turning an edge of the boundary to join the far corners of its two faces. Undoing a fold makes it negative. */
function turningPenalty(mesh: TetMesh, facing: Facing, start: number, end: number): number {
  const faces = mesh.boundaryFacesAt(start);
  const left = faces.find((face) => face[1] === end);
  const right = faces.find((face) => face[2] === end);
  if (!left || !right) return Infinity;
  const turned: Face[] = [
    [start, right[1], left[2]],
    [end, left[2], right[1]],
  ];
  const folding = FOLD_COST * (facing.total(turned) - facing.total([left, right]));
  const [a, b, c, d] = [start, end, left[2], right[1]].map((vertex) => mesh.point(vertex));
  const separation = dot(normalize(cross(subtract(b, a), subtract(d, c))), subtract(c, a));
  return folding + (BOUNDARY_STIFFNESS * separation ** 2) / (distance(a, b) * distance(c, d));
}

/** Replaces the two tetrahedra at a face by three round a new edge. */
function considerFaceRemoval(mesh: TetMesh, tet: Tet, corner: number, consider: Consider): void {
  const face = OTHER_CORNERS[corner].map((other) => tet[other]);
  const across = mesh.atEdge(face[0], face[1]).find((other) => other !== tet && hasVertex(other, face[2]));
  const tip = across?.find((vertex) => !face.includes(vertex));
  if (!across || tip === undefined) return;
  const added = face.map((vertex) => withVertex(tet, vertex, tip));
  consider([tet, across], added, 0, () => mesh.atEdge(tet[corner], tip).length === 0);
}
