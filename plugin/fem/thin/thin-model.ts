/** What beams and shells precompute besides the rest model. See "Beams and shells" in docs/theory.md. */
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { samplePoint, toRestGradients } from "../element-geometry";
import { NODES_PER_SITE, type ElementMesh, type ThinForm } from "../elements/element";
import type { Parametric } from "../quadrature";
import type { RestQuadrature } from "../rest-quadrature";

/** A parametric step that leaves a central difference eight digits. */
const DIFFERENCE_STEP = 1e-4;

export class ThinModel {
  /** With the remedy, each element's first points are its sites. Without it this is zero. */
  public readonly anchorCount: number;
  /** For each point of an element, four weights that interpolate between the sites. */
  public readonly shares: Float64Array;
  /** At each point, a rotation whose third column is the beam's tangent or the shell's normal. */
  public readonly frames: Float64Array;
  /** Laid out as the rest model's. They give three vectors whose dot products with columns of F are bending strains. */
  public readonly gradients: Float64Array;
  /** The volume whose strain across the body is that of each point. */
  public readonly crossWeights: Float64Array;
  /** The first node of each chain of sites, and then the node count. */
  public readonly lines: Uint32Array;
  /** For each node, the first of its line that shares an element with it. */
  public readonly firsts: Uint32Array;
  /** The mean length of an element, and how far the surface gets from the middle. */
  public readonly cellSize: number;
  public readonly halfThickness: number;

  public constructor(
    { mesh, weights, elementCount, pointCount }: RestQuadrature,
    public readonly form: ThinForm,
  ) {
    const { forceRule, nodeCount } = mesh.element;
    const isBeam = form.kind === "beam";
    this.anchorCount = form.hasRemedy ? nodeCount / NODES_PER_SITE : 0;
    this.shares = Float64Array.from(forceRule.flatMap(({ at }) => sharesAt(mesh, at)));
    this.frames = new Float64Array(9 * weights.length);
    this.gradients = new Float64Array(3 * nodeCount * weights.length);
    this.crossWeights = form.hasRemedy ? new Float64Array(weights.length) : weights;
    this.lines = linesOf(mesh);
    const starts = new Set(this.lines);
    this.firsts = new Uint32Array(mesh.positions.length / 3).map((_, node) => {
      const site = node - (node % NODES_PER_SITE);
      return starts.has(site) ? site : site - NODES_PER_SITE;
    });
    let [lengths, halfThickness] = [0, 0];
    for (let element = 0, point = 0; element < elementCount; element++) {
      for (let local = 0; local < pointCount; local++, point++) {
        const { frame, sides, bending } = sectionAt(mesh, element, forceRule[local].at);
        m3.store(this.frames, point, frame);
        lengths += isBeam ? 2 * sides[2] : sides[0] + sides[1];
        halfThickness = Math.max(halfThickness, isBeam ? Math.hypot(sides[0], sides[1]) : sides[2]);
        if (form.hasRemedy) this.gradients.set(bending, 3 * nodeCount * point);
        for (let site = 0; site < this.anchorCount; site++)
          this.crossWeights[point - local + site] += this.shares[4 * local + site] * weights[point];
      }
    }
    this.cellSize = lengths / weights.length;
    this.halfThickness = halfThickness;
  }
}

export function sharesAt({ element: { nodes } }: ElementMesh, at: Parametric): number[] {
  const shareOf = (site: Parametric): number =>
    site.reduce((product, side, axis) => (side === 0 ? product : (product * (1 + side * at[axis])) / 2), 1);
  return [0, 1, 2, 3].map((site) => (NODES_PER_SITE * site < nodes.length ? shareOf(nodes[NODES_PER_SITE * site]) : 0));
}

export interface Section {
  readonly frame: Mat3;
  /** Half the element's size along each of the frame's axes. */
  readonly sides: readonly number[];
  /** The radius of gyration by which each of the three bending strains is scaled. */
  readonly gyrations: readonly number[];
  /** Three values a node. */
  readonly bending: Float64Array;
}

/** What the rest shape is at one point. */
interface Place {
  /** The third is the beam's tangent or the shell's normal. */
  readonly axes: readonly v3.Vec3[];
  readonly sides: readonly number[];
  readonly toParametric: Mat3;
  /** Each node's h. */
  readonly gradients: Float64Array;
}

/**
 * The slopes across the body are linear between its sites, so on a curved element they are shorter there than the
 * section is, and they shorten further as it bends. Neither is real. So the section's size, the rest curvature's share
 * of the bending, and a beam's twist are all taken from the sites.
 */
export function sectionAt(mesh: ElementMesh, element: number, at: Parametric): Section {
  const { nodeCount, nodes, thin } = mesh.element;
  const isBeam = thin?.kind === "beam";
  const own = placeAt(mesh, element, at);
  const shares = sharesAt(mesh, at);
  const sites = nodes.filter((_, node) => node % NODES_PER_SITE === 0).map((site) => placeAt(mesh, element, site));
  const fromSites = (valueOf: (site: Place) => number): number =>
    sites.reduce((sum, site, index) => sum + shares[index] * valueOf(site), 0);
  const weightsOf = (weightOf: (local: number) => number): number[] =>
    Array.from({ length: nodeCount }, (_, local) => weightOf(local));
  const isAcross = (axis: number): boolean => (axis === 2) !== isBeam;

  const change = (a: number, b: number): number[] => {
    const { weights, restCurvature } = changeAt(mesh, element, at, own, a, b);
    const across = own.axes.reduce(
      (sum, axis, index) => v3.addScaled(sum, axis, isAcross(index) ? v3.dot(axis, restCurvature) : 0),
      v3.vec3(),
    );
    return weightsOf(
      (local) => weights[local] + slopeOf(own, local, across) - fromSites((site) => slopeOf(site, local, across)),
    );
  };
  const twistOf = (local: number): number =>
    (slopeOf(sites[1], local, own.axes[0]) - slopeOf(sites[0], local, own.axes[0])) / (2 * own.sides[2]);

  const sides = own.sides.map((side, axis) => (isAcross(axis) ? fromSites((site) => site.sides[axis]) : side));
  // The point's weight is that of the shortened section.
  const areaRatio = sides.reduce((ratio, side, axis) => (ratio * side) / own.sides[axis], 1);
  const gyrations = gyrationsOf(thin as ThinForm, sides).map((gyration) => gyration * Math.sqrt(areaRatio));
  const [along, twist, across] = isBeam
    ? [change(2, 2), weightsOf(twistOf), []]
    : [change(0, 0), change(0, 1), change(1, 1)];
  const bending = along.flatMap((value, node) =>
    (isBeam ? [value, value, twist[node]] : [value + across[node], value - across[node], 2 * twist[node]]).map(
      (weight, mode) => weight * gyrations[mode],
    ),
  );
  return { frame: fromColumns(own.axes), sides, gyrations, bending: Float64Array.from(bending) };
}

function placeAt(mesh: ElementMesh, element: number, at: Parametric): Place {
  const { nodeCount, thin } = mesh.element;
  const parametric = new Float64Array(3 * nodeCount);
  mesh.element.shapeGradients(at, parametric);
  const { nodes, gradients } = samplePoint(mesh, element, at);
  const tangents = [0, 1, 2].map((axis) =>
    nodes.reduce((sum, node, local) => v3.gather(sum, mesh.positions, node, parametric[3 * local + axis]), v3.vec3()),
  );
  const third = v3.normalize(
    v3.vec3(),
    thin?.kind === "beam" ? tangents[2] : v3.cross(v3.vec3(), tangents[0], tangents[1]),
  );
  const first = v3.normalize(v3.vec3(), v3.reject(v3.vec3(), tangents[0], third));
  const axes = [first, v3.cross(v3.vec3(), third, first), third];
  const sides = axes.map((axis, index) => Math.abs(v3.dot(axis, tangents[index])));
  return { axes, sides, toParametric: m3.invert(m3.mat3(), fromColumns(tangents)), gradients };
}

/** A node's weight in F·`way`. */
function slopeOf({ gradients }: Place, local: number, way: v3.Vec3): number {
  return v3.dot(gradients.subarray(3 * local), way);
}

/**
 * Weights of the nodes for ∂(F·axis b)/∂(axis a), which is zero under any uniform deformation. It is the position's
 * second derivative less F·`restCurvature`, which is the rest position's.
 */
function changeAt(
  mesh: ElementMesh,
  element: number,
  at: Parametric,
  { axes, toParametric }: Place,
  a: number,
  b: number,
): { weights: Float64Array; restCurvature: v3.Vec3 } {
  const { nodeCount } = mesh.element;
  const [way, otherWay] = [a, b].map((axis) => m3.apply(v3.vec3(), toParametric, axes[axis]));
  const step = DIFFERENCE_STEP / v3.length(way);
  const [weights, parametric, gradients] = [1, 3, 3].map((size) => new Float64Array(size * nodeCount));
  const restCurvature = v3.vec3();
  for (const length of [step, -step]) {
    const [u, v, w] = at.map((value, axis) => value + length * way[axis]);
    mesh.element.shapeGradients([u, v, w], parametric);
    toRestGradients(mesh, element, parametric, gradients);
    for (let local = 0; local < nodeCount; local++) {
      const node = mesh.connectivity[nodeCount * element + local];
      weights[local] += v3.dot(gradients.subarray(3 * local), axes[b]) / (2 * length);
      v3.gather(restCurvature, mesh.positions, node, v3.dot(parametric.subarray(3 * local), otherWay) / (2 * length));
    }
  }
  return { weights, restCurvature };
}

function fromColumns(columns: readonly v3.Vec3[]): Mat3 {
  return new Float64Array(9).map((_, entry) => columns[entry % 3][Math.floor(entry / 3)]);
}

/** √(I/A) for each way of bending. A beam's third is √(J/A), with Saint-Venant's J. */
function gyrationsOf({ kind, isRound }: ThinForm, [a, b, c]: readonly number[]): number[] {
  if (kind === "shell") return Array<number>(3).fill(c / Math.sqrt(3));
  if (isRound) return [a / 2, b / 2, (a * b) / Math.hypot(a, b)];
  const aspect = Math.min(a, b) / Math.max(a, b);
  return [
    a / Math.sqrt(3),
    b / Math.sqrt(3),
    Math.min(a, b) * Math.sqrt(4 / 3 - 0.84 * aspect * (1 - aspect ** 4 / 12)),
  ];
}

/** A line goes on for as long as each site shares an element's edge with the one numbered before it. */
function linesOf({ element, connectivity, positions }: ElementMesh): Uint32Array {
  const siteCount = element.nodeCount / NODES_PER_SITE;
  const continues = new Set<number>();
  for (let first = 0; first < connectivity.length; first += element.nodeCount) {
    for (let site = 0; site < siteCount; site++) {
      const node = connectivity[first + NODES_PER_SITE * site];
      const isAfter = (other: number): boolean =>
        other < siteCount && connectivity[first + NODES_PER_SITE * other] === node - NODES_PER_SITE;
      if (isAfter(site ^ 1) || isAfter(site ^ 2)) continues.add(node);
    }
  }
  const starts = Array.from({ length: positions.length / 3 / NODES_PER_SITE + 1 }, (_, site) => NODES_PER_SITE * site);
  return Uint32Array.from(starts.filter((node) => !continues.has(node)));
}
