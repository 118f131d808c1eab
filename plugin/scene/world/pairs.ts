/** Describes what a soft body is near, in the solver's terms. */
import { obtain } from "../../collections";
import { dampingOf, impactOf, type ContactProperties } from "../../contact/law";
import { ContactTuning } from "../../contact/settings";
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

/** The box in a shape's frame that holds a world-space one, with room for the shape's own motion in the step. */
function boxIn(pose: Pose, proxy: RigidProxy, { min, max }: Box): Box {
  const middle = min.map((value, axis) => (value + max[axis]) / 2);
  const half = min.map((value, axis) => (max[axis] - value) / 2);
  const motion =
    v3.length(proxy.travel) + v3.length(proxy.turn) * (v3.distance(middle, proxy.centre) + v3.length(half));
  m3.applyTranspose(middle, pose.rotation, v3.subtract(middle, middle, pose.position));
  m3.applyTranspose(half, pose.rotation.map(Math.abs), half);
  return {
    min: middle.map((value, axis) => value - half[axis] - motion),
    max: middle.map((value, axis) => value + half[axis] + motion),
  };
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
  const frame = { ...pose, position: v3.subtract(v3.vec3(), pose.position, origin) };
  // Rounded, so that bodies of about one size share the shape's cached features.
  const all = part.geometry.features(2 ** Math.round(Math.log2(model.featureSpacing)));
  const features: Feature[] = [];
  for (let at = 0; at < all.length; at += FLOATS_PER_FEATURE) {
    const radius = all[at + FLOATS_PER_FEATURE - 1];
    let isNear = true;
    for (let axis = 0; axis < 3; axis++)
      isNear &&= all[at + axis] + radius >= min[axis] && all[at + axis] - radius <= max[axis];
    if (isNear) features.push({ index: at / FLOATS_PER_FEATURE, centre: placePoint(frame, all.subarray(at)), radius });
  }
  return {
    id: pairId(proxy, part),
    properties,
    geometry: part.geometry,
    ...frame,
    centre: v3.subtract(v3.vec3(), proxy.centre, origin),
    travel: proxy.travel.slice(),
    turn: proxy.turn.slice(),
    features,
    rigid: properties.modulus > 0 ? proxy.step : undefined,
  };
}
