import { obtain } from "../../collections";
import { rowOf } from "../../constraints/primitives";
import type { ContactProperties } from "../../contact/law";
import { mirrorJoint, type MirroredRow } from "../../havok/mirrored-joints";
import type { RigidProxy } from "../../havok/rigid-proxy";
import type { RigidWorld } from "../../havok/rigid-world";
import { supportRows } from "../../havok/supports";
import { distance, type Vec3 } from "../../math/vec3";
import type { Timing } from "../../solver/integrator";
import type { Island, Key, Pair, RowStep, SoftStep } from "../../solver/step";
import type { BodyHost } from "../bodies/body-host";
import type { StepContext } from "../joints/connection";
import type { Encounter } from "./collision-events";
import type { Group, Resident } from "./neighbourhood";
import { colliderPair, contactProperties, pairId, type Counterpart } from "./pairs";

/** The keys of mirrored rows, by what they belong to and their name. */
export type MirrorKeys = Map<object, Map<string, Key>>;

/** Turns groups into the islands of one step, and remembers who is waiting for which results. */
export class StepBuilder implements StepContext {
  public readonly islands: Island[] = [];
  public readonly hosts: BodyHost[][] = [];
  public readonly encounters: Encounter[] = [];
  public readonly receivers: (() => void)[] = [];
  private readonly softs = new Map<BodyHost, SoftStep>();

  public constructor(
    public readonly timing: Timing,
    private readonly rigid: RigidWorld,
    private readonly gravity: Vec3,
    private readonly contactStiffness: number,
    private readonly oldKeys: MirrorKeys,
    public readonly keys: MirrorKeys = new Map(),
  ) {}

  public softOf(host: BodyHost): SoftStep {
    return this.softs.get(host) as SoftStep;
  }

  public proxyOf: StepContext["proxyOf"] = ({ body, index }) => this.rigid.proxyOf(body, index);

  public add({ residents, proxies, connections, havokJoints, supports }: Group): void {
    const { h } = this.timing;
    const island: Island = { softs: [], rigids: [], rows: [] };
    for (const { host, body } of residents) {
      const { step, receive } = body.enter(h);
      this.softs.set(host, step);
      island.softs.push(step);
      this.receivers.push(receive);
    }
    for (const proxy of proxies) {
      if (this.rigid.jointsOf(proxy.body).length === 0) proxy.undoDrag(h, this.gravity);
      island.rigids.push(proxy.join(this.timing));
      this.receivers.push(() => proxy.ledger.close());
    }
    for (const resident of residents) this.addPairs(resident);
    for (const connection of connections) {
      const { rows, receive } = connection.rows(this);
      island.rows.push(...rows);
      if (receive) this.receivers.push(receive);
    }
    for (const joint of havokJoints) {
      const [a, b] = joint.ends.map(this.proxyOf);
      const rows = mirrorJoint(this.rigid.plugin, joint.constraint, a, b, h);
      if (rows.some(({ isSpring }) => isSpring)) a.isObstructed = b.isObstructed = true;
      this.addMirrored(island, joint, rows);
    }
    const softMass = residents.reduce((sum, { body }) => sum + body.mass, 0);
    if (supports.length > 0)
      this.addMirrored(island, proxies[0], supportRows(supports, this.gravity, softMass, this.timing));
    this.islands.push(island);
    this.hosts.push(residents.map(({ host }) => host));
  }

  private addPairs(resident: Resident): void {
    const { host, parts, softs } = resident;
    const step = this.softOf(host);
    const sizeOf = ({ model }: SoftStep): number => Math.cbrt(model.volume);
    const propertiesOf = (other: Counterpart, stiffness: number): ContactProperties =>
      contactProperties(host.owner, sizeOf(step), other, stiffness, this.timing.h);
    const add = (other: BodyHost | RigidProxy, pair: Pair): void => {
      step.pairs.push(pair);
      this.encounters.push({ host, other, pair, origin: step.origin });
    };
    for (const near of parts) {
      const { proxy, part, surface } = near;
      const other = { surface, mass: proxy.mass, size: distance(part.geometry.min, part.geometry.max) };
      add(
        proxy,
        colliderPair(near, step, resident, propertiesOf(other, surface.isTrigger ? 0 : this.contactStiffness)),
      );
    }
    for (const { host: other } of softs) {
      const soft = this.softOf(other);
      const { material, mass } = other.owner;
      add(other, {
        id: pairId(other),
        soft,
        properties: propertiesOf(
          { surface: material, mass, size: sizeOf(soft), material, halfThickness: soft.model.thin?.halfThickness },
          this.contactStiffness,
        ),
      });
    }
    step.pairs.sort((a, b) => a.id - b.id);
  }

  private addMirrored(island: Island, owner: object, mirrored: readonly MirroredRow[]): void {
    const keys = obtain(this.keys, owner, () => new Map<string, Key>());
    const old = this.oldKeys.get(owner);
    const rows = new Map<string, RowStep>();
    for (const { name, primitive, traits, grip, restraint } of mirrored) {
      const key = old?.get(name) ?? {};
      old?.delete(name);
      keys.set(name, key);
      const gripped = grip && { grip: { row: rows.get(grip.name) as RowStep, friction: grip.friction } };
      const row = rowOf(key, primitive, this.timing, { ...traits, ...gripped });
      rows.set(name, row);
      if (restraint) this.receivers.push(this.rigid.restraints.add(restraint, row));
    }
    island.rows.push(...rows.values());
  }
}
