import { ContactSurface } from "../contact/surface";
import { NODES_PER_SITE, type ElementMesh } from "../fem/elements/element";
import { RestModel } from "../fem/rest-model";
import { multiplyField } from "../fem/sparse";
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import { buildCoarseSpace } from "./coarse-space";
import { Tuning } from "./settings";
import type { Pinning } from "./step";

/** All that is precomputed for a shape at one scale. Any number of bodies share it. */
export class BodyModel extends RestModel {
  public readonly surface: ContactSurface;
  /** Σ xᵢ fitᵢᵀ is the linear map that best takes the rest positions to any x. */
  public readonly fitWeights: Float64Array;
  /** The distance from the origin to the farthest node. */
  public readonly radius: number;
  /** The mean of |X|², which sets the moment of inertia. */
  public readonly gyrationSquared: number;
  /** Every node of a solid is a site. The surface stays within `padding` of the sites' bounding box. */
  public readonly nodesPerSite: number;
  public readonly padding: number;
  /** About the most area that touches one other thing. */
  public readonly contactArea: number;
  /** A rigid shape's edges are sampled at this distance, so that the body does not slip between the samples. */
  public readonly featureSpacing: number;
  /** A force or impulse at a point spreads this far beyond the nearest site. */
  public readonly pokeRadius: number;
  private freePinning: Pinning | undefined;

  /** The mesh's centroid must lie at its origin. */
  public constructor(mesh: ElementMesh, orientation: number) {
    super(mesh, orientation);
    this.surface = new ContactSurface(this);
    const [X, weighted] = [v3.vec3(), v3.vec3()];
    const moment = m3.mat3();
    const weights = multiplyField(new Float64Array(3 * this.nodeCount), this.mass, mesh.positions, 1);
    let radius = 0;
    for (let node = 0; node < this.nodeCount; node++) {
      m3.addOuter(moment, v3.load(X, mesh.positions, node), v3.load(weighted, weights, node), 1);
      radius = Math.max(radius, v3.length(X));
    }
    this.radius = radius;
    this.gyrationSquared = m3.trace(moment) / this.volume;
    m3.invert(moment, moment);
    for (let node = 0; node < this.nodeCount; node++)
      v3.store(weights, node, m3.apply(X, moment, v3.load(X, weights, node)));
    this.fitWeights = weights;

    const { thin, spacing } = this;
    this.nodesPerSite = thin ? NODES_PER_SITE : 1;
    this.padding = thin ? thin.halfThickness + spacing / 2 : 0;
    this.contactArea = thin ? this.surface.areas.reduce((sum, area) => sum + area) / 2 : Math.cbrt(this.volume) ** 2;
    this.featureSpacing = thin?.form.kind === "beam" ? Math.max(thin.halfThickness, spacing / 8) : spacing;
    this.pokeRadius = thin ? thin.cellSize : Math.max(Tuning.POKE_SPACINGS * spacing, radius / 2);
  }

  public pinning(groups: Uint32Array): Pinning {
    const count = groups.reduce((sum, group) => sum + Math.sign(group), 0);
    const build = (): Pinning => ({ groups, count, coarse: buildCoarseSpace(this, groups) });
    return count > 0 ? build() : (this.freePinning ??= build());
  }
}
