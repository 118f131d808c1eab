/**
 * The paper's ANCF 3243 beam and 3443 shell (appendix A). An ANCF node holds r and its three slopes. We call it a
 * site, and store it as four points: r, and r + lever·∂r/∂ξ for each ξ. That spans the same motions, and makes every
 * unknown a position, as in a solid.
 */
import { boxRule, type Parametric, type QuadraturePoint } from "../quadrature";
import { NODES_PER_SITE, type ElementType, type ThinForm } from "./element";

/** Puts a slope's point a third of the way to the next site, as in a Bézier curve. */
export const LEVER_ALONG = 2 / 3;

/** Writes a site's four functions, of r and of each slope, as rows of a value and its three derivatives. */
type SiteBasis = (site: Parametric, at: Parametric, out: Float64Array) => void;

/** The beam runs along the third coordinate. Its basis is 1, u, v, w, uv, uw, u², u³. */
const beamBasis: SiteBasis = ([, , side], [v, w, u], out) => {
  const linear = (1 + side * u) / 2;
  // prettier-ignore
  out.set([
    (2 + side * u * (3 - u * u)) / 4, 0, 0, 0.75 * side * (1 - u * u),
    v * linear, linear, 0, (v * side) / 2,
    w * linear, 0, linear, (w * side) / 2,
    linear * linear * (u - side), 0, 0, (linear * (3 * side * u - 1)) / 2,
  ]);
};

/** The shell is thin along the third coordinate. The paper's printed basis is singular: see docs/theory.md. */
const shellBasis: SiteBasis = ([sideU, sideV], [u, v, w], out) => {
  const [a, b] = [(1 + sideU * u) / 2, (1 + sideV * v) / 2];
  const [slopeA, slopeB] = [sideU / 2, sideV / 2];
  const bulge = a + b - (u * u + v * v) / 2;
  // prettier-ignore
  out.set([
    a * b * bulge, b * (slopeA * bulge + a * (slopeA - u)), a * (slopeB * bulge + b * (slopeB - v)), 0,
    a * a * (u - sideU) * b, (a * (3 * sideU * u - 1) * b) / 2, a * a * (u - sideU) * slopeB, 0,
    b * b * (v - sideV) * a, b * b * (v - sideV) * slopeA, (b * (3 * sideV * v - 1) * a) / 2, 0,
    w * a * b, w * slopeA * b, w * a * slopeB, a * b,
  ]);
};

const SIMPSON_WEIGHTS = [1 / 3, 4 / 3, 1 / 3];
const ENDS = [-1, 1];
const ENDS_AND_MIDDLE = [-1, 1, 0];
/** Points along an element that integrate its mass, and the force of the plain form. Two are enough across it. */
const MASS_POINTS = 5;
const PLAIN_POINTS = 4;

export function ancfElement(thin: ThinForm): ElementType {
  const isBeam = thin.kind === "beam";
  const sites = isBeam
    ? ENDS.map((u): Parametric => [0, 0, u])
    : ENDS.flatMap((v) => ENDS.map((u): Parametric => [u, v, 0]));
  const basis = isBeam ? beamBasis : shellBasis;
  const rows = new Float64Array(4 * NODES_PER_SITE);

  /** Writes columns `first` up to `end` of each node's value and derivatives. */
  const tabulate = (at: Parametric, out: Float64Array, first: number, end: number): void => {
    const width = end - first;
    for (let site = 0; site < sites.length; site++) {
      basis(sites[site], at, rows);
      for (let column = first; column < end; column++) {
        const place = width * NODES_PER_SITE * site + column - first;
        out[place] = rows[column];
        for (let axis = 0; axis < 3; axis++) {
          out[place] -= out[place + width * (axis + 1)] = rows[4 * (axis + 1) + column] / thin.levers[axis];
        }
      }
    }
  };

  return {
    name: isBeam ? "ancf3243" : "ancf3443",
    nodeCount: NODES_PER_SITE * sites.length,
    nodes: sites.flatMap((site) => Array<Parametric>(NODES_PER_SITE).fill(site)),
    forceRule: thin.hasRemedy ? simpsonRule(thin) : volumeRule(thin, PLAIN_POINTS),
    massRule: volumeRule(thin, MASS_POINTS),
    faces: [],
    thin,
    shapeValues: (at, out) => tabulate(at, out, 0, 1),
    shapeGradients: (at, out) => tabulate(at, out, 1, 4),
    clamp(at) {
      const across = thin.isRound ? Math.max(Math.hypot(at[0], at[1]), 1) : 1;
      if (across === 1 && at.every((value) => Math.abs(value) <= 1)) return at;
      const [u, v, w] = [at[0] / across, at[1] / across, at[2]].map((value) => Math.min(Math.max(value, -1), 1));
      return [u, v, w];
    },
  };
}

function volumeRule({ kind, isRound }: ThinForm, along: number): QuadraturePoint[] {
  const rule = boxRule(kind === "beam" ? [2, 2, along] : [along, along, 2]);
  // Four points at a radius of 1/√2 integrate cubics over the unit disc.
  const onDisc = ({ at: [v, w, u], weight }: QuadraturePoint): QuadraturePoint => ({
    at: [Math.sign(v) / 2, Math.sign(w) / 2, u],
    weight: (weight * Math.PI) / 4,
  });
  return isRound ? rule.map(onDisc) : rule;
}

/** On the centre line or the mid-surface, with the sites first. */
function simpsonRule({ kind, isRound }: ThinForm): QuadraturePoint[] {
  const weightAt = (place: number): number => SIMPSON_WEIGHTS[place + 1];
  if (kind === "beam")
    return ENDS_AND_MIDDLE.map((u) => ({ at: [0, 0, u], weight: (isRound ? Math.PI : 4) * weightAt(u) }));
  return ENDS_AND_MIDDLE.flatMap((v) =>
    ENDS_AND_MIDDLE.map((u): QuadraturePoint => ({ at: [u, v, 0], weight: 2 * weightAt(u) * weightAt(v) })),
  ).sort((a, b) => Math.abs(b.at[0] * b.at[1]) - Math.abs(a.at[0] * a.at[1]));
}
