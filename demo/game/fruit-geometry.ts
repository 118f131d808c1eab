import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData";
import type { Look } from "./looks";

/** A surface over the unit square. Seen from outside, `across` runs to the right and `down` downwards. */
type Patch = (across: number, down: number) => Vector3;

/** In radii. */
const STALK_RADIUS = 0.045;
/** Radians: the width of the hollow about the stalk, of the point opposite, and of the groove. */
const DIMPLE_WIDTH = 0.42;
const TIP_WIDTH = 0.3;
const GROOVE_WIDTH = 0.22;
const GROOVE_LONGITUDE = 1.05;
/** The step of the differences that give normals. It also keeps them off a pole, where a patch has none. */
const NUDGE = 1e-3;

/** The fruit itself, facing −z, with its skin's map wrapped round it. */
export function bodyGeometry({ dimple, groove = 0, tip = 0 }: Look, radius: number): VertexData {
  const bump = (angle: number, width: number): number => Math.exp(-((angle / width) ** 2));
  return tessellate(24, 16, radius, (across, down) => {
    const [longitude, polar] = [2 * Math.PI * (across - 0.5), Math.PI * down];
    const ring = Math.sin(polar);
    const hollows =
      dimple * bump(polar, DIMPLE_WIDTH) + groove * ring * bump(longitude - GROOVE_LONGITUDE, GROOVE_WIDTH);
    const reach = 1 - hollows + tip * bump(Math.PI - polar, TIP_WIDTH);
    return new Vector3(ring * Math.sin(longitude), Math.cos(polar), -ring * Math.cos(longitude)).scale(reach);
  });
}

/** The stalk and the leaves, in vertex colours. */
export function greeneryGeometry({ dimple, stalk, leaves }: Look, radius: number): VertexData {
  const root = 1 - dimple;
  const stem = tessellate(5, 4, radius, (across, down) => {
    // The top row closes the end.
    const height = Math.min((4 / 3) * (1 - down), 1);
    const width = STALK_RADIUS * (1 + 0.5 * height) * Math.min(4 * down, 1);
    const angle = 2 * Math.PI * across;
    const middle = new Vector3(0.35 * stalk * height ** 2, root - STALK_RADIUS + (stalk + STALK_RADIUS) * height, 0);
    return middle.addInPlaceFromFloats(width * Math.cos(angle), 0, width * Math.sin(angle));
  });
  const blades = leaves.map((length, index) => {
    const heading = 3.7 + 2.3 * index;
    const blade = tessellate(2, 5, radius, (across, along) => {
      const [out, side] = [length * along, 0.55 * length * (across - 0.5) * Math.sin(Math.PI * along ** 0.8)];
      const arch = (0.75 * along - 0.55 * along ** 2) * length + dimple * Math.sqrt(along) + 0.4 * Math.abs(side);
      const [x, z] = [Math.cos(heading), Math.sin(heading)];
      return new Vector3(out * x - side * z, root + arch, out * z + side * x);
    });
    return tint(blade, [0.22, 0.68, 0.2]);
  });
  return tint(stem, [0.42, 0.28, 0.13]).merge(blades);
}

function tint(data: VertexData, [red, green, blue]: readonly number[]): VertexData {
  const length = (data.positions as number[]).length / 3;
  data.colors = Array.from({ length }, () => [red, green, blue, 1]).flat();
  return data;
}

function tessellate(columns: number, rows: number, scale: number, patch: Patch): VertexData {
  const [positions, normals, uvs, indices]: number[][] = [[], [], [], []];
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++) {
      const [across, down] = [column / columns, row / rows];
      const inside = Math.min(Math.max(down, 2 * NUDGE), 1 - 2 * NUDGE);
      const rightwards = patch(across + NUDGE, inside).subtract(patch(across - NUDGE, inside));
      const downwards = patch(across, inside + NUDGE).subtract(patch(across, inside - NUDGE));
      positions.push(...patch(across, down).scale(scale).asArray());
      normals.push(...rightwards.normalize().cross(downwards.normalize()).normalize().asArray());
      uvs.push(across, 1 - down);
      const [here, below] = [row * (columns + 1) + column, (row + 1) * (columns + 1) + column];
      if (row < rows && column < columns) indices.push(here, below, here + 1, here + 1, below, below + 1);
    }
  }
  return Object.assign(new VertexData(), { positions, normals, uvs, indices });
}
