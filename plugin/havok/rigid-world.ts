import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { PhysicsCharacterController } from "@babylonjs/core/Physics/v2/characterController";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { PhysicsConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import { empty, obtain } from "../collections";
import * as v3 from "../math/vec3";
import type { Box, Numbers } from "../math/vec3";
import { Character, type LookAhead } from "./characters/character";
import { CharacterProxy } from "./characters/character-proxy";
import { ForceGate } from "./force-gate";
import { bodyOfController, regionAt, type BodyInstance } from "./internals";
import { MovedBounds } from "./moved-bounds";
import { NearbyBodies } from "./nearby-bodies";
import { PlacedPart } from "./placed-part";
import { readPose } from "./pose";
import { PoseTables } from "./pose-watch";
import { Restraints } from "./restraints";
import { RigidProxy } from "./rigid-proxy";
import { ShapeCatalog, type ColliderPart } from "./shape-catalog";

export interface HavokJoint {
  readonly constraint: PhysicsConstraint;
  readonly ends: readonly [BodyInstance, BodyInstance];
}

/** A proxy outlives its last use by this many steps, so that a body which comes and goes keeps its history. */
const LINGERING_STEPS = 12;
const NO_PARTS: readonly ColliderPart[] = [];

/** A query's box is rounded outwards to a grid of about this share of its size, so it holds for a trembling body. */
const QUERY_SLACK = 0.04;

/** The rigid bodies in a box, as of one of Havok's steps. */
export class OverlapQuery implements Box {
  public readonly min = v3.vec3();
  public readonly max = v3.vec3();
  public readonly proxies: RigidProxy[] = [];
  public step = NaN;
}

const place = /* @__PURE__ */ new Vector3();

/** Says whether `out` was that box already. */
function roundOutwards(out: Box, { min, max }: Box): boolean {
  let isSame = true;
  for (let axis = 0; axis < 3; axis++) {
    const cell = 2 ** Math.round(Math.log2(QUERY_SLACK * (max[axis] - min[axis]) || 1));
    const low = cell * Math.floor(min[axis] / cell);
    const high = cell * Math.ceil(max[axis] / cell);
    isSame &&= low === out.min[axis] && high === out.max[axis];
    out.min[axis] = low;
    out.max[axis] = high;
  }
  return isSame;
}

function isAlive(proxy: RigidProxy): boolean {
  return proxy.isAlive;
}

/** The part of Havok's world that soft bodies are near. */
export class RigidWorld {
  public readonly catalog: ShapeCatalog;
  public readonly proxies = new Set<RigidProxy>();
  public readonly restraints = new Restraints();
  public readonly forces = new ForceGate();
  /** How many steps went by before the last report was used. */
  public lateness = 0;
  /** Havok's own constraints, under each body that they join. */
  private readonly joints = new WeakMap<PhysicsBody, HavokJoint[]>();
  private readonly disposedConstraints = new WeakSet<PhysicsConstraint>();
  private readonly byBody = new WeakMap<PhysicsBody, Map<number, RigidProxy>>();
  private readonly placements = new WeakMap<RigidProxy, { parts: readonly ColliderPart[]; placed: PlacedPart[] }>();
  private readonly nearby: NearbyBodies;
  private readonly tables: PoseTables;
  private readonly movedBounds: MovedBounds;
  private readonly dynamic: RigidProxy[] = [];
  private readonly crossing: BodyInstance[] = [];
  private readonly passing: RigidProxy[] = [];
  private steps = 0;
  /** The length of the step that Havok has just taken, or zero between steps. */
  private h = 0;

  public constructor(public readonly plugin: HavokPlugin) {
    this.catalog = new ShapeCatalog(plugin);
    this.nearby = new NearbyBodies(plugin);
    this.tables = new PoseTables(plugin);
    this.movedBounds = new MovedBounds(this.tables);
  }

  public proxyOf(body: PhysicsBody, index: number): RigidProxy {
    const proxy = obtain(
      obtain(this.byBody, body, () => new Map<number, RigidProxy>()),
      index,
      () => {
        const made = new RigidProxy(this.plugin, body, index);
        const start = this.h > 0 && this.movedBounds.startOf(made);
        if (start) made.startFrom(start, this.h);
        if (this.h > 0) made.afterHavok(this.h, this.tables, this.catalog.revision);
        this.proxies.add(made);
        return made;
      },
    );
    proxy.idleSteps = 0;
    return proxy;
  }

  /** From its first move on, a controller is followed in every step. */
  public characterOf(controller: PhysicsCharacterController, lookAhead: () => LookAhead): Character {
    const proxies = obtain(this.byBody, bodyOfController(controller), () => new Map<number, RigidProxy>());
    const known = proxies.get(0);
    if (known instanceof CharacterProxy) return known.character;
    if (known) this.proxies.delete(known);
    const proxy = new CharacterProxy(this.plugin, new Character(this.plugin, controller, lookAhead()));
    proxies.set(0, proxy);
    this.proxies.add(proxy);
    // Queries may hold the proxy of its animated body.
    this.catalog.revision++;
    return proxy.character;
  }

  /** `setGravity` with a position sets that of one of Havok's regions. Without a floating origin there is only one. */
  public gravityAt(position: Numbers): Numbers {
    const region = regionAt(this.plugin, Vector3.FromArrayToRef(position, 0, place));
    return region?.gravity ?? this.plugin.getGravity().asArray();
  }

  public find(min: Numbers, max: Numbers, visit: (body: PhysicsBody, index: number) => void): void {
    this.nearby.find(Vector3.FromArray(min), Vector3.FromArray(max), visit);
  }

  /**
   * Brings a query up to date for a box. Havok is asked again only if the rounded box changes, or something moves.
   * So what it finds does not depend on where the body has been, and a replay finds the same.
   */
  public updateQuery(query: OverlapQuery, box: Box): void {
    const isSame = roundOutwards(query, box);
    const holds = isSame && query.step === this.steps - 1 && !this.movedBounds.reach(query);
    query.step = this.steps;
    if (holds && query.proxies.every(isAlive)) for (const proxy of query.proxies) proxy.idleSteps = 0;
    else this.runQuery(query);
  }

  /**
   * The bodies that are not in a query's box now, but went through `box` in the step, moving farther than `least`.
   * The next call writes over them.
   */
  public findPassing(query: OverlapQuery, box: Box, least: number): readonly RigidProxy[] {
    const passing = empty(this.passing);
    this.movedBounds.findCrossing(box, least, empty(this.crossing));
    for (const { body, index } of this.crossing) {
      const proxy = this.proxyOf(body, index);
      // One that was teleported has not travelled.
      const hasTravelled = v3.length(proxy.travel) + v3.length(proxy.turn) > 0;
      if (hasTravelled && !query.proxies.includes(proxy)) passing.push(proxy);
    }
    return passing;
  }

  public noteNewBody(): void {
    this.movedBounds.hasNewBodies = true;
  }

  /** Call it when Babylon has teleported a dynamic body, whose path in the coming step begins there. */
  public noteTeleport(body: PhysicsBody): void {
    for (let index = 0; index < Math.max(body.numInstances, 1); index++) {
      const pose = readPose(this.plugin, { body, index });
      this.movedBounds.startAt({ body, index }, pose);
      this.byBody.get(body)?.get(index)?.teleport(pose);
    }
  }

  public placedPartsOf(proxy: RigidProxy): readonly PlacedPart[] {
    const parts = this.partsOf(proxy);
    let known = this.placements.get(proxy);
    if (known?.parts !== parts) this.placements.set(proxy, (known = { parts, placed: this.place(proxy, parts) }));
    return known.placed;
  }

  public partsOf({ body }: BodyInstance): readonly ColliderPart[] {
    return body.shape ? this.catalog.partsOf(body.shape) : NO_PARTS;
  }

  public addJoint(joint: HavokJoint): void {
    this.disposedConstraints.delete(joint.constraint);
    for (const { body } of joint.ends) this.joints.set(body, [...this.jointsOf(body), joint]);
  }

  public removeJoints(constraint: PhysicsConstraint): void {
    this.disposedConstraints.add(constraint);
  }

  public jointsOf(body: PhysicsBody): HavokJoint[] {
    return this.joints.get(body)?.filter(({ constraint }) => !this.disposedConstraints.has(constraint)) ?? [];
  }

  public beforeHavok(forget: (proxy: RigidProxy) => void): void {
    this.prune(forget);
    this.tables.forget();
    this.movedBounds.admitNewBodies();
    for (const proxy of this.proxies) {
      if (proxy.isHavoks) proxy.idleSteps++;
      proxy.beforeHavok(this.tables, this.catalog.revision);
      // It may have been corrected since it was last seen.
      if (proxy.mass > 0) this.movedBounds.startAt(proxy, proxy.start);
    }
  }

  public afterHavok(h: number, forget: (proxy: RigidProxy) => void): void {
    // Havok's collision callbacks may have disposed of bodies.
    this.prune(forget);
    this.h = h;
    this.steps++;
    this.tables.forget();
    this.movedBounds.scan(this.catalog.revision);
    for (const proxy of this.proxies) proxy.afterHavok(h, this.tables, this.catalog.revision);
  }

  /** Ends a step: applies what is outstanding, holds what is to be held, and moves the meshes of both. */
  public settle(held: ReadonlySet<RigidProxy>, forget: (proxy: RigidProxy) => void): void {
    this.h = 0;
    const dynamic = empty(this.dynamic);
    for (const proxy of this.proxies) if (proxy.mass > 0 && proxy.isAlive) dynamic.push(proxy);
    if (dynamic.length === 0) return this.restraints.clear();
    const corrections = new Map(dynamic.map((proxy) => [proxy, proxy.outstanding()]));
    if (dynamic.some(({ accumulator }) => accumulator.isAwaitingReports)) this.restraints.apply(corrections);
    this.restraints.clear();
    const moved = new Set<PhysicsBody>();
    for (const [proxy, correction] of corrections) {
      if (held.has(proxy) && !proxy.step) proxy.hold();
      proxy.correct(correction);
      if (!held.has(proxy) && proxy.flushImpulse()) forget(proxy);
      if (proxy.isHavoks) moved.add(proxy.body);
    }
    for (const body of moved) if (!body.disableSync) this.plugin.sync(body);
  }

  public dispose(): void {
    this.proxies.clear();
    this.nearby.dispose();
  }

  private runQuery(query: OverlapQuery): void {
    const proxies = empty(query.proxies);
    this.find(query.min, query.max, (body, index) => proxies.push(this.proxyOf(body, index)));
  }

  private place(proxy: RigidProxy, parts: readonly ColliderPart[]): PlacedPart[] {
    return parts.map((part) => new PlacedPart(proxy, part, this.catalog));
  }

  private prune(forget: (proxy: RigidProxy) => void): void {
    for (const proxy of this.proxies) {
      if (proxy.isAlive && (proxy.idleSteps <= LINGERING_STEPS || proxy.accumulator.isAwaitingReports)) continue;
      this.proxies.delete(proxy);
      this.byBody.get(proxy.body)?.delete(proxy.index);
      forget(proxy);
    }
  }
}
