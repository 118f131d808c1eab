/** Keeps a rigid body's cushions, by which its corrections are guessed while reports are late. */
import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { obtain } from "../../collections";
import { Cushion } from "../../havok/cushion";
import type { RigidProxy } from "../../havok/rigid-proxy";
import * as rotation from "../../math/rotation";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import { outermostOf } from "../anatomy/blend";
import type { SurfaceQueries } from "../queries/surface-queries";
import type { ContactPair } from "./contact-pairs";
import { SoftProxy } from "./soft-proxy";

/** What pushes a soft body at a cosine above this to a load holds it against that. */
const BACKING = 0.5;
/** Seconds. A body that is struck may lift off what holds it for this long. */
const LONGEST_HOP = 0.1;
/** Metres. A body that goes less far before its report comes need not be watched for impacts. */
const HARMLESS_TRAVEL = 0.02;

/** Looks along the body's last step for solids that it has run into. */
export function foreseeCushions(
  proxy: RigidProxy,
  softs: readonly SoftProxy[],
  queries: SurfaceQueries,
  lateness: number,
  h: number,
): void {
  const { start, end, travel, accumulator, body } = proxy;
  if (!body.shape || lateness * v3.length(travel) < HARMLESS_TRAVEL) return;
  const candidates = softs.filter(
    (soft) => !accumulator.cushions.has(soft) && soft.parts.some((part) => part.proxy === proxy),
  );
  const turn = Quaternion.FromArray(rotation.toQuaternion(end.rotation));
  for (const soft of candidates) {
    if (soft.body.pins.groups.length + soft.touches.length === 0) continue;
    const hit = queries.castShape(body.shape, turn, start.position, end.position, (host) => host === soft.host).at(0);
    if (!hit) continue;
    const centre = v3.addScaled(proxy.centre.slice(), travel, hit.distance);
    backedCushion(proxy, soft, hit.normal, h)?.foresee(centre, accumulator.unreportedTime);
  }
}

/** Call it when the accumulator has taken the report of these steps. */
export function reportCushions(
  proxy: RigidProxy,
  steps: readonly { readonly soft: SoftProxy; readonly pairs: readonly ContactPair[] }[],
  h: number,
): void {
  const { cushions, reportedCentre, reportedAcceleration } = proxy.accumulator;
  const kept = new Set<object>();
  for (const { soft, pairs } of steps) {
    const force = v3.vec3();
    for (const { other, results } of pairs) {
      for (const result of other === proxy ? results : [])
        if (result.count > 0) v3.addScaled(force, result.normal, -result.force);
    }
    const size = v3.length(force);
    const backed = size > 0 ? backedCushion(proxy, soft, v3.normalize(force, force), h) : undefined;
    const cushion = backed ?? cushions.get(soft);
    if (!cushion) continue;
    if (size > 0) cushion.unbackedFor = backed ? 0 : cushion.unbackedFor + h;
    const felt = Math.min(Math.max(proxy.mass * v3.dot(reportedAcceleration, force), 0), size);
    if (cushion.unbackedFor < LONGEST_HOP && cushion.report(reportedCentre, h, size, felt)) kept.add(soft);
  }
  for (const soft of cushions.keys()) if (!kept.has(soft)) cushions.delete(soft);
}

/** A body that nothing holds is pushed away, and is no cushion. */
function backedCushion(proxy: RigidProxy, soft: SoftProxy, normal: Vec3, h: number): Cushion | undefined {
  const velocity = backingVelocity(proxy, soft, normal, h);
  if (!velocity) return undefined;
  const { cushions } = proxy.accumulator;
  // A flat punch is about as stiff as the modulus times its width, and a taut sheet as the modulus times its thickness.
  const width = Math.min(soft.parts.find((part) => part.proxy === proxy)?.size ?? Infinity, soft.body.model.radius);
  const thickness = 2 * soft.side.halfThickness || Infinity;
  const { youngModulus } = outermostOf(soft.body.blend);
  const cushion = obtain(cushions, soft, () => new Cushion(youngModulus * Math.min(width, thickness)));
  v3.copy(cushion.normal, normal);
  v3.copy(cushion.velocity, velocity);
  return cushion;
}

function backingVelocity(proxy: RigidProxy, soft: SoftProxy, normal: Vec3, h: number): Vec3 | undefined {
  const { pins, estimate } = soft.body;
  if (pins.groups.length > 0)
    return soft.step.pinMoves.every(({ offset }) => v3.length(offset) === 0) ? v3.vec3() : estimate.velocity;
  const backing = soft.solidTouches.find(
    (touch) => touch.other !== proxy && touch.other !== soft && v3.dot(touch.normal, normal) > BACKING,
  )?.other;
  if (backing instanceof SoftProxy) return backing.body.estimate.velocity;
  return backing && v3.scale(v3.vec3(), backing.travel, 1 / h);
}
