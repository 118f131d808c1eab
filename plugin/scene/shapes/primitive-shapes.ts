import { checkChoice, checkNumber, checkOptionNames, checkPositive, SoftBodyError } from "../../errors";
import type { ElementMesh } from "../../fem/elements/element";
import { Q27 } from "../../fem/elements/q27";
import { T10 } from "../../fem/elements/t10";
import { hollowSphereMesh } from "../../meshing/hollow-sphere";
import { boxMesh, cylinderLayers, cylinderMesh, defaultBoxCells, sphereMesh } from "../../meshing/primitives";
import type { Vec3 } from "../../math/tuple";

export interface SoftBoxOptions {
  /** The length of each side that is not given, in metres. Default 1. */
  readonly size?: number;
  readonly width?: number;
  readonly height?: number;
  readonly depth?: number;
  /** Cells along x, y and z. By default there are about 27, as near to cubes as they can be. */
  readonly cells?: readonly [number, number, number];
  /** Five tetrahedra a cell (`"t10"`, the default), or one hexahedron (`"q27"`). */
  readonly element?: "t10" | "q27";
}

export interface SoftSphereOptions {
  /** In metres. Default 1. */
  readonly diameter?: number;
  /** Elements along a radius. Default 2. The cost of a step grows with its cube. */
  readonly resolution?: number;
  /** Makes it hollow, with a wall this many metres thick, and `resolution` hexahedra to a quarter of the way round. */
  readonly thickness?: number;
}

export interface SoftCylinderOptions extends Omit<SoftSphereOptions, "thickness"> {
  /** Along y, in metres. Default 2. */
  readonly height?: number;
}

/** Far more than any backend steps in real time, and few enough to build in seconds. */
const MOST_NODES = 200_000;
const DEFAULT_RESOLUTION = 2;
/** Keeps a default cylinder near a thousand nodes. A longer one is a single ring thick. */
const MOST_DEFAULT_LAYERS = 8;

export function createBox(options: SoftBoxOptions): ElementMesh {
  checkOptionNames("SoftShape.CreateBox", options, ["size", "width", "height", "depth", "cells", "element"]);
  const size = checkPositive("size", options.size ?? 1, "metres");
  const [width, height, depth] = (["width", "height", "depth"] as const).map((side) =>
    checkPositive(side, options[side] ?? size, "metres"),
  );
  const element = checkChoice("element", options.element ?? "t10", ["t10", "q27"]) === "t10" ? T10 : Q27;
  const [x, y, z] =
    options.cells === undefined ? defaultBoxCells([width, height, depth]) : checkCells(options.cells, 3);
  const cells: Vec3 = [x, y, z];
  // Five tetrahedra use every half-cell point but the cell's centre.
  const nodeCount = (2 * x + 1) * (2 * y + 1) * (2 * z + 1) - (element === T10 ? x * y * z : 0);
  checkNodeCount(nodeCount, `cells is [${cells.join(", ")}]`);
  return boxMesh({ width, height, depth, cells, element });
}

export function createSphere(options: SoftSphereOptions): ElementMesh {
  checkOptionNames("SoftShape.CreateSphere", options, ["diameter", "resolution", "thickness"]);
  const diameter = checkPositive("diameter", options.diameter ?? 1, "metres");
  const resolution = checkCount("resolution", options.resolution ?? DEFAULT_RESOLUTION);
  if (options.thickness !== undefined) return createHollowSphere(diameter / 2, options.thickness, resolution);
  // The centred icosahedral number.
  const shells = 2 * resolution;
  checkNodeCount(((2 * shells + 1) * (5 * shells ** 2 + 5 * shells + 3)) / 3, `resolution is ${resolution}`);
  return sphereMesh({ diameter, resolution });
}

function createHollowSphere(radius: number, thickness: number, resolution: number): ElementMesh {
  checkNumber(
    "thickness",
    thickness,
    `above zero and below the radius, ${radius}`,
    (wall) => wall > 0 && wall < radius,
  );
  const layers = Math.ceil((resolution * thickness) / radius);
  checkNodeCount((24 * resolution ** 2 + 2) * (2 * layers + 1), `resolution is ${resolution}`);
  return hollowSphereMesh(radius, radius - thickness, resolution, layers);
}

export function createCylinder(options: SoftCylinderOptions): ElementMesh {
  checkOptionNames("SoftShape.CreateCylinder", options, ["diameter", "height", "resolution"]);
  const diameter = checkPositive("diameter", options.diameter ?? 1, "metres");
  const height = checkPositive("height", options.height ?? 2, "metres");
  const isSlender = cylinderLayers({ diameter, height, resolution: DEFAULT_RESOLUTION }) > MOST_DEFAULT_LAYERS;
  const resolution = checkCount("resolution", options.resolution ?? (isSlender ? 1 : DEFAULT_RESOLUTION));
  const layers = cylinderLayers({ diameter, height, resolution });
  const rings = 2 * resolution;
  const nodeCount = (1 + 3 * rings * (rings + 1)) * (2 * layers + 1);
  checkNodeCount(nodeCount, `resolution is ${resolution} and height is ${height / diameter} diameters`);
  return cylinderMesh({ diameter, height, resolution, layers });
}

export function checkCells(cells: unknown, length: number): number[] {
  if (!Array.isArray(cells) || cells.length !== length) {
    const [count, example] = length === 3 ? ["three", "[3, 3, 3]"] : ["two", "[6, 6]"];
    throw new SoftBodyError(`cells is ${String(cells)}, but it must be ${count} whole numbers, such as ${example}.`);
  }
  return cells.map((count, axis) => checkCount(`cells[${axis}]`, count));
}

export function checkCount(name: string, value: unknown): number {
  return checkNumber(name, value, "a whole number, 1 or more", (count) => Number.isInteger(count) && count >= 1);
}

export function checkNodeCount(count: number, cause: string): void {
  if (count <= MOST_NODES) return;
  throw new SoftBodyError(`${cause}, which needs ${count} nodes, and the limit is ${MOST_NODES}. Use fewer elements.`);
}
