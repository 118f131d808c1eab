import { empty, keepSorted, obtain, Pool } from "../../collections";
import { ContactTuning } from "../../contact/settings";
import { handleOf } from "../../havok/internals";
import type { RigidProxy } from "../../havok/rigid-proxy";
import type { HavokJoint, RigidWorld } from "../../havok/rigid-world";
import { canCollide } from "../../havok/shape-surface";
import { findSupports, type Support } from "../../havok/support-search";
import { TOUCHING } from "../../havok/supports";
import * as v3 from "../../math/vec3";
import type { BodyHost } from "../bodies/body-host";
import type { Connection } from "../joints/connection";
import { isSoftParty } from "../joints/party";
import { rootOf, unite, type IslandNode } from "./island-node";
import { isPartNear } from "./pairs";
import { Resident } from "./resident";

/** What must be solved together, or sleep together. It lasts until the next search. */
export class Group {
  public readonly residents: Resident[] = [];
  public readonly proxies: RigidProxy[] = [];
  public readonly connections: Connection[] = [];
  public readonly havokJoints: HavokJoint[] = [];
  public readonly supports: Support[] = [];

  public clear(): this {
    empty(this.residents);
    empty(this.proxies);
    empty(this.connections);
    empty(this.havokJoints);
    empty(this.supports);
    return this;
  }
}

/** How many of Havok's constraints are followed, away from a body that touches a soft one. */
const MOST_FOLLOWED_JOINTS = 24;
/** How many more dynamic bodies join a group because they touch one that is in it. */
const MOST_FOLLOWED_CONTACTS = 8;

/** Finds what is near what, and groups it. */
export class Neighbourhood {
  public readonly groups: Group[] = [];
  /** Dynamic bodies that are joined to a soft body which is not running yet. */
  public readonly waiting: RigidProxy[] = [];
  private readonly known = new WeakMap<BodyHost, Resident>();
  private readonly residents: Resident[] = [];
  /** The same along x, where they mostly keep their order from step to step. */
  private readonly sorted: Resident[] = [];
  private readonly proxies = new Map<RigidProxy, IslandNode>();
  private readonly spareGroups = new Pool(() => new Group());
  private readonly unpaired = new Map<BodyHost | RigidProxy, Set<BodyHost | RigidProxy>>();
  private readonly connections: Connection[] = [];
  private readonly havokJoints = new Map<HavokJoint, RigidProxy>();
  private readonly supports: Support[] = [];

  public constructor(private readonly rigid: RigidWorld) {}

  /** Of a body that takes part in the step. */
  public residentOf(host: BodyHost): Resident | undefined {
    const resident = this.known.get(host);
    return resident && resident.index >= 0 ? resident : undefined;
  }

  public search(hosts: ReadonlySet<BodyHost>, connections: ReadonlySet<Connection>, h: number): void {
    this.clear();
    for (const host of hosts) {
      const body = host.simulated;
      if (!body?.isRunning || !host.node.isEnabled()) continue;
      let resident = this.known.get(host);
      if (!resident) this.known.set(host, (resident = new Resident(host, body)));
      body.whereabouts.bound(resident.min, resident.max, h, body.gravity, ContactTuning.MARGIN * body.model.spacing);
      this.admit(resident);
    }
    for (const connection of connections) this.connect(connection);
    for (const resident of this.residents) this.findParts(resident);
    this.findSofts();
    if (this.proxies.size > 0) this.followHavok();
    this.gather();
  }

  private clear(): void {
    for (const resident of this.residents) resident.index = -1;
    empty(this.residents);
    empty(this.groups);
    empty(this.waiting);
    empty(this.connections);
    empty(this.supports);
    this.spareGroups.reset();
    // Clearing even an empty Map makes a new table.
    if (this.proxies.size > 0) this.proxies.clear();
    if (this.unpaired.size > 0) this.unpaired.clear();
    if (this.havokJoints.size > 0) this.havokJoints.clear();
  }

  private admit(resident: Resident): void {
    const { owner } = resident.host;
    resident.index = this.residents.push(resident) - 1;
    resident.parent = resident;
    resident.island = -1;
    resident.membershipMask = owner.filterMembershipMask;
    resident.collideMask = owner.filterCollideMask;
    empty(resident.parts);
    empty(resident.softs);
  }

  private gather(): void {
    for (const resident of this.residents) this.groupOf(resident).residents.push(resident);
    for (const [proxy, node] of this.proxies) this.groupOf(node).proxies.push(proxy);
    for (const connection of this.connections) {
      const resident = this.residentOf(connection.parties.find(isSoftParty) as BodyHost) as Resident;
      this.groupOf(resident).connections.push(connection);
    }
    for (const [joint, proxy] of this.havokJoints) this.groupOf(this.nodeOf(proxy)).havokJoints.push(joint);
    for (const support of this.supports) this.groupOf(this.nodeOf(support.proxy)).supports.push(support);
  }

  private groupOf(node: IslandNode): Group {
    const root = rootOf(node);
    if (root.island < 0) root.island = this.groups.push(this.spareGroups.take().clear()) - 1;
    return this.groups[root.island];
  }

  private connect(connection: Connection): void {
    const parties = connection.parties.flatMap((party): (BodyHost | RigidProxy)[] =>
      party === null ? [] : [isSoftParty(party) ? party : this.rigid.proxyOf(party.body, party.index)],
    );
    const proxies = parties.filter((party): party is RigidProxy => !("owner" in party));
    for (const party of connection.collides ? [] : parties) {
      for (const other of parties) if (other !== party) obtain(this.unpaired, party, () => new Set()).add(other);
    }
    const softs = connection.parties.filter(isSoftParty);
    const residents = softs.flatMap((host) => this.residentOf(host) ?? []);
    if (!connection.describe || residents.length < softs.length) {
      if (softs.some((host) => !host.simulated?.isRunning)) this.waiting.push(...proxies);
      return;
    }
    this.connections.push(connection);
    for (const resident of residents) unite(residents[0], resident);
    for (const proxy of proxies) this.joinProxy(residents[0], proxy);
    if (connection.isRestless() || proxies.some(({ mass, stillFor }) => mass === 0 && stillFor === 0))
      connection.wake();
  }

  private findParts(resident: Resident): void {
    this.rigid.survey(resident.survey, resident);
    for (const proxy of resident.survey.proxies) {
      if (this.isUnpaired(resident, proxy)) continue;
      const parts = this.rigid.placedPartsOf(proxy);
      for (const part of parts) {
        if ((parts.length > 1 && !isPartNear(part, resident)) || !canCollide(resident, part.surface)) continue;
        resident.parts.push(part);
        if (!part.surface.isTrigger) this.joinProxy(resident, proxy);
      }
    }
  }

  /** Sweeps along x. */
  private findSofts(): void {
    const { residents, sorted } = this;
    if (sorted.length !== residents.length || sorted.some(isAbsent)) {
      empty(sorted);
      for (const resident of residents) sorted.push(resident);
    }
    keepSorted(sorted, alongX);
    for (let index = 0; index < sorted.length; index++) {
      const first = sorted[index];
      if (first.host.owner.selfCollision) first.softs.push(first);
      for (let next = index + 1; next < sorted.length && sorted[next].min[0] <= first.max[0]; next++) {
        const second = sorted[next];
        if (!v3.overlap(first, second) || !canCollide(first, second) || this.isUnpaired(first, second.host)) continue;
        first.softs.push(second);
        second.softs.push(first);
        unite(first, second);
      }
    }
  }

  private isUnpaired({ host }: Resident, other: BodyHost | RigidProxy): boolean {
    return this.unpaired.size > 0 && this.unpaired.get(host)?.has(other) === true;
  }

  private followHavok(): void {
    const budgets = new Map<IslandNode, number>();
    const contactBudgets = new Map<IslandNode, number>();
    // A Map's iterator also visits what is added on the way.
    for (const [proxy, node] of this.proxies) {
      for (const joint of this.rigid.jointsOf(proxy.body)) {
        const used = budgets.get(rootOf(node)) ?? 0;
        const isOwn = joint.ends.some(({ body, index }) => body === proxy.body && index === proxy.index);
        if (!isOwn || used >= MOST_FOLLOWED_JOINTS || this.havokJoints.has(joint) || !joint.ends.every(handleOf))
          continue;
        this.havokJoints.set(joint, proxy);
        for (const { body, index } of joint.ends) this.joinProxy(node, this.rigid.proxyOf(body, index));
        budgets.set(rootOf(node), used + 1);
      }
      this.followContacts(proxy, node, contactBudgets);
    }
  }

  private followContacts(proxy: RigidProxy, node: IslandNode, budgets: Map<IslandNode, number>): void {
    for (const support of findSupports(this.rigid, proxy)) {
      const { level, gap } = support;
      if (level.mass > 0 && !this.proxies.has(level)) {
        if (gap > TOUCHING) continue;
        const used = budgets.get(rootOf(node)) ?? 0;
        proxy.isObstructed ||= used >= MOST_FOLLOWED_CONTACTS;
        if (used >= MOST_FOLLOWED_CONTACTS) continue;
        budgets.set(rootOf(node), used + 1);
      }
      this.joinProxy(node, level);
      this.supports.push(support);
    }
  }

  private joinProxy(node: IslandNode, proxy: RigidProxy): void {
    if (proxy.mass === 0) return;
    const known = this.proxies.get(proxy);
    if (known) unite(node, known);
    else this.proxies.set(proxy, { parent: node, island: -1 });
  }

  private nodeOf(proxy: RigidProxy): IslandNode {
    return this.proxies.get(proxy) as IslandNode;
  }
}

function isAbsent({ index }: Resident): boolean {
  return index < 0;
}

function alongX(a: Resident, b: Resident): number {
  if (a.min[0] === b.min[0]) return a.index - b.index;
  return a.min[0] < b.min[0] ? -1 : 1;
}
