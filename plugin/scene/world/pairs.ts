/** Describes what a soft body is near, in the solver's terms. */
import { obtain } from "../../collections";
import { dampingOf, impactOf, type ContactProperties } from "../../contact/law";
import { ContactTuning } from "../../contact/settings";
import { featuresIn } from "../../contact/shapes/feature-search";
import { FLOATS_PER_FEATURE } from "../../contact/shapes/geometry";
import { placePoint, type Pose, type RigidProxy } from "../../havok/rigid-proxy";
import { placePart } from "../../havok/rigid-world";
import type { ColliderPart, ColliderSurface } from "../../havok/shape-catalog";
import { combineCoefficients } from "../../havok/shape-surface";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { ColliderPair, Feature, SoftStep } from "../../solver/step";
import type { SoftBody } from "../bodies/soft-body";
import type { SoftMaterial } from "../soft-material";

export interface Box {
  readonly min: Vec3;
  readonly max: Vec3;
}

/** One leaf shape of a rigid body that is near a soft one. */
export interface NearPart {
  readonly proxy: RigidProxy;
  readonly part: ColliderPart;
  readonly surface: ColliderSurface;
}

type Grip = Pick<
  ColliderSurface,
  "friction" | "staticFriction" | "restitution" | "frictionCombine" | "restitutionCombine"
>;

/** Ids travel as f32. */
const ID_LIMIT = 2 ** 24;
const ids = new WeakMap<object, WeakMap<object, number>>();
let lastId = 0;

export function pairId(body: object, part: object = body): number {
  return obtain(
    obtain(ids, body, () => new WeakMap<object, number>()),
    part,
    () => (lastId = (lastId + 1) % ID_LIMIT),
  );
}

/** The far side of a pair. */
export interface Counterpart {
  readonly surface: Grip;
  /** Zero if it cannot be moved. */
  readonly mass: number;
  /** About how many metres across it is. */
  readonly size: number;
  /** Unless it is rigid. */
  readonly material?: SoftMaterial;
  /** If it is a beam or a shell. */
  readonly halfThickness?: number;
}

export function contactProperties(
  { material, mass, host }: SoftBody,
  size: number,
  other: Counterpart,
  stiffness: number,
  h: number,
): ContactProperties {
  let [compliance, shearCompliance] = [0, 0];
  for (const { youngModulus, poissonRatio } of other.material ? [material, other.material] : [material]) {
    compliance += (1 - poissonRatio ** 2) / youngModulus;
    shearCompliance += (2 * (1 + poissonRatio) * (2 - poissonRatio)) / youngModulus;
  }
  const combined = (
    name: "friction" | "staticFriction" | "restitution",
    mode: "frictionCombine" | "restitutionCombine",
  ): number => combineCoefficients(material[name], material[mode], other.surface[name], other.surface[mode]);
  const restitution = Math.min(combined("restitution", "restitutionCombine"), 1);
  const reducedMass = other.mass > 0 ? (mass * other.mass) / (mass + other.mass) : mass;
  // A body that is faster than sound in it presses harder than its modulus says, and would sink through a thin wall.
  const ramPressure = (mass / size ** 3) * (host.simulated?.whereabouts.speed ?? 0) ** 2;
  return {
    modulus: stiffness * Math.max(1 / compliance, ramPressure),
    shearModulus: stiffness / shearCompliance,
    mass: reducedMass,
    area: host.simulated?.model.contactArea ?? size * size,
    give: ContactTuning.THIN_GIVE * (host.simulated?.model.thin?.halfThickness ?? other.halfThickness ?? 0),
    damping: dampingOf(restitution),
    ...impactOf(restitution, Math.sqrt(Math.min(size, other.size) / (compliance * reducedMass)), h),
    friction: combined("friction", "frictionCombine"),
    staticFriction: combined("staticFriction", "frictionCombine"),
  };
}

const middle = /* @__PURE__ */ v3.vec3();
const half = /* @__PURE__ */ v3.vec3();
const localBox: Box = { min: /* @__PURE__ */ v3.vec3(), max: /* @__PURE__ */ v3.vec3() };

/**
 * The box in a shape's frame that holds a world-space one, with room for the shape's own motion in the step. The next
 * call writes over it.
 */
function boxIn(pose: Pose, proxy: RigidProxy, { min, max }: Box): Box {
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

export function isPartNear(proxy: RigidProxy, part: ColliderPart, box: Box): boolean {
  const { min, max } = boxIn(placePart(proxy.start, part), proxy, box);
  return min.every((value, axis) => value <= part.geometry.max[axis] && max[axis] >= part.geometry.min[axis]);
}

export function colliderPair(
  { proxy, part }: NearPart,
  { origin, model }: SoftStep,
  box: Box,
  properties: ContactProperties,
): ColliderPair {
  const pose = placePart(proxy.start, part);
  const { min, max } = boxIn(pose, proxy, box);
  const frame = { rotation: pose.rotation, position: v3.subtract(v3.vec3(), pose.position, origin) };
  // Rounded, so that bodies of about one size share the shape's cached features.
  const all = part.geometry.features(2 ** Math.round(Math.log2(model.featureSpacing)));
  const features = featuresIn(all, min, max).map((index): Feature => {
    const feature = all.subarray(FLOATS_PER_FEATURE * index);
    return { index, centre: placePoint(frame, feature), radius: feature[FLOATS_PER_FEATURE - 1] };
  });
  return {
    id: pairId(proxy, part),
    properties,
    geometry: part.geometry,
    rotation: frame.rotation,
    position: frame.position,
    centre: v3.subtract(v3.vec3(), proxy.centre, origin),
    travel: v3.copy(v3.vec3(), proxy.travel),
    turn: v3.copy(v3.vec3(), proxy.turn),
    features,
    rigid: properties.modulus > 0 ? proxy.step : undefined,
  };
}
