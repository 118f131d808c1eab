/** Adds soft bodies to the results that Havok has given for Babylon's queries. The nearest hit wins, of either kind. */
import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { CastingResult } from "@babylonjs/core/Physics/castingResult";
import type { IPhysicsPointProximityQuery } from "@babylonjs/core/Physics/physicsPointProximityQuery";
import { PhysicsRaycastResult, type IRaycastQuery } from "@babylonjs/core/Physics/physicsRaycastResult";
import type { IPhysicsShapeCastQuery } from "@babylonjs/core/Physics/physicsShapeCastQuery";
import type { IPhysicsShapeProximityCastQuery } from "@babylonjs/core/Physics/physicsShapeProximityCastQuery";
import type { ProximityCastResult } from "@babylonjs/core/Physics/proximityCastResult";
import type { ShapeCastResult } from "@babylonjs/core/Physics/shapeCastResult";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { canCollide } from "../../havok/shape-surface";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import { toVector3 } from "../vectors";
import { StandIn, standInFor } from "./stand-in";
import { masksOf, type HostFilter, type ShapeHit, type SoftHit, type SurfaceQueries } from "./surface-queries";

/** The query as Havok can take it, which knows no stand-in. */
export function forHavok<Query extends { ignoreBody?: PhysicsBody } | undefined>(query: Query): Query {
  return query?.ignoreBody instanceof StandIn ? { ...query, ignoreBody: undefined } : query;
}

/** `capacity` is how many hits `results` may hold. */
export function addRayHits(
  queries: SurfaceQueries,
  [from, to]: readonly Vector3[],
  query: IRaycastQuery | undefined,
  results: PhysicsRaycastResult[],
  capacity: number,
): void {
  const soft = queries.castRay(toVec3(from), toVec3(to), filterOf(query?.ignoreBody, query));
  if (soft.length === 0) return;
  const rigid = results
    .filter(({ hasHit }) => hasHit)
    .map(({ hitDistance, hitPoint, hitNormal, triangleIndex, body, bodyIndex, shape }) => ({
      distance: hitDistance,
      data: [hitNormal.clone(), hitPoint.clone(), triangleIndex] as const,
      owner: { body, bodyIndex, shape },
    }));
  const hits = [...rigid, ...soft].sort((a, b) => a.distance - b.distance).slice(0, capacity);
  hits.forEach((hit, index) => {
    const result = (results[index] ??= new PhysicsRaycastResult());
    result.reset(from, to);
    if ("host" in hit) fill(result, hit);
    else Object.assign(result, hit.owner).setHitData(...hit.data);
    result.setHitDistance(hit.distance);
  });
}

export function addPointHit(
  queries: SurfaceQueries,
  { position, maxDistance, ignoreBody, collisionFilter }: IPhysicsPointProximityQuery,
  result: ProximityCastResult,
): void {
  const hit = queries.nearPoint(toVec3(position), maxDistance, filterOf(ignoreBody, collisionFilter)).at(0);
  if (!hit || (result.hasHit && result.hitDistance <= hit.distance)) return;
  fill(result, hit);
  result.setHitDistance(hit.distance);
}

export function addProximityHit(
  queries: SurfaceQueries,
  { shape, rotation, position, maxDistance, ignoreBody }: IPhysicsShapeProximityCastQuery,
  onShape: ProximityCastResult,
  onBody: ProximityCastResult,
): void {
  const hit = queries.nearShape(shape, rotation, toVec3(position), maxDistance, filterOf(ignoreBody)).at(0);
  if (!hit || (onBody.hasHit && onBody.hitDistance <= hit.distance)) return;
  fillBoth(onShape, onBody, hit);
  for (const result of [onShape, onBody]) result.setHitDistance(hit.distance);
}

export function addCastHit(
  queries: SurfaceQueries,
  { shape, rotation, startPosition, endPosition, ignoreBody }: IPhysicsShapeCastQuery,
  onShape: ShapeCastResult,
  onBody: ShapeCastResult,
): void {
  const [from, to] = [toVec3(startPosition), toVec3(endPosition)];
  const hit = queries.castShape(shape, rotation, from, to, filterOf(ignoreBody)).at(0);
  if (!hit || (onBody.hasHit && onBody.hitFraction <= hit.distance)) return;
  fillBoth(onShape, onBody, hit);
  for (const result of [onShape, onBody]) result.setHitFraction(hit.distance);
}

function filterOf(ignored: PhysicsBody | undefined, { membership, collideWith }: IRaycastQuery = {}): HostFilter {
  const masks = { membershipMask: membership ?? ~0, collideMask: collideWith ?? ~0 };
  return (host) => host.node !== ignored?.transformNode && canCollide(masks, masksOf(host));
}

function fill(result: CastingResult, { host, point, normal, triangle }: SoftHit): void {
  result.body = standInFor(host);
  result.bodyIndex = 0;
  result.shape = undefined;
  result.setHitData(toVector3(normal), toVector3(point), triangle);
}

function fillBoth(onShape: CastingResult, onBody: CastingResult, hit: ShapeHit): void {
  fill(onBody, hit);
  onShape.setHitData(toVector3(hit.onShape.normal), toVector3(hit.onShape.point));
}

function toVec3({ x, y, z }: Vector3): Vec3 {
  return v3.vec3(x, y, z);
}
