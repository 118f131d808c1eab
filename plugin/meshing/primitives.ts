import type { ElementMesh, ElementType } from "../fem/elements/element";
import { T10 } from "../fem/elements/t10";
import { boundaryTriangles } from "./surface";
import { forEachTriangleEdge, gridPoints, raiseTetrahedra, splitGridCell, type Tetrahedron } from "./tetrahedra";
import { add, addScaled, distance, midpoint, normalize, scale, type Vec3 } from "../math/tuple";

export interface BoxMeshOptions {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly cells: readonly [number, number, number];
  /** T10 splits each cell in five. Any other element must be a hexahedron with nodes at −1, 0 and 1. */
  readonly element: ElementType;
}

export interface SphereMeshOptions {
  readonly diameter: number;
  /** Elements along a radius. */
  readonly resolution: number;
}

export interface CylinderMeshOptions extends SphereMeshOptions {
  readonly height: number;
  /** Elements along the axis. By default, as few as keep them well shaped. */
  readonly layers?: number;
}

/** A cylinder's default layer, in ring spacings. Taller layers save nodes and worsen the elements' shape. */
const LAYER_HEIGHT = 1.7;
/** Far above rounding, and far below the spacing of any ring. */
const RIM_TOLERANCE = 1e-9;
const DEFAULT_CELL_COUNT = 27;
/** Stops a thread or a film from asking for thousands of cubes, at the price of longer cells. */
const MOST_DEFAULT_CELLS_ALONG = 24;

/** A side shorter than a cell gets one, and the other sides share the rest. */
export function defaultBoxCells(sides: Vec3): Vec3 {
  const [short, middle, long] = [...sides].sort((a, b) => a - b);
  const cellSize = Math.max(
    Math.cbrt((short * middle * long) / DEFAULT_CELL_COUNT),
    Math.sqrt((middle * long) / DEFAULT_CELL_COUNT),
    long / MOST_DEFAULT_CELLS_ALONG,
  );
  const [x, y, z] = sides.map((side) => Math.max(1, Math.round(side / cellSize)));
  return [x, y, z];
}

export function boxMesh({ width, height, depth, cells, element }: BoxMeshOptions): ElementMesh {
  // Linear tetrahedra need only the cells' corners; a hexahedron has a node at every half cell.
  const [stepsX, stepsY, stepsZ] = scale(cells, element === T10 ? 1 : 2);
  const indexOf = ([i, j, k]: Vec3): number => i + (stepsX + 1) * (j + (stepsY + 1) * k);
  const points = gridPoints([stepsX + 1, stepsY + 1, stepsZ + 1]).map(([i, j, k]): Vec3 => [
    width * (i / stepsX - 0.5),
    height * (j / stepsY - 0.5),
    depth * (k / stepsZ - 0.5),
  ]);
  if (element === T10) {
    const tetrahedra = gridPoints(cells).flatMap((cell) => splitGridCell(cell).map((corners) => corners.map(indexOf)));
    return raiseTetrahedra(points, tetrahedra);
  }
  const connectivity = gridPoints(cells).flatMap((cell) => {
    const centre = addScaled([1, 1, 1], cell, 2);
    return element.nodes.map((node) => indexOf(add(centre, node)));
  });
  return { element, positions: Float64Array.from(points.flat()), connectivity: Uint32Array.from(connectivity) };
}

/** An icosahedron's twenty nearly regular tetrahedra, each split in resolution³, blown up into concentric spheres. */
export function sphereMesh({ diameter, resolution }: SphereMeshOptions): ElementMesh {
  const { corners, faces } = icosahedron();
  const vertices: Vec3[] = [];
  const indices = new Map<string, number>();
  const vertexAt = (face: readonly number[], [shell, second, third]: Vec3): number => {
    const weights = [shell - second, second - third, third];
    const key = face.flatMap((corner, place) => (weights[place] > 0 ? [corner, weights[place]] : [])).join();
    let index = indices.get(key);
    if (index === undefined) {
      const direction = face.reduce<Vec3>(
        (sum, corner, place) => addScaled(sum, corners[corner], weights[place]),
        [0, 0, 0],
      );
      index = vertices.push(scale(normalize(direction), (diameter * shell) / (2 * resolution))) - 1;
      indices.set(key, index);
    }
    return index;
  };
  const pattern = subdividedTetrahedron(resolution);
  const tetrahedra = faces.flatMap((face) => pattern.map((points) => points.map((point) => vertexAt(face, point))));

  const mesh = raiseTetrahedra(vertices, tetrahedra);
  forEachTriangleEdge(mesh, boundaryTriangles(mesh), (middle, start, end) => {
    mesh.positions.set(scale(normalize(add(start, end)), diameter / 2), 3 * middle);
  });
  return mesh;
}

export function cylinderLayers({ diameter, height, resolution }: CylinderMeshOptions): number {
  return Math.max(1, Math.round((2 * height * resolution) / (LAYER_HEIGHT * diameter)));
}

/** Rings of 6, 12, 18… vertices, extruded along y. */
export function cylinderMesh({ diameter, height, resolution, layers }: CylinderMeshOptions): ElementMesh {
  const radius = diameter / 2;
  const layerCount = layers ?? cylinderLayers({ diameter, height, resolution });
  const { points, triangles } = unitDisc(resolution);
  const vertices: Vec3[] = [];
  for (let level = 0; level <= layerCount; level++) {
    for (const [x, , z] of points) vertices.push([radius * x, height * (level / layerCount - 0.5), radius * z]);
  }
  const tetrahedra: Tetrahedron[] = [];
  for (let layer = 0; layer < layerCount; layer++) {
    // Mirroring every other layer cancels the twist that the diagonals would give.
    const [near, far] = layer % 2 === 0 ? [layer, layer + 1] : [layer + 1, layer];
    for (const triangle of triangles) {
      // Splitting each prism by the order of its vertices gives neighbours the same diagonal.
      const sorted = [...triangle].sort((first, second) => first - second);
      const [a, b, c] = sorted.map((point) => point + near * points.length);
      const [farA, farB, farC] = sorted.map((point) => point + far * points.length);
      tetrahedra.push([a, b, c, farC], [a, b, farB, farC], [a, farA, farB, farC]);
    }
  }

  const mesh = raiseTetrahedra(vertices, tetrahedra);
  const isOnRim = ([x, , z]: Vec3): boolean => Math.hypot(x, z) > radius * (1 - RIM_TOLERANCE);
  forEachTriangleEdge(mesh, boundaryTriangles(mesh), (middle, start, end) => {
    if (!isOnRim(start) || !isOnRim(end)) return;
    const [x, y, z] = midpoint(start, end);
    const stretch = radius / Math.hypot(x, z);
    mesh.positions.set([x * stretch, y, z * stretch], 3 * middle);
  });
  return mesh;
}

/** Its edges have length two, and each face lists its corners in rising order. */
function icosahedron(): { corners: Vec3[]; faces: Vec3[] } {
  const golden = (1 + Math.sqrt(5)) / 2;
  const corners = [-1, 1].flatMap((short) =>
    [-golden, golden].flatMap((long): Vec3[] => [
      [0, short, long],
      [short, long, 0],
      [long, 0, short],
    ]),
  );
  const isEdge = (a: number, b: number): boolean => a < b && Math.round(distance(corners[a], corners[b])) === 2;
  const triples = gridPoints([corners.length, corners.length, corners.length]);
  return { corners, faces: triples.filter(([a, b, c]) => isEdge(a, b) && isEdge(b, c) && isEdge(a, c)) };
}

/** Freudenthal's subdivision of the tetrahedron steps ≥ x ≥ y ≥ z ≥ 0: every walk across a grid cell that stays inside. */
function subdividedTetrahedron(steps: number): Vec3[][] {
  const units: Vec3[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const turns = units.flatMap((first) => units.filter((unit) => unit !== first).map((second) => [first, second]));
  return gridPoints([steps, steps, steps])
    .flatMap((cell) =>
      turns.map(([first, second]) => [cell, add(cell, first), add(add(cell, first), second), add(cell, [1, 1, 1])]),
    )
    .filter((walk) => walk.every(([x, y, z]) => x >= y && y >= z));
}

function unitDisc(rings: number): { points: Vec3[]; triangles: Vec3[] } {
  const points: Vec3[] = [[0, 0, 0]];
  const triangles: Vec3[] = [];
  const indexOf = (ring: number, place: number): number =>
    ring === 0 ? 0 : 1 + 3 * ring * (ring - 1) + (place % (6 * ring));
  for (let ring = 1; ring <= rings; ring++) {
    for (let place = 0; place < 6 * ring; place++) {
      const angle = (2 * Math.PI * place) / (6 * ring);
      points.push(scale([Math.cos(angle), 0, Math.sin(angle)], ring / rings));
      const inner = place - Math.floor(place / ring);
      triangles.push([indexOf(ring, place), indexOf(ring, place + 1), indexOf(ring - 1, inner)]);
      if (place % ring > 0)
        triangles.push([indexOf(ring, place), indexOf(ring - 1, inner), indexOf(ring - 1, inner - 1)]);
    }
  }
  return { points, triangles };
}
