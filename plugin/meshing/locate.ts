import type { ElementMesh } from "../fem/elements/element";
import type { Parametric } from "../fem/quadrature";
import { BoxTree } from "./box-tree";
import { ElementMap } from "./element-map";
import { outlineOf } from "./outline";
import { boundaryPatches } from "./surface";
import { runToEnd } from "./task";
import { nearestOnPatch, patchHull } from "./triangle";
import { addScaled, distance, pointAt, subtract, type Vec3 } from "../math/tuple";

export interface PointLocation {
  readonly element: number;
  /** Extrapolated for a point outside the element, so that Σ sᵢ(at)·Xᵢ is still the point. */
  readonly at: Parametric;
  /** How far outside the element the point is: zero inside. */
  readonly distance: number;
}

/** A point on a face is inside, whichever way its parametric coordinates were rounded. */
const INSIDE_TOLERANCE = 1e-9;
/** A render vertex on a face misses it by a rounding to single precision. */
const VERTEX_TOLERANCE = 1e-5;
/** Widens each element's box, because a warped hexahedron's face bulges a little past its two triangles. */
const HULL_MARGIN = 0.05;

/** Finds the material point at a rest position. */
export class PointLocator {
  private readonly map: ElementMap;
  private readonly outline: ElementMesh;
  private readonly elementTree: BoxTree;
  private readonly patches: readonly { element: number; points: Vec3[] }[];
  private readonly patchTree: BoxTree;

  public constructor(private readonly mesh: ElementMesh) {
    this.map = new ElementMap(mesh);
    this.outline = outlineOf(mesh);
    this.elementTree = runToEnd(BoxTree.build(this.map.elementCount, (element) => this.hullOf(element)));
    this.patches = boundaryPatches(this.outline).map(({ element, nodes }) => ({
      element,
      points: nodes.map((node) => pointAt(this.outline.positions, node)),
    }));
    this.patchTree = runToEnd(BoxTree.build(this.patches.length, (patch) => patchHull(this.patches[patch].points)));
  }

  /**
   * The element that holds the point, or else the nearest. Far outside, where a curved element's map has folded over
   * and misses the point, it is the nearest that does reach it; if none does, `at` comes as close as it can.
   */
  public locate(x: number, y: number, z: number): PointLocation {
    const point: Vec3 = [x, y, z];
    const reaches = (element: number): boolean => this.map.invert(element, point).exact;
    const holds = (element: number): boolean => {
      const { at, exact } = this.map.invert(element, point);
      return exact && this.isInside(at);
    };

    let element = this.elementTree.nearest(point, (item) => (holds(item) ? 0 : Infinity), Number.MIN_VALUE);
    if (element < 0) {
      const patch = this.patchTree.nearest(point, (item) => nearestOnPatch(this.patches[item].points, point).distance);
      element = this.patches[Math.max(patch, 0)].element;
      if (!reaches(element)) {
        const other = this.elementTree.nearest(point, (item) => (reaches(item) ? this.gap(item, point) : Infinity));
        if (other >= 0) element = other;
      }
    }
    return this.describe(element, point, this.map.invert(element, point));
  }

  /** As `locate`, but far sooner if the point is in or on the guessed element. */
  public locateNear(guess: number, x: number, y: number, z: number): PointLocation {
    const { at, exact } = this.map.invert(guess, [x, y, z]);
    const isOnIt = exact && distance(this.mesh.element.clamp(at), at) <= VERTEX_TOLERANCE;
    return isOnIt ? { element: guess, at, distance: 0 } : this.locate(x, y, z);
  }

  /** The point in the coordinates of a chosen element, or as `locate` finds it if that element's map misses it. */
  public locateIn(element: number, x: number, y: number, z: number): PointLocation {
    const inverse = this.map.invert(element, [x, y, z]);
    return inverse.exact ? this.describe(element, [x, y, z], inverse) : this.locate(x, y, z);
  }

  private describe(element: number, point: Vec3, { at, exact }: { at: Parametric; exact: boolean }): PointLocation {
    return { element, at, distance: exact && this.isInside(at) ? 0 : this.gap(element, point) };
  }

  private isInside(at: Parametric): boolean {
    return distance(this.mesh.element.clamp(at), at) <= INSIDE_TOLERANCE;
  }

  private gap(element: number, point: Vec3): number {
    return Math.min(...this.facesOf(element).map((face) => nearestOnPatch(face, point).distance));
  }

  private facesOf(element: number): Vec3[][] {
    const { element: type, positions, connectivity } = this.outline;
    const pointOf = (node: number): Vec3 => pointAt(positions, connectivity[element * type.nodeCount + node]);
    return type.faces.flat().map((face) => face.map(pointOf));
  }

  private hullOf(element: number): Vec3[] {
    const hull = this.facesOf(element).flatMap(patchHull);
    const centre = this.map.position(element, this.map.centre);
    return hull.map((point) => addScaled(point, subtract(point, centre), HULL_MARGIN));
  }
}
