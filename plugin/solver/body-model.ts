import { ContactSurface } from "../contact/surface";
import type { ElementMesh } from "../fem/elements/element";
import { RestModel } from "../fem/rest-model";
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import { buildCoarseSpace } from "./coarse-space";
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
  private freePinning: Pinning | undefined;

  /** The mesh's centroid must lie at its origin. */
  public constructor(mesh: ElementMesh, orientation: number) {
    super(mesh, orientation);
    this.surface = new ContactSurface(this);
    const X = v3.vec3();
    const moment = m3.mat3();
    let radius = 0;
    this.nodeVolumes.forEach((volume, node) => {
      m3.addOuter(moment, v3.load(X, mesh.positions, node), X, volume);
      radius = Math.max(radius, v3.length(X));
    });
    this.radius = radius;
    this.gyrationSquared = m3.trace(moment) / this.volume;
    m3.invert(moment, moment);
    this.fitWeights = new Float64Array(3 * this.nodeCount);
    this.nodeVolumes.forEach((volume, node) => {
      v3.scatter(this.fitWeights, node, m3.apply(X, moment, v3.load(X, mesh.positions, node)), volume);
    });
  }

  public pinning(groups: Uint32Array): Pinning {
    const count = groups.reduce((sum, group) => sum + Math.sign(group), 0);
    const build = (): Pinning => ({ groups, count, coarse: buildCoarseSpace(this, groups) });
    return count > 0 ? build() : (this.freePinning ??= build());
  }
}
