import { empty, keepSorted, obtain, Pool } from "../../collections";
import { ContactTuning } from "../../contact/settings";
import { handleOf } from "../../havok/internals";
import { TOUCHING } from "../../havok/rigid-contact-rows";
import { findRigidContacts, findRigidNeighbours, type RigidContact } from "../../havok/rigid-contacts";
import type { RigidProxy } from "../../havok/rigid-proxy";
import type { HavokJoint, RigidWorld } from "../../havok/rigid-world";
import { canCollide } from "../../havok/shape-surface";
import * as v3 from "../../math/vec3";
import type { BodyHost } from "../bodies/body-host";
import type { SimulatedBody } from "../bodies/simulated-body";
import type { Connection } from "../joints/connection";
import { isSoftParty } from "../joints/party";
import { isPartNear } from "./contact-pairs";
import { rootOf, unite, type IslandNode } from "./island-node";
import { SoftProxy } from "./soft-proxy";
import { growByThrows } from "./throws";

/** What must be solved together, or sleep together. It lasts until the next build. */
export class IslandMembers {
  public readonly softs: SoftProxy[] = [];
  public readonly proxies: RigidProxy[] = [];
  public readonly connections: Connection[] = [];
  public readonly havokJoints: HavokJoint[] = [];
  public readonly rigidContacts: RigidContact[] = [];

  public clear(): this {
    empty(this.softs);
    empty(this.proxies);
    empty(this.connections);
    empty(this.havokJoints);
    empty(this.rigidContacts);
    return this;
  }
}

/** How many of Havok's constraints are followed, away from a body that touches a soft one. */
const MOST_FOLLOWED_JOINTS = 24;
/** How many more dynamic bodies join an island because they touch one that is in it. */
const MOST_FOLLOWED_CONTACTS = 8;

/** The broad phase, and the union–find that groups what may touch, or is joined, into islands. */
export class IslandBuilder {
  public readonly islands: IslandMembers[] = [];
  /** Dynamic bodies that are joined to a soft body which is not running yet. */
  public readonly waiting: RigidProxy[] = [];
  /** Those that are joined to a running one. */
  private readonly jointed = new Set<RigidProxy>();
  private readonly known = new WeakMap<BodyHost, SoftProxy>();
  /** Each stays paired until its accumulator has the report of a step. */
  private readonly strays = new WeakMap<SoftProxy, Map<RigidProxy, number>>();
  private readonly softs: SoftProxy[] = [];
  /** The same along x, where they mostly keep their order from step to step. */
  private readonly sorted: SoftProxy[] = [];
  private readonly proxies = new Map<RigidProxy, IslandNode>();
  private readonly spareIslands = new Pool(() => new IslandMembers());
  private readonly unpaired = new Map<BodyHost | RigidProxy, Set<BodyHost | RigidProxy>>();
  private readonly connections: Connection[] = [];
  private readonly havokJoints = new Map<HavokJoint, RigidProxy>();
  private readonly rigidContacts: RigidContact[] = [];

  public constructor(private readonly rigid: RigidWorld) {}

  /** Of a body that takes part in the step. */
  public proxyOfHost(host: BodyHost): SoftProxy | undefined {
    const soft = this.known.get(host);
    return soft && soft.index >= 0 ? soft : undefined;
  }

  /** Whether a loose dynamic body bears on another dynamic one, or is about to, as in a stack or on a rope bridge. */
  public hasStack({ rigidContacts }: IslandMembers): boolean {
    const { jointed } = this;
    return rigidContacts.some(
      ({ proxy, against }) => against.mass > 0 && !(jointed.has(proxy) && jointed.has(against)),
    );
  }

  public build(hosts: ReadonlySet<BodyHost>, connections: ReadonlySet<Connection>, h: number): void {
    this.clear();
    hosts.forEach((host) => this.admit(host, h));
    for (const connection of connections) this.connect(connection);
    this.softs.forEach((soft) => this.findParts(soft));
    this.findSofts();
    this.softs.forEach((soft) => growByThrows(soft, h) && this.findMore(soft));
    this.softs.forEach(numberNeighbours);
    if (this.proxies.size > 0) this.followHavok();
    this.gather();
  }

  private clear(): void {
    this.softs.forEach((soft) => (soft.index = -1));
    empty(this.softs);
    empty(this.islands);
    empty(this.waiting);
    empty(this.connections);
    empty(this.rigidContacts);
    this.spareIslands.reset();
    // Clearing even an empty Map makes a new table.
    if (this.proxies.size > 0) this.proxies.clear();
    if (this.jointed.size > 0) this.jointed.clear();
    if (this.unpaired.size > 0) this.unpaired.clear();
    if (this.havokJoints.size > 0) this.havokJoints.clear();
  }

  private admit(host: BodyHost, h: number): void {
    const { owner, simulated: body } = host;
    if (!body?.isRunning || !host.node.isEnabled()) return;
    let soft = this.known.get(host);
    if (soft?.body !== body) this.known.set(host, (soft = new SoftProxy(host, body)));
    body.estimate.bound(soft.min, soft.max, h, body.gravity, marginOf(body));
    soft.index = this.softs.push(soft) - 1;
    soft.parent = soft;
    soft.island = -1;
    soft.membershipMask = owner.filterMembershipMask;
    soft.collideMask = owner.filterCollideMask;
    empty(soft.parts);
    empty(soft.neighbours);
  }

  private gather(): void {
    this.softs.forEach((soft) => this.membersOf(soft).softs.push(soft));
    for (const [proxy, node] of this.proxies) this.membersOf(node).proxies.push(proxy);
    for (const connection of this.connections) {
      const soft = this.proxyOfHost(connection.parties.find(isSoftParty) as BodyHost) as SoftProxy;
      this.membersOf(soft).connections.push(connection);
    }
    for (const [joint, proxy] of this.havokJoints) this.membersOf(this.nodeOf(proxy)).havokJoints.push(joint);
    for (const contact of this.rigidContacts) this.membersOf(this.nodeOf(contact.proxy)).rigidContacts.push(contact);
  }

  private membersOf(node: IslandNode): IslandMembers {
    const root = rootOf(node);
    if (root.island < 0) root.island = this.islands.push(this.spareIslands.take().clear()) - 1;
    return this.islands[root.island];
  }

  private connect(connection: Connection): void {
    const parties = connection.parties.flatMap((party): (BodyHost | RigidProxy)[] =>
      party === null ? [] : [isSoftParty(party) ? party : this.rigid.proxyOf(party.body, party.index)],
    );
    const proxies = parties.filter((party): party is RigidProxy => !("owner" in party));
    for (const party of connection.collides ? [] : parties) {
      for (const other of parties) if (other !== party) obtain(this.unpaired, party, () => new Set()).add(other);
    }
    const hosts = connection.parties.filter(isSoftParty);
    const softs = hosts.flatMap((host) => this.proxyOfHost(host) ?? []);
    if (!connection.describe || softs.length < hosts.length) {
      if (hosts.some((host) => !host.simulated?.isRunning)) this.waiting.push(...proxies);
      return;
    }
    this.connections.push(connection);
    for (const soft of softs) unite(softs[0], soft);
    for (const proxy of proxies) this.joinProxy(softs[0], proxy);
    for (const proxy of proxies) this.jointed.add(proxy);
    if (connection.isRestless() || proxies.some(({ mass, stillFor }) => mass === 0 && stillFor === 0))
      connection.wake();
  }

  private findParts(soft: SoftProxy): void {
    this.rigid.updateQuery(soft.query, soft);
    for (const proxy of soft.query.proxies) this.pair(soft, proxy);
    // What has moved less than the margin, and touched the body on its way, is still in the box.
    for (const proxy of this.rigid.findPassing(soft.query, soft, marginOf(soft.body))) this.pair(soft, proxy);
    if (soft.host.driver) for (const proxy of soft.host.driver.colliders) this.pair(soft, proxy);
    this.keepStrays(soft);
  }

  /** Havok's copy of a shot flies on until the report comes, while the solver's may be stuck in the body. */
  private keepStrays(soft: SoftProxy): void {
    for (const { proxy } of soft.parts) {
      const isFast = proxy.mass > 0 && v3.length(proxy.travel) > marginOf(soft.body);
      if (isFast) obtain(this.strays, soft, () => new Map()).set(proxy, proxy.accumulator.steps + 1);
    }
    const strays = this.strays.get(soft);
    strays?.forEach((lastStep, proxy) => {
      const { accumulator } = proxy;
      // A blow is handed over in several steps, so the guess may be wrong for as long as they touch.
      if (soft.touches.some(({ other }) => other === proxy)) lastStep = Math.max(lastStep, accumulator.steps);
      const isPaired = soft.parts.some((part) => part.proxy === proxy);
      const isDone = !proxy.isAlive || (!isPaired && !accumulator.awaits(lastStep));
      if (isDone) return void strays.delete(proxy);
      strays.set(proxy, lastStep);
      if (!isPaired) this.pair(soft, this.rigid.proxyOf(proxy.body, proxy.index));
    });
  }

  private pair(soft: SoftProxy, proxy: RigidProxy): void {
    if (this.isUnpaired(soft, proxy)) return;
    const parts = this.rigid.placedPartsOf(proxy);
    for (const part of parts) {
      if ((parts.length > 1 && !isPartNear(part, soft)) || !canCollide(soft, part.surface)) continue;
      if (soft.host.driver?.ignores(part)) continue;
      soft.parts.push(part);
      if (part.surface.isTrigger) continue;
      proxy.meet(soft.id);
      this.joinProxy(soft, proxy);
    }
  }

  /** Sweeps along x. */
  private findSofts(): void {
    const { softs, sorted } = this;
    if (sorted.length !== softs.length || sorted.some(isAbsent)) {
      empty(sorted);
      for (const soft of softs) sorted.push(soft);
    }
    keepSorted(sorted, alongX);
    for (let index = 0; index < sorted.length; index++) {
      const first = sorted[index];
      if (first.host.owner.selfCollision) first.neighbours.push(first);
      for (let next = index + 1; next < sorted.length && sorted[next].min[0] <= first.max[0]; next++)
        this.pairSofts(first, sorted[next]);
    }
  }

  private pairSofts(first: SoftProxy, second: SoftProxy): void {
    if (!v3.overlap(first, second) || !canCollide(first, second) || this.isUnpaired(first, second.host)) return;
    first.neighbours.push(second);
    second.neighbours.push(first);
    unite(first, second);
  }

  /** For a body whose box has grown. */
  private findMore(soft: SoftProxy): void {
    const known = new Set<object>([soft, ...soft.neighbours, ...soft.parts.map(({ proxy }) => proxy)]);
    this.rigid.updateQuery(soft.query, soft);
    for (const proxy of soft.query.proxies) if (!known.has(proxy)) this.pair(soft, proxy);
    for (const other of this.softs) if (!known.has(other)) this.pairSofts(soft, other);
  }

  private isUnpaired({ host }: SoftProxy, other: BodyHost | RigidProxy): boolean {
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
    const neighbours = findRigidNeighbours(this.rigid, proxy);
    const contacts = findRigidContacts(this.rigid, proxy, neighbours);
    for (const other of neighbours) {
      if (other.mass === 0 || this.proxies.has(other)) continue;
      // A crate on a plank touches with its own corners, and none of the plank's.
      const between = [
        ...contacts.filter(({ against }) => against === other),
        ...findRigidContacts(this.rigid, other, [proxy]),
      ];
      if (!between.some(({ gap }) => gap <= TOUCHING + v3.length(proxy.travel))) continue;
      const used = budgets.get(rootOf(node)) ?? 0;
      proxy.isObstructed ||= used >= MOST_FOLLOWED_CONTACTS;
      if (used >= MOST_FOLLOWED_CONTACTS) continue;
      budgets.set(rootOf(node), used + 1);
      this.joinProxy(node, other);
    }
    for (const contact of contacts) {
      if (contact.against.mass > 0 && !this.proxies.has(contact.against)) continue;
      this.joinProxy(node, contact.against);
      this.rigidContacts.push(contact);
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

/** Wakes a body whose neighbours have come, gone or changed. */
function numberNeighbours({ body, parts, neighbours }: SoftProxy): void {
  if (body.surroundings.update(parts, neighbours)) body.stillFor = 0;
}

function marginOf({ model }: SimulatedBody): number {
  return ContactTuning.MARGIN * model.spacing;
}

function isAbsent({ index }: SoftProxy): boolean {
  return index < 0;
}

function alongX(a: SoftProxy, b: SoftProxy): number {
  if (a.min[0] === b.min[0]) return a.index - b.index;
  return a.min[0] < b.min[0] ? -1 : 1;
}
