/** Where a dynamic body in the solve touches other Havok bodies, or is about to. */
import { FLOATS_PER_FEATURE } from "../contact/shapes/geometry";
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import { shapeDistance } from "../solver/cpu/queries";
import type { BodyInstance } from "./internals";
import { placePart } from "./placed-part";
import { placePoint, type RigidProxy } from "./rigid-proxy";
import type { HavokJoint, RigidWorld } from "./rigid-world";
import type { ColliderPart } from "./shape-catalog";
import { canCollide, combineCoefficients } from "./shape-surface";

/** A point of `proxy` that is `gap` metres from `against`, whose `normal` points at it. */
export interface RigidContact {
  readonly name: string;
  readonly proxy: RigidProxy;
  readonly against: RigidProxy;
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly gap: number;
  readonly friction: number;
}

/** A point is watched within this share of its shape's size from the other. */
const REACH = 0.1;
/** A point is looked for from this far inside its body, in metres, so that it knows its side of a mesh. */
const INSET = 0.02;
const MOST_LEVEL_CONTACTS = 12;
/** Of each of two dynamic bodies against the other. */
const CONTACTS_PER_PAIR = 4;
/** Their edges are sampled this many times across the smaller one, so that edges which cross are found to touch. */
const SAMPLES_ACROSS = 4;

/** The bodies that a correction of `proxy` may bring it against. */
export function findRigidNeighbours(world: RigidWorld, proxy: RigidProxy): Set<RigidProxy> {
  const neighbours = new Set<RigidProxy>();
  for (const part of world.partsOf(proxy)) {
    const middle = middleOf(proxy, part);
    const corner = (sign: number): Vec3 =>
      middle.map((value) => value + sign * ((0.5 + REACH) * sizeOf(part) + v3.length(proxy.travel)));
    world.find(corner(-1), corner(1), (body, index) => {
      if (body === proxy.body && index === proxy.index) return;
      if (world.jointsOf(body).some((joint) => keepsApart(world, joint, [proxy, { body, index }]))) return;
      neighbours.add(world.proxyOf(body, index));
    });
  }
  return neighbours;
}

/** Those of `proxy`'s own corners and edges. */
export function findRigidContacts(world: RigidWorld, proxy: RigidProxy, others: Iterable<RigidProxy>): RigidContact[] {
  const onLevel: RigidContact[] = [];
  const onBodies: RigidContact[] = [];
  for (const against of others) {
    const contacts: RigidContact[] = [];
    world.partsOf(proxy).forEach((part, partIndex) => {
      const surface = world.catalog.surfaceOf(part);
      world.partsOf(against).forEach((ground, groundIndex) => {
        const other = world.catalog.surfaceOf(ground);
        if (surface.isTrigger || other.isTrigger || !canCollide(surface, other)) return;
        const friction = combineCoefficients(
          surface.friction,
          surface.frictionCombine,
          other.friction,
          other.frictionCombine,
        );
        const pair = [idOf(proxy), partIndex, idOf(against), groundIndex].join();
        for (const { feature, ...place } of touchingPoints(proxy, part, against, ground))
          contacts.push({ name: `${pair},${feature}`, ...place, friction, proxy, against });
      });
    });
    if (against.mass > 0) onBodies.push(...spreadOut(contacts.sort(byGap)));
    else onLevel.push(...contacts);
  }
  return [...onLevel.sort(byGap).slice(0, MOST_LEVEL_CONTACTS), ...onBodies];
}

function byGap(a: RigidContact, b: RigidContact): number {
  return a.gap - b.gap;
}

/** The first, and then each time the one that would be first to touch if the bodies rocked about those before it. */
function spreadOut(contacts: RigidContact[]): RigidContact[] {
  const chosen = contacts.splice(0, 1);
  const leverage = ({ point, gap }: RigidContact): number =>
    Math.min(...chosen.map((other) => v3.distance(point, other.point))) / (gap - chosen[0].gap + INSET);
  while (chosen.length < CONTACTS_PER_PAIR && contacts.length > 0) {
    const leverages = contacts.map(leverage);
    chosen.push(...contacts.splice(leverages.indexOf(Math.max(...leverages)), 1));
  }
  return chosen;
}

function touchingPoints(
  proxy: RigidProxy,
  part: ColliderPart,
  against: RigidProxy,
  ground: ColliderPart,
): { feature: number; point: Vec3; normal: Vec3; gap: number }[] {
  const points = [];
  const size = sizeOf(part);
  const [pose, frame, middle] = [placePart(proxy.end, part), placePart(against.end, ground), middleOf(proxy, part)];
  // A correction may undo all that either has travelled.
  const room = INSET + REACH * size + v3.length(proxy.travel) + v3.length(against.travel);
  // A power of two, so that few samplings are kept.
  const fine = 2 ** Math.floor(Math.log2(Math.min(size, sizeOf(ground)) / SAMPLES_ACROSS));
  const features = part.geometry.features(against.mass > 0 ? fine : size);
  const { min, max } = ground.geometry;
  for (let at = 0; at < features.length; at += FLOATS_PER_FEATURE) {
    const point = placePoint(pose, features.subarray(at));
    const radius = features[at + FLOATS_PER_FEATURE - 1];
    const inward = v3.normalize(v3.vec3(), v3.subtract(v3.vec3(), middle, point));
    v3.scale(inward, inward, radius > INSET ? 0 : INSET);
    const local = v3.subtract(v3.vec3(), v3.add(v3.vec3(), point, inward), frame.position);
    m3.applyTranspose(local, frame.rotation, local);
    if (local.some((value, axis) => Math.max(min[axis] - value, value - max[axis]) > radius + room)) continue;
    const normal = v3.vec3();
    const distance = shapeDistance(ground.geometry.data, local[0], local[1], local[2], radius + room, normal);
    if (distance >= radius + room) continue;
    m3.apply(normal, frame.rotation, normal);
    const gap = distance - radius - v3.dot(normal, inward);
    points.push({ feature: at, point: v3.addScaled(point, normal, -radius), normal, gap });
  }
  return points;
}

function idOf({ body, index }: RigidProxy): string {
  return `${body.transformNode.uniqueId},${index}`;
}

function sizeOf({ geometry }: ColliderPart): number {
  return v3.distance(geometry.min, geometry.max);
}

function middleOf(proxy: RigidProxy, part: ColliderPart): Vec3 {
  const { min, max } = part.geometry;
  return placePoint(
    placePart(proxy.end, part),
    min.map((value, axis) => (value + max[axis]) / 2),
  );
}

/** Whether a constraint between the two has turned their collisions off. */
function keepsApart({ plugin }: RigidWorld, { constraint, ends }: HavokJoint, pair: readonly BodyInstance[]): boolean {
  return (
    pair.every(({ body, index }) => ends.some((end) => end.body === body && end.index === index)) &&
    plugin.getEnabled(constraint) &&
    !plugin.getCollisionsEnabled(constraint)
  );
}
