/**
 * Havok's contacts on the dynamic bodies in the solve. Havok already holds up their own weight; these rows take what
 * soft bodies add, so that a light box is not pressed through the floor before Havok hears of it.
 */
import { cd } from "../constraints/primitives";
import { between, rigidTerms } from "../constraints/probe";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import type { Timing } from "../solver/integrator";
import type { Probe } from "../solver/step";
import { offsetProbe, type MirroredRow } from "./mirrored-joints";
import { stick, stop } from "./restraints";
import type { RigidContact } from "./rigid-contacts";
import type { RigidProxy } from "./rigid-proxy";

/** Metres. Within this Havok is taken to be pushing. */
export const TOUCHING = 0.004;
/** Metres. Points this much higher than the lowest share its load. */
const LEVEL = 0.001;
/** Normals whose dot product is above this belong to one face. */
const ALIGNED = 0.7;
/** m/s². Havok's contacts do more than this when they do anything. */
const LEAST_PUSH = 0.5;
/** m/s². A smaller change in what the soft bodies add is no impact. */
const LEAST_IMPACT = 5;
/** m/s. At a point that slips faster, Havok has used all its friction. */
const SLIDING = 0.03;
/** A face's contacts together are this many times as stiff as m/h², of the body and all that may load it. */
const PUSH_PENALTY = 20;
/** Its friction counts the body's mass alone. Were it stiffer, Newton's method would step right over sticking. */
const FRICTION_PENALTY = 4;

/** `softMass` is that of the soft bodies which may load the contacts. The step is `stepShare` of Havok's. */
export function rigidContactRows(
  found: readonly RigidContact[],
  softMass: number,
  { h, implicitStep }: Timing,
  stepShare: number,
): MirroredRow[] {
  const contacts = found.map((contact) => seenFromAbove(contact));
  return contacts.flatMap((contact): MirroredRow[] => {
    const { name, proxy, against, point, normal, gap } = contact;
    const face = contacts.filter((other) => other.proxy === proxy && v3.dot(other.normal, normal) > ALIGNED);
    const highest = Math.min(Math.max(Math.min(...face.map((other) => other.gap)), 0) + LEVEL, TOUCHING);
    const shares = Math.max(face.filter((other) => other.gap < highest).length, 1);
    const share = v3.scale(v3.vec3(), preloadOf(proxy), proxy.mass / shares);
    const stiffnessPerKg = 1 / (shares * implicitStep ** 2);

    const offset = between(offsetAt(against, point), offsetAt(proxy, point));
    const push = gap < highest ? Math.max(v3.dot(share, normal), 0) : 0;
    const room = push * shares > LEAST_PUSH * proxy.mass ? 0 : Math.max(gap, 0);
    const traits = {
      penalty: PUSH_PENALTY * stiffnessPerKg * (proxy.mass + softMass),
      upper: push,
      // What already rests on it strikes nothing, and only passes a soft body's blow on.
      impact: room > 0 || hasLanded(proxy, normal) ? (LEAST_IMPACT * softMass) / shares : undefined,
    };
    const row = { name, primitive: cd(normal, offset, -room), traits, restraint: stop(room, h / stepShare) };
    if (gap >= highest) return [row];
    const slip = v3.subtract(v3.vec3(), travelAt(proxy, point), travelAt(against, point));
    v3.scale(slip, slip, stepShare);
    return [
      row,
      ...frictionRows(contact, { ...offset, travel: slip }, share, FRICTION_PENALTY * stiffnessPerKg * proxy.mass, h),
    ];
  });
}

/** The acceleration that Havok's contacts are giving a body, which the solver may undo by pulling it away. */
function preloadOf({ acceleration, gravityFactor, worldGravity }: RigidProxy): Vec3 {
  return v3.addScaled(acceleration.slice(), worldGravity, -gravityFactor);
}

/** Whether Havok has stopped the body along a normal, in this step or the last. */
function hasLanded({ acceleration, earlierAcceleration }: RigidProxy, normal: Vec3): boolean {
  return Math.max(v3.dot(acceleration, normal), v3.dot(earlierAcceleration, normal)) > LEAST_IMPACT;
}

/** Of two dynamic bodies, the one that is being held up tells how hard they press. */
function seenFromAbove(contact: RigidContact): RigidContact {
  const { proxy, against, normal } = contact;
  if (!against.step || v3.dot(preloadOf(proxy), normal) >= -v3.dot(preloadOf(against), normal)) return contact;
  return { ...contact, proxy: against, against: proxy, normal: v3.scale(v3.vec3(), normal, -1) };
}

function offsetAt({ step, centre, travel }: RigidProxy, point: Vec3): Probe {
  const arm = point.map((value, axis) => value - centre[axis] - travel[axis]);
  return offsetProbe(rigidTerms(step, 1, arm));
}

/** They add to Havok's friction, or take from it, until the sum is what the whole normal force allows. */
function frictionRows(
  { name, normal, friction }: RigidContact,
  slip: Probe,
  share: Vec3,
  penalty: number,
  h: number,
): MirroredRow[] {
  const limit = friction * Math.max(v3.dot(share, normal), 0);
  const slide = v3.reject(v3.vec3(), slip.travel, normal);
  const isSliding = v3.length(slide) > SLIDING * h;
  const along = isSliding ? v3.normalize(v3.vec3(), slide) : v3.perpendicular(v3.vec3(), normal);
  return [along, v3.cross(v3.vec3(), normal, along)].map((tangent, index) => {
    const used = isSliding ? (index === 0 ? -limit : 0) : Math.min(Math.max(v3.dot(share, tangent), -limit), limit);
    // Friction opposes the whole slide, so a push across it meets only a share.
    const across = isSliding && index === 1 ? { memory: 0, penalty: Math.min(limit / v3.length(slide), penalty) } : {};
    return {
      name: `${name} ${index}`,
      primitive: cd(tangent, slip),
      traits: { penalty, relaxation: 1, lower: used - limit, upper: used + limit, ...across },
      grip: { name, friction },
      restraint: isSliding ? undefined : stick,
    };
  });
}

function travelAt({ travel, turn, centre }: RigidProxy, point: Vec3): Vec3 {
  return v3.addCross(
    travel.slice(),
    turn,
    point.map((value, axis) => value - centre[axis] - travel[axis]),
  );
}
