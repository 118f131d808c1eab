import type { Vec3 } from "../../math/tuple";
import type { Facing } from "./facing";
import { hasVertex, OTHER_CORNERS, withVertex, type Tet, type TetMesh } from "./tet-mesh";

/** A stalled coarsening accepts faces that fit worse, in step with tetrahedra that are shaped worse. */
const MISFIT_PER_DISTORTION = 0.01;

/**
 * Merges `absorbed` into `kept`, at the first of `targets` that leaves no tetrahedron worse than `limit` or than the
 * worst there now. Returns whether it did. It may close a tunnel or a void, but never pinches the solid.
 */
export function collapseEdge(
  mesh: TetMesh,
  facing: Facing,
  kept: number,
  absorbed: number,
  targets: readonly Vec3[],
  limit: number,
): boolean {
  const staying = mesh.stars[kept].filter((tet) => !hasVertex(tet, absorbed));
  const moving = mesh.stars[absorbed].filter((tet) => !hasVertex(tet, kept));
  if (staying.length + moving.length === 0 || staying.length === mesh.stars[kept].length) return false;
  let allowed = limit;
  for (const tet of mesh.stars[kept]) allowed = Math.max(allowed, mesh.distortion(tet));
  for (const tet of moving) allowed = Math.max(allowed, mesh.distortion(tet));

  const faces = [...mesh.boundaryFacesAt(kept), ...mesh.boundaryFacesAt(absorbed)];
  const lasting = faces.filter((face) => !face.includes(kept) || !face.includes(absorbed));
  const allowedMisfit = Math.max(facing.worst(faces), MISFIT_PER_DISTORTION * limit);

  const [keptPoint, absorbedPoint] = [mesh.point(kept), mesh.point(absorbed)];
  const isAcceptable = (tet: Tet): boolean => mesh.distortion(tet) <= allowed;
  const target = targets.find((point) => {
    mesh.move(kept, point);
    mesh.move(absorbed, point);
    return moving.every(isAcceptable) && staying.every(isAcceptable) && facing.worst(lasting) <= allowedMisfit;
  });
  mesh.move(kept, keptPoint);
  mesh.move(absorbed, absorbedPoint);
  if (!target) return false;

  const moved = moving.map((tet) => withVertex(tet, absorbed, kept));
  if (wouldPinch(mesh, kept, absorbed) || overlap(kept, staying, moved, mesh.stars.length)) return false;
  for (const tet of [...mesh.stars[absorbed]]) mesh.remove(tet);
  for (const tet of moved) mesh.add(tet);
  mesh.move(kept, target);
  facing.merge(kept, absorbed);
  return true;
}

/** Whether the edge, or a face at it, crosses the solid from side to side, so that collapsing it would leave a hinge. */
function wouldPinch(mesh: TetMesh, a: number, b: number): boolean {
  if (!mesh.isBoundaryEdge(a, b)) return mesh.isBoundaryVertex(a) && mesh.isBoundaryVertex(b);
  const spansSolid = (c: number): boolean =>
    c !== a && c !== b && mesh.countAtFace(a, b, c) === 2 && mesh.isBoundaryEdge(a, c) && mesh.isBoundaryEdge(b, c);
  return mesh.atEdge(a, b).some((tet) => tet.some(spansSolid));
}

/** Whether a tetrahedron of each set lies on the same side of one face at `vertex`. */
function overlap(vertex: number, first: readonly Tet[], second: readonly Tet[], vertexCount: number): boolean {
  const sides: number[] = [];
  return [first, second].some((tets) =>
    tets.some((tet) => {
      const others = OTHER_CORNERS[tet.indexOf(vertex)];
      for (let place = 0; place < 3; place++) {
        const side = tet[others[place]] * vertexCount + tet[others[(place + 1) % 3]];
        if (tets === first) sides.push(side);
        else if (sides.includes(side)) return true;
      }
      return false;
    }),
  );
}
