import { empty, keepSorted, Pool } from "../../collections";
import type { RigidWorld } from "../../havok/rigid-world";
import type { Vec3 } from "../../math/vec3";
import type { Timing } from "../../solver/integrator";
import { EFFORT, type Effort } from "../../solver/settings";
import type { Island, RigidStep, RowStep, SoftStep, Step } from "../../solver/step";
import type { BodyHost } from "../bodies/body-host";
import { BodyStep } from "../bodies/body-step";
import type { StepContext } from "../joints/anchor";
import type { PluginSettings } from "../plugin-options";
import type { MirroredRows } from "./mirrored-rows";
import type { Group, Neighbourhood } from "./neighbourhood";
import { ColliderEncounter, SoftEncounter, type Encounter } from "./pairs";
import type { Resident } from "./resident";

export class ResidentStep extends BodyStep<Encounter> {
  public resident!: Resident;
}

class IslandRecord implements Island {
  public readonly softs: ResidentStep[] = [];
  public readonly rigids: RigidStep[] = [];
  public readonly rows: RowStep[] = [];
  public readonly result = { newtonIterations: 0, linearIterations: 0, residual: 0, converged: true, failed: false };
}

/** What all the steps of a world share. */
export interface StepSources {
  readonly rigid: RigidWorld;
  readonly neighbourhood: Neighbourhood;
  readonly mirrors: MirroredRows;
  readonly settings: PluginSettings;
  readonly gravity: Vec3;
}

/** Turns groups into the islands of a step, and hands out its results. After that it can build another. */
export class StepBuilder implements Step, StepContext {
  public timing!: Timing;
  public effort!: Effort;
  public contactStiffness = 0;
  public isReported = false;
  public reportMs = 0;
  public readonly islands: IslandRecord[] = [];
  /** Those of all the islands. */
  public readonly softs: ResidentStep[] = [];
  private readonly receivers: (() => void)[] = [];
  private readonly spareIslands = new Pool(() => new IslandRecord());
  private readonly spareSofts = new Pool(() => new ResidentStep());
  private readonly spareSoftPairs = new Pool(() => new SoftEncounter());
  private readonly spareColliderPairs = new Pool(() => new ColliderEncounter());

  public constructor(private readonly sources: StepSources) {}

  public begin(timing: Timing): void {
    this.timing = timing;
    this.effort = EFFORT[this.sources.settings.quality];
    this.contactStiffness = this.sources.settings.contactStiffness;
    this.isReported = false;
    this.reportMs = 0;
    empty(this.islands);
    empty(this.softs);
    empty(this.receivers);
    this.spareIslands.reset();
    this.spareSofts.reset();
    this.spareSoftPairs.reset();
    this.spareColliderPairs.reset();
  }

  public softOf(host: BodyHost): SoftStep {
    return (this.sources.neighbourhood.residentOf(host) as Resident).step;
  }

  public proxyOf: StepContext["proxyOf"] = ({ body, index }) => this.sources.rigid.proxyOf(body, index);

  public add(group: Group): void {
    const island = this.spareIslands.take();
    empty(island.softs);
    empty(island.rigids);
    empty(island.rows);
    for (const resident of group.residents) {
      const step = (resident.step = this.spareSofts.take());
      step.resident = resident;
      resident.body.enter(step, this.timing);
      island.softs.push(step);
      this.softs.push(step);
    }
    if (group.proxies.length > 0) this.addProxies(island, group);
    for (const step of island.softs) this.addPairs(step);
    for (const connection of group.connections) {
      const { rows, receive } = connection.rows(this);
      island.rows.push(...rows);
      if (receive) this.receivers.push(receive);
    }
    if (group.proxies.length > 0) this.sources.mirrors.add(group, this, island.rows, this.receivers);
    this.islands.push(island);
  }

  /** Call it when the backend has finished with the step, whether or not it was reported. */
  public receive(): void {
    if (this.isReported) for (const step of this.softs) step.resident.body.receive(step, this.timing);
    else for (const { pairs } of this.softs) empty(pairs);
    for (const receive of this.receivers) receive();
  }

  private addProxies(island: IslandRecord, { proxies }: Group): void {
    const { rigid, gravity } = this.sources;
    for (const proxy of proxies) {
      if (rigid.jointsOf(proxy.body).length === 0) proxy.undoDrag(this.timing.h, gravity);
      island.rigids.push(proxy.join(this.timing));
      this.receivers.push(() => proxy.ledger.close());
    }
  }

  private addPairs({ resident, pairs }: ResidentStep): void {
    for (const part of resident.parts) pairs.push(this.spareColliderPairs.take().describe(resident, part, this));
    for (const other of resident.softs) pairs.push(this.spareSoftPairs.take().describe(resident, other, this));
    keepSorted(pairs, byId);
  }
}

function byId(a: Encounter, b: Encounter): number {
  return a.id - b.id;
}
