import type { Quaternion } from "@babylonjs/core/Maths/math.vector";
import type { PhysicsShape } from "@babylonjs/core/Physics/v2/physicsShape";
import { havokOf, shapeIdOf } from "../../havok/internals";
import type { RigidWorld } from "../../havok/rigid-world";
import { canCollide, type Masks } from "../../havok/shape-surface";
import { TriangleProbe, type ProbeHit } from "../../havok/triangle-probe";
import { passesNear } from "../../math/segment";
import * as v3 from "../../math/vec3";
import type { Numbers, Vec3 } from "../../math/vec3";
import type { BodyHost } from "../bodies/body-host";
import { DrawnSurface, type SurfacePoint } from "./drawn-surface";

/** For a shape cast, `distance` is the fraction of the way. */
export interface SoftHit extends SurfacePoint {
  readonly host: BodyHost;
}

export interface ShapeHit extends SoftHit {
  /** In the space of the query's shape. */
  readonly onShape: { readonly point: Numbers; readonly normal: Numbers };
}

export type HostFilter = (host: BodyHost) => boolean;

/** A query's shape, turned. The box is about its position. */
interface TurnedShape {
  readonly id: NonNullable<ReturnType<typeof shapeIdOf>>;
  readonly turn: [number, number, number, number];
  readonly reach: Vec3;
  readonly accepts: HostFilter;
}

export function masksOf({ owner }: BodyHost): Masks {
  return { membershipMask: owner.filterMembershipMask, collideMask: owner.filterCollideMask };
}

/** Casts rays and shapes against the drawn surfaces of soft bodies. Each query gives a hit a body, nearest first. */
export class SurfaceQueries {
  private readonly surfaces = new WeakMap<BodyHost, DrawnSurface>();
  private readonly probe: TriangleProbe;

  public constructor(
    private readonly hosts: ReadonlySet<BodyHost>,
    private readonly rigid: RigidWorld,
  ) {
    this.probe = new TriangleProbe(rigid.plugin);
  }

  public castRay(from: Vec3, to: Vec3, accepts: HostFilter): SoftHit[] {
    return this.collect(from, to, v3.vec3(), accepts, (surface) => surface.castRay(from, to));
  }

  public nearPoint(point: Vec3, within: number, accepts: HostFilter): SoftHit[] {
    const hits = this.collect(point, point, widen(v3.vec3(), within), accepts, (surface) => surface.nearestTo(point));
    return hits.filter(({ distance }) => distance <= within);
  }

  public castShape(shape: PhysicsShape, rotation: Quaternion, from: Vec3, to: Vec3, filter: HostFilter): ShapeHit[] {
    const turned = this.turn(shape, rotation, filter);
    if (!turned) return [];
    return this.collect(from, to, turned.reach, turned.accepts, (surface) => {
      const { corners, triangles } = surface.gather(from, to, turned.reach);
      const [start, end] = [from, to].map((point) => v3.subtract(v3.vec3(), point, surface.origin));
      return place(this.probe.cast(corners, turned.id, turned.turn, start, end), surface, triangles);
    });
  }

  public nearShape(
    shape: PhysicsShape,
    rotation: Quaternion,
    at: Vec3,
    within: number,
    filter: HostFilter,
  ): ShapeHit[] {
    const turned = this.turn(shape, rotation, filter);
    if (!turned) return [];
    return this.collect(at, at, widen(turned.reach, within), turned.accepts, (surface) => {
      const nearest = surface.nearestTo(at);
      if (!nearest) return undefined;
      // No triangle that is farther than this from the shape can be the nearest.
      const limit = Math.abs(nearest.distance) + v3.length(turned.reach);
      const search = nearest.distance < 0 ? limit : Math.min(within, limit);
      const { corners, triangles } = surface.gather(at, at, widen(turned.reach, search));
      const local = v3.subtract(v3.vec3(), at, surface.origin);
      const hit = place(this.probe.nearest(corners, turned.id, turned.turn, local, search), surface, triangles);
      if (!hit || nearest.distance >= 0) return hit;
      // Triangles have no inside, so Havok takes a buried shape to be clear of them.
      return { ...hit, ...nearest, distance: nearest.distance - v3.length(hit.onShape.point) };
    });
  }

  public dispose(): void {
    this.probe.dispose();
  }

  private collect<Hit extends SurfacePoint>(
    from: Vec3,
    to: Vec3,
    reach: Vec3,
    accepts: HostFilter,
    find: (surface: DrawnSurface) => Hit | undefined,
  ): (Hit & SoftHit)[] {
    const hits: (Hit & SoftHit)[] = [];
    for (const host of this.hosts) {
      const surface = accepts(host) && this.surfaceOf(host);
      const hit = surface && passesNear(surface.bounds, from, to, reach) && find(surface);
      if (hit) hits.push({ ...hit, host });
    }
    return hits.sort((a, b) => a.distance - b.distance);
  }

  private surfaceOf(host: BodyHost): DrawnSurface | undefined {
    const { simulated, view } = host;
    if (!simulated || !view || !host.node.isEnabled()) return undefined;
    let surface = this.surfaces.get(host);
    if (surface?.body !== simulated) this.surfaces.set(host, (surface = new DrawnSurface(host, simulated, view)));
    return surface;
  }

  private turn(shape: PhysicsShape, { x, y, z, w }: Quaternion, filter: HostFilter): TurnedShape | undefined {
    const id = shapeIdOf(shape);
    if (!id) return undefined;
    const havok = havokOf(this.rigid.plugin);
    const turn: TurnedShape["turn"] = [x, y, z, w];
    const [, [min, max]] = havok.HP_Shape_GetBoundingBox(id, [[0, 0, 0], turn]);
    const [, [membershipMask, collideMask]] = havok.HP_Shape_GetFilterInfo(id);
    const reach = Float64Array.from(min, (low, axis) => Math.max(-low, max[axis]));
    return {
      id,
      turn,
      reach,
      accepts: (host) => canCollide(masksOf(host), { membershipMask, collideMask }) && filter(host),
    };
  }
}

function widen(reach: Vec3, by: number): Vec3 {
  return reach.map((side) => side + Math.max(by, 0));
}

function place(
  hit: ProbeHit | undefined,
  { origin }: DrawnSurface,
  triangles: readonly number[],
): Omit<ShapeHit, "host"> | undefined {
  if (!hit) return undefined;
  const [distance, [, , , shapePoint, shapeNormal], [, , , point, normal, triangle]] = hit;
  return {
    distance,
    point: v3.add(v3.vec3(), point, origin),
    normal: v3.vec3(...normal),
    triangle: triangles[triangle] ?? -1,
    onShape: { point: shapePoint, normal: shapeNormal },
  };
}
