/** Sharp edges, which can cross each other with no node near any face. */
import { findTwins, nextCorner } from "../fem/sheet/neighbours";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import { ContactTuning } from "./settings";

/** Points for each crease: its two ends, and the far corners of the triangles on either side. */
export const CREASE_SIZE = 4;

const [along, across] = [v3.vec3(), v3.vec3()];

function between(out: Vec3, field: Float64Array, from: number, to: number): Vec3 {
  return v3.gather(v3.load(out, field, to), field, from, -1);
}

/** Any edge of a sheet may become a crease. One on its border has the same corner on both sides. */
export function listEdges(triangles: Uint32Array, pointCount: number): Uint32Array {
  const places = [...findTwins(triangles, pointCount)].flatMap((twin, side) =>
    twin < side ? [nextCorner(side), nextCorner(side, 2), side, twin < 0 ? side : twin] : [],
  );
  return Uint32Array.from(places, (place) => triangles[place]);
}

export function markBorders(creases: Uint32Array, pointCount: number): Uint32Array {
  const borders = new Uint32Array(pointCount);
  for (let at = 0; at < creases.length; at += CREASE_SIZE)
    if (creases[at + 2] === creases[at + 3]) borders[creases[at]] = borders[creases[at + 1]] = 1;
  return borders;
}

export function findCreases(triangles: Uint32Array, positions: Float64Array): Uint32Array {
  const unmatched = new Map<number, { corner: number; normal: Vec3 }>();
  const creases: number[] = [];
  triangles.forEach((from, place) => {
    const to = triangles[nextCorner(place)];
    const corner = triangles[nextCorner(place, 2)];
    const normal = v3.cross(v3.vec3(), between(along, positions, from, to), between(across, positions, from, corner));
    const other = unmatched.get(to * positions.length + from);
    unmatched.set(from * positions.length + to, { corner, normal: v3.normalize(normal, normal) });
    if (other && v3.dot(normal, other.normal) < ContactTuning.CREASE && v3.dot(other.normal, across) < 0)
      creases.push(from, to, corner, other.corner);
  });
  return Uint32Array.from(creases);
}

/**
 * A solid's crease is half of an element's curved edge. This makes each one run from the corner to the middle, and
 * returns the corner beyond that. A crease across a face gets its own end. `faces` has six nodes for each.
 */
export function alignWithEdges(creases: Uint32Array, faces: Uint32Array): Uint32Array {
  const corners = new Map<number, number[]>();
  for (let first = 0; first < faces.length; first += 6)
    for (let edge = 0; edge < 3; edge++)
      corners.set(faces[first + 3 + edge], [faces[first + edge], faces[first + ((edge + 1) % 3)]]);
  return Uint32Array.from({ length: creases.length / CREASE_SIZE }, (_, index) => {
    const ends = creases.subarray(CREASE_SIZE * index, CREASE_SIZE * index + 2);
    if (corners.get(ends[0])?.includes(ends[1])) ends.reverse();
    const edge = corners.get(ends[1]);
    return edge?.includes(ends[0]) ? edge[0] + edge[1] - ends[0] : ends[1];
  });
}
