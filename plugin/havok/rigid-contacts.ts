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
const MOST_CONTACTS = 12;

export function findRigidContacts(world: RigidWorld, proxy: RigidProxy): RigidContact[] {
  const contacts: RigidContact[] = [];
  world.partsOf(proxy).forEach((part, partIndex) => {
    const { min, max } = part.geometry;
    const size = v3.distance(min, max);
    const pose = placePart(proxy.end, part);
    const middle = placePoint(
      pose,
      min.map((value, axis) => (value + max[axis]) / 2),
    );
    const surface = world.catalog.surfaceOf(part);
    const corner = (sign: number): Vec3 => middle.map((value) => value + sign * (0.5 + REACH) * size);
    world.find(corner(-1), corner(1), (body, index) => {
      if (body === proxy.body && index === proxy.index) return;
      if (world.jointsOf(body).some((joint) => keepsApart(world, joint, [proxy, { body, index }]))) return;
      const against = world.proxyOf(body, index);
      world.partsOf(against).forEach((ground, groundIndex) => {
        const other = world.catalog.surfaceOf(ground);
        if (surface.isTrigger || other.isTrigger || !canCollide(surface, other)) return;
        const friction = combineCoefficients(
          surface.friction,
          surface.frictionCombine,
          other.friction,
          other.frictionCombine,
        );
        const frame = placePart(against.end, ground);
        const features = part.geometry.features(size);
        for (let at = 0; at < features.length; at += FLOATS_PER_FEATURE) {
          const point = placePoint(pose, features.subarray(at));
          const radius = features[at + FLOATS_PER_FEATURE - 1];
          const inward = v3.normalize(v3.vec3(), v3.subtract(v3.vec3(), middle, point));
          v3.scale(inward, inward, radius > INSET ? 0 : INSET);
          const local = m3.applyTranspose(
            v3.vec3(),
            frame.rotation,
            v3.subtract(v3.vec3(), v3.add(v3.vec3(), point, inward), frame.position),
          );
          const normal = v3.vec3();
          const reach = radius + INSET + REACH * size;
          const distance = shapeDistance(ground.geometry.data, local[0], local[1], local[2], reach, normal);
          if (distance >= reach) continue;
          m3.apply(normal, frame.rotation, normal);
          const name = [
            proxy.body.transformNode.uniqueId,
            proxy.index,
            partIndex,
            body.transformNode.uniqueId,
            index,
            groundIndex,
            at,
          ].join();
          const gap = distance - radius - v3.dot(normal, inward);
          contacts.push({ name, point: v3.addScaled(point, normal, -radius), normal, gap, friction, proxy, against });
        }
      });
    });
  });
  return contacts.sort((a, b) => a.gap - b.gap).slice(0, MOST_CONTACTS);
}

/** Whether a constraint between the two has turned their collisions off. */
function keepsApart({ plugin }: RigidWorld, { constraint, ends }: HavokJoint, pair: readonly BodyInstance[]): boolean {
  return (
    pair.every(({ body, index }) => ends.some((end) => end.body === body && end.index === index)) &&
    plugin.getEnabled(constraint) &&
    !plugin.getCollisionsEnabled(constraint)
  );
}
