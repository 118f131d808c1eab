import type { ElementMesh } from "../../fem/elements/element";
import { addScaled, dot, length, normalize, pointAt, subtract, triangleNormal, type Vec3 } from "../../math/tuple";
import { boundaryPatches, type BoundaryPatch } from "../surface";
import { nearestOnTriangle } from "../triangle";

/** A face that looks the other way counts as this many of its own widths further off. */
const FACING_PENALTY = 0.5;

/** The boundary of a T10 mesh, searched by walking over it, so that a search never jumps to another limb. */
export class BoundaryWalker {
  public readonly patches: readonly BoundaryPatch[];
  public readonly nodes: readonly number[];
  private readonly patchesAtNode = new Map<number, number[]>();
  private readonly neighbours: readonly number[][];
  private flats: { corner: Vec3; toSecond: Vec3; toThird: Vec3; normal: Vec3; area: number }[] = [];

  public constructor(private readonly mesh: ElementMesh) {
    this.patches = boundaryPatches(mesh);
    this.patches.forEach(({ nodes }, patch) => {
      for (const node of nodes) if (!this.patchesAtNode.get(node)?.push(patch)) this.patchesAtNode.set(node, [patch]);
    });
    this.nodes = [...this.patchesAtNode.keys()];
    this.neighbours = this.patches.map(({ nodes }, patch) => [
      ...new Set([patch, ...nodes.flatMap((node) => this.patchesAt(node))]),
    ]);
    this.refresh();
  }

  /** Call after the nodes have moved. */
  public refresh(): void {
    this.flats = this.patches.map((_, patch) => {
      const [a, b, c] = this.pointsOf(patch);
      const normal = triangleNormal(a, b, c);
      return {
        corner: a,
        toSecond: subtract(b, a),
        toThird: subtract(c, a),
        normal: normalize(normal),
        area: length(normal) / 2,
      };
    });
  }

  public patchesAt(node: number): readonly number[] {
    return this.patchesAtNode.get(node) ?? [];
  }

  /** The patch itself, and all that share a node with it. */
  public neighboursOf(patch: number): readonly number[] {
    return this.neighbours[patch];
  }

  public pointsOf(patch: number): Vec3[] {
    return this.patches[patch].nodes.map((node) => pointAt(this.mesh.positions, node));
  }

  public areaOf(patch: number): number {
    return this.flats[patch].area;
  }

  /** Walks from `start` to the patch nearest to a point. Given a normal, it prefers patches that face that way. */
  public walk(start: number, point: Vec3, normal?: Vec3): number {
    let nearest = start;
    let least = Infinity;
    for (let from = -1; from !== nearest;) {
      from = nearest;
      for (const patch of this.neighbours[from]) {
        const flat = this.flats[patch];
        const toPoint = subtract(point, flat.corner);
        if (Math.abs(dot(toPoint, flat.normal)) >= least) continue;
        const at = nearestOnTriangle(flat.toSecond, flat.toThird, toPoint);
        let gap = length(addScaled(addScaled(toPoint, flat.toSecond, -at[0]), flat.toThird, -at[1]));
        if (normal) gap += FACING_PENALTY * Math.sqrt(flat.area) * ((1 - dot(normal, flat.normal)) / 2) ** 2;
        if (gap < least) {
          least = gap;
          nearest = patch;
        }
      }
    }
    return nearest;
  }
}
