/** Describes what a soft body is near, in the solver's terms. The records are filled anew for each step. */
import { empty, Pool } from "../../collections";
import { dampingOf, setImpact, type ContactProperties } from "../../contact/law";
import { ContactTuning } from "../../contact/settings";
import { FeatureSearch } from "../../contact/shapes/feature-search";
import { FLOATS_PER_FEATURE, type ColliderGeometry } from "../../contact/shapes/geometry";
import type { PlacedPart } from "../../havok/placed-part";
import type { RigidProxy } from "../../havok/rigid-proxy";
import type { ColliderSurface } from "../../havok/shape-catalog";
import { combineCoefficients } from "../../havok/shape-surface";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Box } from "../../math/vec3";
import type { Timing } from "../../solver/integrator";
import type { ColliderPair, Feature, RigidStep, SoftPair, SoftStep } from "../../solver/step";
import type { SoftMaterial } from "../soft-material";
import { idOf } from "./pair-ids";
import type { SoftProxy } from "./soft-proxy";

type Grip = Pick<
  ColliderSurface,
  "friction" | "staticFriction" | "restitution" | "frictionCombine" | "restitutionCombine"
>;

interface StepTerms {
  readonly timing: Timing;
  readonly contactStiffness: number;
}

/** The far side of a pair. */
interface Counterpart {
  surface: Grip;
  isTrigger: boolean;
  /** Zero if it cannot be moved. */
  mass: number;
  /** About how many metres across it is. */
  size: number;
  /** Unless it is rigid. */
  material: SoftMaterial | undefined;
  /** Zero unless it is a beam or a shell. */
  halfThickness: number;
}

class Properties implements ContactProperties {
  public modulus = 0;
  public shearModulus = 0;
  public mass = 0;
  public area = 0;
  public damping = 0;
  public absorption = 0;
  public rebound = 0;
  public give = 0;
  public friction = 0;
  public staticFriction = 0;

  public combine(
    { host, body, size }: SoftProxy,
    other: Counterpart,
    { timing: { h }, contactStiffness }: StepTerms,
  ): void {
    const stiffness = other.isTrigger ? 0 : contactStiffness;
    const { material } = host.settings;
    const { mass, model } = body;
    const { surface } = other;
    let compliance = 0;
    let shearCompliance = 0;
    for (let side = 0; side < (other.material ? 2 : 1); side++) {
      const { youngModulus, poissonRatio } = side === 1 && other.material ? other.material : material;
      compliance += (1 - poissonRatio * poissonRatio) / youngModulus;
      shearCompliance += (2 * (1 + poissonRatio) * (2 - poissonRatio)) / youngModulus;
    }
    const restitution = Math.min(
      combineCoefficients(
        material.restitution,
        material.restitutionCombine,
        surface.restitution,
        surface.restitutionCombine,
      ),
      1,
    );
    // A body that is faster than sound in it presses harder than its modulus says, and would sink through a thin wall.
    const ramPressure = (mass / model.volume) * body.estimate.speed ** 2;
    this.modulus = stiffness * Math.max(1 / compliance, ramPressure);
    this.shearModulus = stiffness / shearCompliance;
    this.mass = other.mass > 0 ? (mass * other.mass) / (mass + other.mass) : mass;
    this.area = model.contactArea;
    this.give = ContactTuning.THIN_GIVE * (model.thin?.halfThickness ?? other.halfThickness);
    this.damping = dampingOf(restitution);
    setImpact(this, restitution, h * Math.sqrt(Math.min(size, other.size) / (compliance * this.mass)));
    const mode = Math.max(material.frictionCombine, surface.frictionCombine);
    this.friction = combineCoefficients(material.friction, mode, surface.friction, mode);
    this.staticFriction = combineCoefficients(material.staticFriction, mode, surface.staticFriction, mode);
  }
}

const far = { surface: {}, isTrigger: false, mass: 0, size: 0, material: undefined, halfThickness: 0 } as Counterpart;
const middle = /* @__PURE__ */ v3.vec3();
const half = /* @__PURE__ */ v3.vec3();
const localBox = /* @__PURE__ */ v3.box();

/**
 * The box in a part's frame that holds a world-space one, with room for the part's own motion in the step. The next
 * call writes over it.
 */
function boxIn({ pose, proxy }: PlacedPart, { min, max }: Box): Box {
  v3.scale(middle, v3.add(middle, min, max), 0.5);
  v3.subtract(half, max, middle);
  const motion =
    v3.length(proxy.travel) + v3.length(proxy.turn) * (v3.distance(middle, proxy.centre) + v3.length(half));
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

class PairRecord {
  public id = 0;
  public readonly properties = new Properties();
  public readonly result = { count: 0, point: v3.vec3(), normal: v3.vec3(), force: 0 };
}

export class SoftContactPair extends PairRecord implements SoftPair {
  public other!: SoftProxy;
  public soft!: SoftStep;

  public describe(own: SoftProxy, other: SoftProxy, terms: StepTerms): this {
    this.id = other.id;
    this.other = other;
    this.soft = other.step;
    far.surface = far.material = other.host.settings.material;
    far.isTrigger = false;
    far.mass = other.body.mass;
    far.size = other.size;
    far.halfThickness = other.body.model.thin?.halfThickness ?? 0;
    this.properties.combine(own, far, terms);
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
  public readonly features: Feature[] = [];
  private readonly search = new FeatureSearch();
  private readonly spareFeatures = new Pool(() => ({ index: 0, centre: v3.vec3(), radius: 0 }));

  public describe(own: SoftProxy, placed: PlacedPart, terms: StepTerms): this {
    const { proxy, pose, surface } = placed;
    const { origin } = own.step;
    far.surface = surface;
    far.material = undefined;
    far.isTrigger = surface.isTrigger;
    far.mass = proxy.mass;
    far.size = placed.size;
    far.halfThickness = 0;
    this.properties.combine(own, far, terms);
    this.id = idOf(placed);
    this.other = proxy;
    this.geometry = placed.part.geometry;
    this.rigid = this.properties.modulus > 0 ? proxy.step : undefined;
    m3.load(this.rotation, pose.rotation, 0);
    v3.subtract(this.position, pose.position, origin);
    v3.subtract(this.centre, proxy.centre, origin);
    v3.copy(this.travel, proxy.travel);
    v3.copy(this.turn, proxy.turn);
    this.placeFeatures(this.geometry.features(own.featureSpacing), boxIn(placed, own));
    return this;
  }

  private placeFeatures(all: Float64Array, box: Box): void {
    empty(this.features);
    this.spareFeatures.reset();
    for (const index of this.search.find(all, box)) {
      const feature = this.spareFeatures.take();
      const { centre } = feature;
      const at = FLOATS_PER_FEATURE * index;
      feature.index = index;
      feature.radius = all[at + FLOATS_PER_FEATURE - 1];
      v3.add(centre, m3.apply(centre, this.rotation, v3.set(centre, all[at], all[at + 1], all[at + 2])), this.position);
      this.features.push(feature);
    }
  }
}

export type ContactPair = SoftContactPair | ColliderContactPair;
