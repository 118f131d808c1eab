/** Describes what a soft body is near, in the solver's terms. The records are filled anew for each step. */
import { empty, Pool } from "../../collections";
import { ContactTuning } from "../../contact/settings";
import { featuresIn, type FeatureSearch } from "../../contact/shapes/feature-search";
import { tilesIn } from "../../contact/shapes/feature-tiles";
import { tileSamplerOf } from "../../contact/shapes/features";
import { FLOATS_PER_FEATURE, type ColliderGeometry } from "../../contact/shapes/geometry";
import { isConvex } from "../../contact/shapes/layout";
import type { PlacedPart } from "../../havok/placed-part";
import type { RigidProxy } from "../../havok/rigid-proxy";
import { travelAfter } from "../../havok/step-path";
import * as m3 from "../../math/mat3";
import * as rotation from "../../math/rotation";
import * as v3 from "../../math/vec3";
import type { Box } from "../../math/vec3";
import type { ColliderPair, Feature, PairResult, RigidStep, SoftPair, SoftStep } from "../../solver/step";
import { combineVariants, ContactSide, PairProperties, type StepTerms } from "./pair-properties";
import type { SoftProxy } from "./soft-proxy";

const rigidSide = /* @__PURE__ */ new ContactSide();
const middle = /* @__PURE__ */ v3.vec3();
const half = /* @__PURE__ */ v3.vec3();
const swing = /* @__PURE__ */ m3.mat3();
const localBox = /* @__PURE__ */ v3.box();

/**
 * The box in a part's frame that holds a world-space one, with room for the part's own motion in the step. The next
 * call writes over it.
 */
function boxIn({ pose, proxy }: PlacedPart, { min, max }: Box): Box {
  v3.scale(middle, v3.add(middle, min, max), 0.5);
  v3.subtract(half, max, middle);
  const motion = proxy.reach + v3.length(proxy.turn) * (v3.distance(middle, proxy.centre) + v3.length(half));
  m3.applyTranspose(middle, pose.rotation, v3.subtract(middle, middle, pose.position));
  for (let axis = 0; axis < 3; axis++) {
    let reach = motion;
    for (let row = 0; row < 3; row++) reach += Math.abs(pose.rotation[3 * row + axis]) * half[row];
    localBox.min[axis] = middle[axis] - reach;
    localBox.max[axis] = middle[axis] + reach;
  }
  return localBox;
}

export function isPartNear(placed: PlacedPart, box: Box): boolean {
  const { min, max } = boxIn(placed, box);
  const { geometry } = placed.part;
  for (let axis = 0; axis < 3; axis++)
    if (min[axis] > geometry.max[axis] || max[axis] < geometry.min[axis]) return false;
  return true;
}

/** A tile of a level is so many features across, and grows by the next where a body's box would meet many. */
const TILE_FEATURES = 64;
const TILE_GROWTH = 4;

function tileSizeFor({ featureSpacing }: SoftProxy, { min, max }: Box): number {
  let size = TILE_FEATURES * featureSpacing;
  while (size < v3.distance(min, max) / 2) size *= TILE_GROWTH;
  return size;
}

function noResult(): PairResult {
  return { count: 0, point: v3.vec3(), normal: v3.vec3(), force: 0, speed: 0 };
}

class PairRecord {
  public id = 0;
  public readonly properties = new PairProperties();
  public readonly variants: PairProperties[] = [];
  public readonly results = [noResult()];

  protected combine(own: ContactSide, other: ContactSide, terms: StepTerms): void {
    this.properties.combine(own, other, terms);
    combineVariants(this.variants, own, other, terms);
  }
}

export class SoftContactPair extends PairRecord implements SoftPair {
  public other!: SoftProxy;
  public soft!: SoftStep;

  public describe(own: SoftProxy, other: SoftProxy, terms: StepTerms): this {
    this.id = own.body.surroundings.idOf(other);
    this.other = other;
    this.soft = other.step;
    this.combine(own.side, other.side, terms);
    return this;
  }
}

export class ColliderContactPair extends PairRecord implements ColliderPair {
  public other!: RigidProxy;
  public geometry!: ColliderGeometry;
  public rigid: RigidStep | undefined;
  public readonly rotation = m3.mat3();
  public readonly position = v3.vec3();
  public readonly centre = v3.vec3();
  public readonly travel = v3.vec3();
  public readonly turn = v3.vec3();
  public readonly soft = undefined;
  public readonly features: Feature[] = [];
  private readonly spareFeatures = new Pool(() => ({ index: 0, centre: v3.vec3(), radius: 0 }));

  public describe(own: SoftProxy, placed: PlacedPart, search: FeatureSearch, terms: StepTerms): this {
    const { proxy, pose } = placed;
    const { origin } = own.step;
    this.combine(own.side, rigidSide.ofCollider(placed), terms);
    this.id = own.body.surroundings.idOf(placed);
    this.other = proxy;
    this.geometry = placed.part.geometry;
    this.rigid = this.properties.modulus > 0 ? proxy.step : undefined;
    m3.load(this.rotation, pose.rotation, 0);
    v3.subtract(this.position, pose.position, origin);
    v3.subtract(this.centre, proxy.centre, origin);
    v3.copy(this.travel, proxy.travel);
    v3.copy(this.turn, proxy.turn);
    if (terms.share < 1) this.takePart(proxy, terms);
    this.fitResults();
    const box = boxIn(placed, own);
    empty(this.features);
    this.spareFeatures.reset();
    if (this.geometry.isClearOfFeatures?.(box)) return this;
    const all = this.geometry.features(own.featureSpacing);
    const sampler = tileSamplerOf(all);
    if (!sampler) this.placeFeatures(all, search.find(all, box), 0);
    else
      for (const { features, firstIndex } of tilesIn(sampler, tileSizeFor(own, box), box))
        this.placeFeatures(features, featuresIn(features, box.min, box.max), firstIndex);
    return this;
  }

  /** Leaves the part of the shape's motion that falls in a substep. */
  private takePart(proxy: RigidProxy, { start, share }: StepTerms): void {
    const { position, centre, travel, turn } = this;
    rotation.fromVector(swing, v3.scale(middle, turn, start));
    m3.multiply(this.rotation, swing, this.rotation);
    m3.apply(position, swing, v3.subtract(position, position, centre));
    v3.add(position, position, v3.add(centre, centre, travelAfter(middle, proxy, start)));
    v3.subtract(travel, travelAfter(travel, proxy, start + share), middle);
    v3.scale(turn, turn, share);
  }

  /** Only a shape that is not convex can be a body's floor and its wall at once. */
  private fitResults(): void {
    const count = isConvex(this.geometry.data) ? 1 : ContactTuning.NORMALS_PER_PAIR;
    while (this.results.length < count) this.results.push(noResult());
    while (this.results.length > count) this.results.pop();
  }

  private placeFeatures(all: Float64Array, near: readonly number[], firstIndex: number): void {
    for (let place = 0; place < near.length; place++) {
      const index = near[place];
      const feature = this.spareFeatures.take();
      const { centre } = feature;
      const at = FLOATS_PER_FEATURE * index;
      feature.index = firstIndex + index;
      feature.radius = all[at + FLOATS_PER_FEATURE - 1];
      v3.add(centre, m3.apply(centre, this.rotation, v3.set(centre, all[at], all[at + 1], all[at + 2])), this.position);
      this.features.push(feature);
    }
  }
}

export type ContactPair = SoftContactPair | ColliderContactPair;
