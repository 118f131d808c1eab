import type { ElementMesh } from "../../../plugin/fem/elements/element";
import { ElementMap } from "../../../plugin/meshing/element-map";
import { tessellateBoundary } from "../../../plugin/meshing/surface";
import { addScaled, cross, dot, normalize, subtract, type Vec3 } from "../../../plugin/math/tuple";
import { elementsOf, pointsOf } from "../measures";

/** The longest side of the box round some points. */
export function sizeOf(positions: ArrayLike<number>): number {
  const points = pointsOf(positions);
  const along = (axis: Vec3): number => reach(points, axis) + reach(points, subtract([0, 0, 0], axis));
  return Math.max(along([1, 0, 0]), along([0, 1, 0]), along([0, 0, 1]));
}

/** The most that the surface would float above, or sink into, a floor that the elements rest on, as a part of its size. */
export function floorGap(mesh: ElementMesh, surface: ArrayLike<number>): number {
  const visible = pointsOf(surface);
  const boundary = pointsOf(tessellateBoundary(mesh, 4).positions);
  const count = 300;
  const gaps = Array.from({ length: count }, (_, index) => {
    const y = 1 - (2 * index) / (count - 1);
    const [radius, angle] = [Math.sqrt(1 - y * y), index * Math.PI * (3 - Math.sqrt(5))];
    const down: Vec3 = [radius * Math.cos(angle), y, radius * Math.sin(angle)];
    return Math.abs(reach(visible, down) - reach(boundary, down));
  });
  return Math.max(...gaps) / sizeOf(surface);
}

/** In degrees, between the faces of the straight tetrahedron that matches a curved one at any quadrature point. */
export function leastDihedralAngle(mesh: ElementMesh): number {
  const map = new ElementMap(mesh);
  const edges = ["0123", "0213", "0312", "1203", "1302", "2301"];
  const angles = elementsOf(mesh).flatMap((element) =>
    mesh.element.forceRule.flatMap(({ at }) =>
      edges.map((corners) => {
        const [a, b, c, d] = [...corners].map((corner) =>
          map.position(element, addScaled(at, mesh.element.nodes[Number(corner)], 1e-4)),
        );
        const [first, second] = [c, d].map((tip) => normalize(cross(subtract(b, a), subtract(tip, a))));
        return (Math.acos(dot(first, second)) * 180) / Math.PI;
      }),
    ),
  );
  return Math.min(...angles);
}

/** The number of sets of elements that share no node. */
export function pieceCount({ connectivity, element, positions }: ElementMesh): number {
  const parents = Array.from({ length: positions.length / 3 }, (_, node) => node);
  const root = (node: number): number => (parents[node] === node ? node : (parents[node] = root(parents[node])));
  connectivity.forEach(
    (node, index) => (parents[root(node)] = root(connectivity[index - (index % element.nodeCount)])),
  );
  return parents.filter((parent, node) => parent === node).length;
}

function reach(points: readonly Vec3[], direction: Vec3): number {
  return points.reduce((most, point) => Math.max(most, dot(point, direction)), -Infinity);
}
