import { obtain } from "../collections";
import type { ElementMesh } from "../fem/elements/element";
import { Q27 } from "../fem/elements/q27";
import { gridPoints } from "./tetrahedra";
import { normalize, scale, type Vec3 } from "../math/tuple";

/** A wall of hexahedra, `layers` thick: a cube with `cells` along each edge, blown up into a sphere. */
export function hollowSphereMesh(outer: number, inner: number, cells: number, layers: number): ElementMesh {
  const positions: number[] = [];
  const known = new Map<string, number>();
  /** `onCube` counts half cells from the centre, and `level` half layers from the inside. */
  const nodeAt = (onCube: number[], level: number): number =>
    obtain(known, `${onCube} ${level}`, () => {
      const [x, y, z] = onCube.map((steps) => Math.tan((steps * Math.PI) / (4 * cells)));
      const direction: Vec3 = normalize([x, y, z]);
      return positions.push(...scale(direction, inner + ((outer - inner) * level) / (2 * layers))) / 3 - 1;
    });
  const connectivity = [0, 1, 2].flatMap((axis) =>
    [-1, 1].flatMap((side) =>
      gridPoints([cells, cells, layers]).flatMap(([i, j, layer]) =>
        Q27.nodes.map(([u, v, w]) => {
          const onFace = [side * cells, side * (2 * i + 1 + u - cells), 2 * j + 1 + v - cells];
          const onCube = onFace.map((_, index) => onFace[(index + axis) % 3]);
          return nodeAt(onCube, 2 * layer + 1 + w);
        }),
      ),
    ),
  );
  return { element: Q27, positions: Float64Array.from(positions), connectivity: Uint32Array.from(connectivity) };
}
