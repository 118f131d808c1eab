/**
 * The level beneath a dynamic body in the solve. Havok already holds up the body's own weight; these rows take what
 * soft bodies add, so that a light box is not pressed through the floor before Havok hears of it.
 */
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { cd } from "../constraints/primitives";
import { rigidTerms } from "../constraints/probe";
import { shapeDistance } from "../contact/shapes/distance";
import { FLOATS_PER_FEATURE } from "../contact/shapes/geometry";
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import type { MirroredRow } from "./mirrored-joints";
import { placePoint, type RigidProxy } from "./rigid-proxy";
import { placePart, type RigidWorld } from "./rigid-world";
import { canCollide, combineCoefficients } from "./shape-surface";

interface Support {
  readonly name: string;
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly gap: number;
  readonly friction: number;
  readonly level: RigidProxy;
}

/** A point is watched within this share of its shape's size from the level. */
const REACH = 0.1;
/** Metres. Within this Havok is taken to be pushing. */
const TOUCHING = 0.004;
/** A point is looked for from this far inside its body, in metres, so that it knows its side of a mesh. */
const INSET = 0.02;
const MOST_SUPPORTS = 12;

export function supportRows(world: RigidWorld, proxy: RigidProxy, gravity: Vec3): MirroredRow[] {
  const supports = findSupports(world, proxy)
    .sort((a, b) => a.gap - b.gap)
    .slice(0, MOST_SUPPORTS);
  const touching = supports.filter(({ gap }) => gap < TOUCHING).length;
  // What Havok's contacts are already doing, which the solver may undo by pulling the body away.
  const preload = v3.addScaled(proxy.acceleration.slice(), gravity, -proxy.gravityFactor);
  v3.scale(preload, preload, proxy.mass / Math.max(touching, 1));
  const endCentre = v3.add(v3.vec3(), proxy.centre, proxy.travel);

  return supports.flatMap(({ name, point, normal, gap, friction, level }): MirroredRow[] => {
    const offset = {
      constant: v3.vec3(),
      travel: v3.vec3(),
      terms: rigidTerms(proxy.step, 1, v3.subtract(v3.vec3(), point, endCentre)),
    };
    if (gap >= TOUCHING) return [{ name, primitive: cd(normal, offset, -gap), traits: { upper: 0 } }];
    const push = Math.max(v3.dot(preload, normal), 0);
    const unused = Math.max(friction * push - v3.length(v3.reject(v3.vec3(), preload, normal)), 0);
    const slip = { ...offset, travel: v3.subtract(v3.vec3(), travelAt(proxy, point), travelAt(level, point)) };
    const across = v3.perpendicular(v3.vec3(), normal);
    return [
      { name, primitive: cd(normal, offset), traits: { upper: push } },
      ...[across, v3.cross(v3.vec3(), normal, across)].map((tangent, index) => ({
        name: `${name} ${index}`,
        primitive: cd(tangent, slip),
        traits: { relaxation: 1, lower: -unused, upper: unused },
        grip: { name, friction },
      })),
    ];
  });
}

function travelAt({ travel, turn, centre }: RigidProxy, point: Vec3): Vec3 {
  return v3.addCross(
    travel.slice(),
    turn,
    point.map((value, axis) => value - centre[axis] - travel[axis]),
  );
}

function findSupports(world: RigidWorld, proxy: RigidProxy): Support[] {
  const supports: Support[] = [];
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
      if (body.getMotionType(index) === PhysicsMotionType.DYNAMIC) return;
      const level = world.proxyOf(body, index);
      world.partsOf(level).forEach((ground, groundIndex) => {
        const other = world.catalog.surfaceOf(ground);
        if (surface.isTrigger || other.isTrigger || !canCollide(surface, other)) return;
        const friction = combineCoefficients(
          surface.friction,
          surface.frictionCombine,
          other.friction,
          other.frictionCombine,
        );
        const frame = placePart(level.end, ground);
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
          const name = [partIndex, body.transformNode.uniqueId, index, groundIndex, at].join();
          const gap = distance - radius - v3.dot(normal, inward);
          supports.push({ name, point: v3.addScaled(point, normal, -radius), normal, gap, friction, level });
        }
      });
    });
  });
  return supports;
}
