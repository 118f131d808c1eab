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

export function sectionAt(mesh: ElementMesh, element: number, at: Parametric): Section {
  const { nodeCount, thin } = mesh.element;
  const isBeam = thin?.kind === "beam";
  const parametric = new Float64Array(3 * nodeCount);
  mesh.element.shapeGradients(at, parametric);
  const { nodes } = samplePoint(mesh, element, at);
  const tangents = [0, 1, 2].map((axis) =>
    nodes.reduce((sum, node, local) => v3.gather(sum, mesh.positions, node, parametric[3 * local + axis]), v3.vec3()),
  );
  const third = v3.normalize(v3.vec3(), isBeam ? tangents[2] : v3.cross(v3.vec3(), tangents[0], tangents[1]));
  const first = v3.normalize(v3.vec3(), v3.reject(v3.vec3(), tangents[0], third));
  const axes = [first, v3.cross(v3.vec3(), third, first), third];
  const sides = axes.map((axis, index) => Math.abs(v3.dot(axis, tangents[index])));
  const toParametric = m3.invert(m3.mat3(), fromColumns(tangents));

  /** Weights of the nodes for ∂(F·axis b)/∂(axis a), which is zero under any uniform deformation. */
  const change = (a: number, b: number): number[] => {
    const way = m3.apply(v3.vec3(), toParametric, axes[a]);
    const step = DIFFERENCE_STEP / v3.length(way);
    const [ahead, behind] = [step, -step].map((length) => {
      const gradients = new Float64Array(3 * nodeCount);
      const [u, v, w] = at.map((value, axis) => value + length * way[axis]);
      mesh.element.shapeGradients([u, v, w], gradients);
      toRestGradients(mesh, element, gradients, gradients);
      return gradients;
    });
    const difference = ahead.map((value, entry) => (value - behind[entry]) / (2 * step));
    return Array.from(nodes, (_, local) => v3.dot(difference.subarray(3 * local), axes[b]));
  };

  const gyrations = gyrationsOf(thin as ThinForm, sides);
  const [along, twist, across] = isBeam ? [change(2, 2), change(2, 0), []] : [change(0, 0), change(0, 1), change(1, 1)];
  const bending = along.flatMap((value, node) =>
    (isBeam ? [value, value, twist[node]] : [value + across[node], value - across[node], 2 * twist[node]]).map(
      (weight, mode) => weight * gyrations[mode],
    ),
  );
  return { frame: fromColumns(axes), sides, gyrations, bending: Float64Array.from(bending) };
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
