import { dot, length, triangleNormal } from "../../math/tuple";
import type { SurfaceSample } from "./samples";
import type { Face, TetMesh } from "./tet-mesh";

/** About 25° on a smooth part of the surface. A face may turn this far freely, and further only if one already has. */
const HARMLESS_MISFIT = 0.1;
/** The surface's area-weighted normal, then its area. */
const ENTRIES = 4;

/** Which way the surface faces near each vertex. Tetrahedra can all be sound while their boundary folds over itself. */
export class Facing {
  private readonly sums: Float64Array;

  public constructor(
    private readonly mesh: TetMesh,
    samples: readonly SurfaceSample[],
    sampleVertices: readonly (readonly number[])[],
  ) {
    this.sums = new Float64Array(ENTRIES * mesh.stars.length);
    samples.forEach(({ normal, area }, sample) => {
      for (const vertex of sampleVertices[sample]) {
        [...normal, 1].forEach((value, entry) => (this.sums[ENTRIES * vertex + entry] += area * value));
      }
    });
  }

  public merge(kept: number, absorbed: number): void {
    const { sums } = this;
    for (let entry = 0; entry < ENTRIES; entry++) sums[ENTRIES * kept + entry] += sums[ENTRIES * absorbed + entry];
  }

  /** 0 for a face that lies along the surface, and 2 for one folded over. It is small where the surface turns sharply. */
  public misfit([a, b, c]: Face): number {
    const { mesh, sums } = this;
    const sum = (entry: number): number =>
      sums[ENTRIES * a + entry] + sums[ENTRIES * b + entry] + sums[ENTRIES * c + entry];
    const area = sum(3);
    if (area === 0) return 0;
    const mean = [sum(0) / area, sum(1) / area, sum(2) / area] as const;
    const normal = triangleNormal(mesh.point(a), mesh.point(b), mesh.point(c));
    return length(mean) - dot(mean, normal) / length(normal);
  }

  public total(faces: readonly Face[]): number {
    return faces.reduce((sum, face) => sum + this.misfit(face), 0);
  }

  /** The greatest misfit among faces, or the harmless one. An operation must not raise it. */
  public worst(faces: readonly Face[]): number {
    let worst = HARMLESS_MISFIT;
    for (const face of faces) worst = Math.max(worst, this.misfit(face));
    return worst;
  }
}
