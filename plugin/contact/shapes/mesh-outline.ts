import { SHARP_ANGLE, type Corner, type Crease, type Outline } from "./features";
import { cross, subtract, pointAt, type Vec3 } from "../../math/tuple";
import { angleBetween } from "./vectors";

/** Faces that meet at less than this angle, in radians, differ by rounding or by too little to poke anything. */
export const FLAT_ANGLE = 0.02;

/** The angle that a vertex lacks goes as the square of the angles between its faces. */
const FLAT_VERTEX = FLAT_ANGLE ** 2;

interface Vertex {
  readonly point: Vec3;
  readonly number: number;
  angleSum: number;
  isOnRim: boolean;
  endsCrease: boolean;
}

interface Edge {
  readonly from: Vertex;
  readonly to: Vertex;
  /** The third corner of each triangle on the edge. */
  readonly wings: Vertex[];
}

/**
 * The corners and creases of triangles given as nine numbers each. A sheet can be touched from either side, and every
 * fold is convex from one of them, so winding plays no part.
 */
export function meshOutline(triangles: ArrayLike<number>): Outline {
  const { vertices, edges } = connect(triangles);
  const creases: Crease[] = [];
  for (const edge of edges) {
    const { from, to, wings } = edge;
    const sharpness = wings.length === 2 ? foldAngle(edge) : Math.PI;
    for (const end of [from, to]) {
      end.isOnRim ||= wings.length === 1;
      end.endsCrease ||= sharpness > FLAT_ANGLE;
    }
    if (sharpness > FLAT_ANGLE) {
      creases.push({ from: from.point, to: to.point, sharpness });
    }
  }

  const corners: Corner[] = [];
  for (const { point, angleSum, isOnRim, endsCrease } of vertices) {
    const sharpness = (isOnRim ? Math.PI : 2 * Math.PI) - angleSum;
    const isSaddle = sharpness < -SHARP_ANGLE;
    if (sharpness > FLAT_VERTEX || (endsCrease && !isSaddle)) {
      corners.push({ point, sharpness });
    }
  }
  return { corners, creases };
}

/** Joins the triangles by position, since meshes repeat a vertex wherever normals or UVs jump. */
function connect(triangles: ArrayLike<number>): { vertices: Iterable<Vertex>; edges: Iterable<Edge> } {
  const cornerCount = triangles.length / 3;
  const vertices = new Map<string, Vertex>();
  const edges = new Map<number, Edge>();
  const vertexAt = (corner: number): Vertex => {
    const point = pointAt(triangles, corner);
    const key = point.join();
    let vertex = vertices.get(key);
    if (!vertex) {
      vertices.set(key, (vertex = { point, number: vertices.size, angleSum: 0, isOnRim: false, endsCrease: false }));
    }
    return vertex;
  };

  for (let first = 0; first < cornerCount; first += 3) {
    const triangle = [vertexAt(first), vertexAt(first + 1), vertexAt(first + 2)];
    triangle.forEach((wing, side) => {
      const [from, to] = [triangle[(side + 1) % 3], triangle[(side + 2) % 3]];
      const key = Math.min(from.number, to.number) * cornerCount + Math.max(from.number, to.number);
      let edge = edges.get(key);
      if (!edge) {
        edges.set(key, (edge = { from, to, wings: [] }));
      }
      // A double-sided mesh has every triangle twice.
      if (!edge.wings.includes(wing)) {
        edge.wings.push(wing);
        wing.angleSum += angleBetween(subtract(from.point, wing.point), subtract(to.point, wing.point));
      }
    });
  }
  return { vertices: vertices.values(), edges: edges.values() };
}

function foldAngle({ from, to, wings }: Edge): number {
  const along = subtract(to.point, from.point);
  const [left, right] = wings.map((wing) => cross(along, subtract(wing.point, from.point)));
  return Math.PI - angleBetween(left, right);
}
