import { obtain } from "../collections";
import { ContactSurface } from "../contact/surface";
import { NODES_PER_SITE, type ElementMesh } from "../fem/elements/element";
import { packMesh, unpackMesh, type PackedMesh } from "../fem/packed-mesh";
import { RestModel } from "../fem/rest-model";
import { multiplyField } from "../fem/sparse";
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import { buildCoarseSpace, type CoarseSpace } from "./coarse-space";
import { Tuning } from "./settings";

/** A model as plain data, which a message can carry to another thread. */
export interface PackedModel {
  readonly mesh: PackedMesh;
}

/** Replaced whenever a pin is made or released. */
export interface Pinning {
  /** For each node 0, or 1 + the index of its group. */
  readonly groups: Uint32Array;
  readonly count: number;
  readonly coarse: CoarseSpace;
}

/** A game that pins and releases the same few regions builds each one's coarse space once. */
const REMEMBERED_PINNINGS = 8;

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
  /** Whether it was stretched from another, for one body and maybe for one step. */
  public readonly isStretched: boolean = false;
  private freePinning: Pinning | undefined;
  /** By the list of pinned nodes. */
  private readonly coarseSpaces = new Map<string, CoarseSpace>();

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

  /** Takes up the arrays of `pack`, and computes nothing. */
  public static unpack(packed: PackedModel): BodyModel {
    return Object.assign(Object.create(BodyModel.prototype) as BodyModel, packed, { mesh: unpackMesh(packed.mesh) });
  }

  /** It shares this model's arrays, among them the coarse space of a body without pins. */
  public pack(): PackedModel {
    this.coarseSpaceFor(new Uint32Array(this.nodeCount));
    const fields = { ...this, mesh: packMesh(this.mesh), freePinning: undefined };
    return fields;
  }

  /** Its coarse space is built when that is first read. */
  public pinning(groups: Uint32Array): Pinning {
    let count = 0;
    for (let node = 0; node < groups.length; node++) if (groups[node] > 0) count++;
    if (count === 0 && this.freePinning) return this.freePinning;
    const build = (): CoarseSpace => this.coarseSpaceFor(groups);
    let coarse: CoarseSpace | undefined;
    const pinning = {
      groups,
      count,
      get coarse(): CoarseSpace {
        return (coarse ??= build());
      },
    };
    if (count === 0) this.freePinning = pinning;
    return pinning;
  }

  public coarseSpaceFor(groups: Uint32Array): CoarseSpace {
    const pinned: number[] = [];
    for (let node = 0; node < groups.length; node++) if (groups[node] > 0) pinned.push(node);
    if (this.coarseSpaces.size > REMEMBERED_PINNINGS) this.coarseSpaces.clear();
    return obtain(this.coarseSpaces, pinned.join(), () => buildCoarseSpace(this, pinned));
  }
}
