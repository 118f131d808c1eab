import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { checkOptionNames, checkPositive, SoftBodyError } from "../../errors";
import { NODES_PER_SITE, type ElementMesh } from "../../fem/elements/element";
import { ElementMap } from "../../meshing/element-map";
import { beamMesh, pathLength, shellMesh } from "../../meshing/thin-meshes";
import { cross, length as norm, type Vec3 } from "../../math/tuple";
import { checkVector } from "../vectors";
import { checkCells, checkCount, checkNodeCount } from "./primitive-shapes";
import type { ShapeData } from "./shape-data";

export interface SoftBeamOptions {
  /** Two or more points, joined by straight lines. A path that ends where it began makes a ring. */
  readonly path: readonly Vector3[];
  /** Of a rectangular section, in metres. Each defaults to the other. `height` is upward on a level path. */
  readonly width?: number;
  readonly height?: number;
  /** Of a round section. Without any of the three, it is a fiftieth of the length. */
  readonly radius?: number;
  /** Elements along the path. Default 16. */
  readonly segments?: number;
  /** `false` gives the paper's plain element, which is too stiff in bending. Default `true`. */
  readonly lockingRemedy?: boolean;
}

export interface SoftShellOptions {
  /** Along x and z, in metres. Default 1. */
  readonly width?: number;
  readonly depth?: number;
  /** Cells along x and z. Default [6, 6]. */
  readonly cells?: readonly [number, number];
  /** In place of those three, rows of points on the mid-surface. Repeat the first row or column to close a tube. */
  readonly grid?: readonly (readonly Vector3[])[];
  /** In metres. Default 0.01. */
  readonly thickness?: number;
  /** `false` gives the paper's plain element, which is too stiff in bending. Default `true`. */
  readonly lockingRemedy?: boolean;
}

export function createBeam(options: SoftBeamOptions): ShapeData {
  const names = ["path", "width", "height", "radius", "segments", "lockingRemedy"];
  checkOptionNames("SoftShape.CreateBeam", options ?? {}, names);
  const path = checkPoints("path", options?.path);
  const length = checkPositive("The length of path", pathLength(path), "metres");
  const { width = options.height, height = width, radius, lockingRemedy: hasRemedy = true } = options;
  if (radius !== undefined && width !== undefined)
    throw new SoftBodyError("A beam's section is round or rectangular. Give either radius, or width and height.");
  const diameter = 2 * checkPositive("radius", radius ?? length / 50, "metres");
  const segments = checkCount("segments", options.segments ?? 16);
  checkNodeCount(NODES_PER_SITE * (segments + 1), `segments is ${segments}`);
  const section = {
    width: checkPositive("width", width ?? diameter, "metres"),
    height: checkPositive("height", height ?? diameter, "metres"),
  };
  const mesh = beamMesh({ path, segments, ...section, isRound: width === undefined, hasRemedy });
  checkUnfolded(mesh, "The path bends too sharply for the beam's section. Round its corners, or thin the beam.");
  return describe(mesh, ([, , along]) => (norm(along) * section.width * section.height) / 4);
}

export function createShell(options: SoftShellOptions): ShapeData {
  const names = ["width", "depth", "cells", "grid", "thickness", "lockingRemedy"];
  checkOptionNames("SoftShape.CreateShell", options, names);
  const thickness = checkPositive("thickness", options.thickness ?? 0.01, "metres");
  const rows = options.grid === undefined ? flatGrid(options) : checkGrid(options);
  const mesh = shellMesh(rows, thickness, options.lockingRemedy ?? true);
  checkUnfolded(
    mesh,
    "The grid folds, or bends too sharply for its thickness. Space its points evenly, or thin the shell.",
  );
  return describe(mesh, ([u, v]) => (norm(cross(u, v)) * thickness) / 2);
}

/** A curved element is a little thinner between its sites, so the volume, and the mass, go by the section as given. */
function describe(mesh: ElementMesh, volumeOf: (tangents: readonly Vec3[]) => number): ShapeData {
  const map = new ElementMap(mesh);
  let volume = 0;
  for (let element = 0; element < map.elementCount; element++) {
    for (const { at, weight } of mesh.element.massRule) volume += weight * volumeOf(map.tangents(element, at));
  }
  return { mesh, volume, groups: new Map() };
}

function flatGrid(options: SoftShellOptions): Vec3[][] {
  const [width, depth] = (["width", "depth"] as const).map((side) => checkPositive(side, options[side] ?? 1, "metres"));
  const [x, z] = checkCells(options.cells ?? [6, 6], 2);
  checkNodeCount(NODES_PER_SITE * (x + 1) * (z + 1), `cells is [${x}, ${z}]`);
  return Array.from({ length: z + 1 }, (_, row) =>
    Array.from({ length: x + 1 }, (_, column): Vec3 => [width * (column / x - 0.5), 0, depth * (row / z - 0.5)]),
  );
}

function checkGrid({ grid, width, depth, cells }: SoftShellOptions): Vec3[][] {
  if ((width ?? depth ?? cells) !== undefined)
    throw new SoftBodyError("grid gives the shell its size and its cells. Leave out width, depth and cells.");
  const rows = Array.isArray(grid) ? grid.map((row, index) => checkPoints(`grid[${index}]`, row)) : [];
  if (rows.length < 2 || rows.some(({ length }) => length !== rows[0].length))
    throw new SoftBodyError("grid must be two or more rows of Vector3s, all of the same length.");
  checkNodeCount(NODES_PER_SITE * rows.length * rows[0].length, `grid is ${rows.length} by ${rows[0].length}`);
  return rows;
}

function checkPoints(name: string, points: readonly Vector3[]): Vec3[] {
  if (!Array.isArray(points) || points.length < 2)
    throw new SoftBodyError(`${name} is ${String(points)}, but it must be an array of two or more Vector3s.`);
  return points.map((point, index) => {
    const [x, y, z] = checkVector(`${name}[${index}]`, point);
    return [x, y, z];
  });
}

function checkUnfolded(mesh: ElementMesh, message: string): void {
  const map = new ElementMap(mesh);
  const points = [...mesh.element.forceRule, ...mesh.element.massRule];
  for (let element = 0; element < map.elementCount; element++) {
    if (!points.every(({ at }) => map.jacobian(element, at) > 0))
      throw new SoftBodyError(`Element ${element} is folded. ${message}`);
  }
}
