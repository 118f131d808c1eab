import { CreateBoxVertexData } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import type { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData";
import { determinant, pointAt, type Vec3 } from "../../../plugin/math/tuple";

export interface Surface {
  readonly positions: number[];
  readonly indices: number[];
}

export function surfaceOf({ positions, indices }: VertexData): Surface {
  return { positions: Array.from(positions ?? []), indices: Array.from(indices ?? []) };
}

export function moved({ positions, indices }: Surface, offset: Vec3): Surface {
  return { positions: positions.map((value, index) => value + offset[index % 3]), indices };
}

export function box([width, height, depth]: Vec3, centre: Vec3 = [0, 0, 0]): Surface {
  return moved(surfaceOf(CreateBoxVertexData({ width, height, depth })), centre);
}

export function joined(...surfaces: Surface[]): Surface {
  return surfaces.reduce((all, { positions, indices }) => ({
    positions: [...all.positions, ...positions],
    indices: [...all.indices, ...indices.map((vertex) => vertex + all.positions.length / 3)],
  }));
}

/** Two prongs, 0.4 wide and 2 long, with a gap of 0.02 between them at x = 0. Its volume is 0.7072. */
export function fork(): Surface {
  return joined(box([0.82, 0.4, 0.4]), box([0.4, 2, 0.4], [-0.21, 1, 0]), box([0.4, 2, 0.4], [0.21, 1, 0]));
}

/** By the divergence theorem, for a closed surface that does not overlap itself. */
export function enclosedVolume({ positions, indices }: Surface): number {
  let volume = 0;
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    const [a, b, c] = pointAt(indices, triangle).map((vertex) => pointAt(positions, vertex));
    volume += determinant(a, b, c) / 6;
  }
  return Math.abs(volume);
}
