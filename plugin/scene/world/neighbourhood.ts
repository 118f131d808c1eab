import { obtain } from "../../collections";
import { ContactTuning } from "../../contact/settings";
import { handleOf } from "../../havok/internals";
import type { RigidProxy } from "../../havok/rigid-proxy";
import type { HavokJoint, RigidWorld } from "../../havok/rigid-world";
import { canCollide } from "../../havok/shape-surface";
import { findSupports, type Support } from "../../havok/support-search";
import { TOUCHING } from "../../havok/supports";
import * as v3 from "../../math/vec3";
import type { BodyHost } from "../bodies/body-host";
import type { SimulatedBody } from "../bodies/simulated-body";
import { isSoftParty, type Connection } from "../joints/connection";
import { isPartNear, type Box, type NearPart } from "./pairs";

/** A running body with everything that it may touch in a step. */
export interface Resident extends Box {
  readonly host: BodyHost;
  readonly body: SimulatedBody;
  readonly parts: NearPart[];
  readonly softs: Resident[];
}

/** What must be solved together, or sleep together. */
export interface Group {
  readonly residents: Resident[];
  readonly proxies: RigidProxy[];
  readonly connections: Connection[];
  readonly havokJoints: HavokJoint[];
  readonly supports: Support[];
}

type Member = BodyHost | RigidProxy;

/** How many of Havok's constraints are followed, away from a body that touches a soft one. */
const MOST_FOLLOWED_JOINTS = 24;
/** How many more dynamic bodies join a group because they touch one that is in it. */
const MOST_FOLLOWED_CONTACTS = 8;

/** Finds what is near what, and groups it. */
export class Neighbourhood {
  public readonly residents = new Map<BodyHost, Resident>();
  /** Dynamic bodies that are joined to a soft body which is not running yet. */
  public readonly waiting = new Set<RigidProxy>();
  private readonly leaders = new Map<Member, Member>();
  private readonly unpaired = new Map<Member, Set<Member>>();
  private readonly connections: Connection[] = [];
  private readonly havokJoints = new Map<HavokJoint, RigidProxy>();
  private readonly supports: Support[] = [];

  public constructor(
    private readonly rigid: RigidWorld,
    hosts: Iterable<BodyHost>,
    connections: Iterable<Connection>,
    h: number,
  ) {
    for (const host of hosts) {
      const body = host.simulated;
      if (!body?.isRunning || !host.node.isEnabled()) continue;
      const resident = { host, body, min: v3.vec3(), max: v3.vec3(), parts: [], softs: [] };
      body.whereabouts.bound(resident.min, resident.max, h, body.gravity, ContactTuning.MARGIN * body.model.spacing);
      this.residents.set(host, resident);
      this.leaders.set(host, host);
    }
    for (const connection of connections) this.connect(connection);
    for (const resident of this.residents.values()) this.findParts(resident);
    this.findSofts();
    this.followHavok();
  }

  public groups(): Group[] {
    const groups = new Map<Member, Group>();
    const groupOf = (member: Member): Group =>
      obtain(groups, this.leaderOf(member), () => ({
        residents: [],
        proxies: [],
        connections: [],
        havokJoints: [],
        supports: [],
      }));
    for (const member of this.leaders.keys()) {
      if ("owner" in member) groupOf(member).residents.push(this.residents.get(member) as Resident);
      else groupOf(member).proxies.push(member);
    }
    for (const connection of this.connections)
      groupOf(connection.parties.find(isSoftParty) as BodyHost).connections.push(connection);
    for (const [joint, proxy] of this.havokJoints) groupOf(proxy).havokJoints.push(joint);
    for (const support of this.supports) groupOf(support.proxy).supports.push(support);
    return [...groups.values()];
  }

  private connect(connection: Connection): void {
    const members = connection.parties.flatMap((party): Member[] =>
      party === null ? [] : [isSoftParty(party) ? party : this.rigid.proxyOf(party.body, party.index)],
    );
    const proxies = members.filter((member): member is RigidProxy => !("owner" in member));
    for (const member of connection.collides ? [] : members) {
      for (const other of members)
        if (other !== member) obtain(this.unpaired, member, () => new Set<Member>()).add(other);
    }
    const softs = connection.parties.filter(isSoftParty);
    if (!connection.describe || softs.some((host) => !this.residents.has(host))) {
      if (softs.some((host) => !host.simulated?.isRunning)) for (const proxy of proxies) this.waiting.add(proxy);
      return;
    }
    this.connections.push(connection);
    for (const member of members) this.join(softs[0], member);
    if (connection.isRestless() || proxies.some(({ mass, stillFor }) => mass === 0 && stillFor === 0))
      connection.wake();
  }

  private findParts(resident: Resident): void {
    const { host, min, max, parts } = resident;
    const masks = masksOf(host);
    this.rigid.find(min, max, (body, index) => {
      const proxy = this.rigid.proxyOf(body, index);
      if (this.unpaired.get(host)?.has(proxy)) return;
      const all = this.rigid.partsOf(proxy);
      for (const part of all) {
        if (all.length > 1 && !isPartNear(proxy, part, resident)) continue;
        const surface = this.rigid.catalog.surfaceOf(part);
        if (!canCollide(masks, surface)) continue;
        parts.push({ proxy, part, surface });
        if (!surface.isTrigger) this.join(host, proxy);
      }
    });
  }

  /** Sweeps along x. */
  private findSofts(): void {
    const sorted = [...this.residents.values()].sort((a, b) => a.min[0] - b.min[0]);
    sorted.forEach((first, index) => {
      if (first.host.owner.selfCollision) first.softs.push(first);
      for (let next = index + 1; next < sorted.length && sorted[next].min[0] <= first.max[0]; next++) {
        const second = sorted[next];
        if (first.min.some((value, axis) => value > second.max[axis] || second.min[axis] > first.max[axis])) continue;
        if (!canCollide(masksOf(first.host), masksOf(second.host)) || this.unpaired.get(first.host)?.has(second.host))
          continue;
        first.softs.push(second);
        second.softs.push(first);
        this.join(first.host, second.host);
      }
    });
  }

  private followHavok(): void {
    const budgets = new Map<Member, number>();
    const contactBudgets = new Map<Member, number>();
    // A Map's iterator also visits what is added on the way.
    for (const proxy of this.leaders.keys()) {
      if ("owner" in proxy) continue;
      for (const joint of this.rigid.jointsOf(proxy.body)) {
        const used = budgets.get(this.leaderOf(proxy)) ?? 0;
        const isOwn = joint.ends.some(({ body, index }) => body === proxy.body && index === proxy.index);
        if (!isOwn || used >= MOST_FOLLOWED_JOINTS || this.havokJoints.has(joint) || !joint.ends.every(handleOf))
          continue;
        this.havokJoints.set(joint, proxy);
        for (const { body, index } of joint.ends) this.join(proxy, this.rigid.proxyOf(body, index));
        budgets.set(this.leaderOf(proxy), used + 1);
      }
      this.followContacts(proxy, contactBudgets);
    }
  }

  private followContacts(proxy: RigidProxy, budgets: Map<Member, number>): void {
    for (const support of findSupports(this.rigid, proxy)) {
      const { level, gap } = support;
      if (level.mass > 0 && !this.leaders.has(level)) {
        if (gap > TOUCHING) continue;
        const used = budgets.get(this.leaderOf(proxy)) ?? 0;
        proxy.isObstructed ||= used >= MOST_FOLLOWED_CONTACTS;
        if (used >= MOST_FOLLOWED_CONTACTS) continue;
        budgets.set(this.leaderOf(proxy), used + 1);
      }
      this.join(proxy, level);
      this.supports.push(support);
    }
  }

  private join(member: Member, other: Member): void {
    if ("owner" in other || other.mass > 0) this.leaders.set(this.leaderOf(other), this.leaderOf(member));
  }

  private leaderOf(member: Member): Member {
    let leader = member;
    for (let next = this.leaders.get(leader); next && next !== leader; next = this.leaders.get(leader)) leader = next;
    this.leaders.set(member, leader);
    return leader;
  }
}

function masksOf({ owner }: BodyHost): { membershipMask: number; collideMask: number } {
  return { membershipMask: owner.filterMembershipMask, collideMask: owner.filterCollideMask };
}
