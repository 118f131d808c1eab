import { empty, keepSorted, Pool } from "../../collections";
import type { RigidWorld } from "../../havok/rigid-world";
import type { Timing } from "../../solver/integrator";
import { EFFORT, type Effort } from "../../solver/settings";
import type { Island, RigidStep, RowStep, SoftStep, Step } from "../../solver/step";
import type { BodyHost } from "../bodies/body-host";
import { BodyStep } from "../bodies/body-step";
import type { StepContext } from "../joints/anchor";
import type { PluginSettings } from "../plugin-options";
import type { SurfaceQueries } from "../queries/surface-queries";
import { reportTouches } from "./character-touches";
import { ColliderContactPair, SoftContactPair, type ContactPair } from "./contact-pairs";
import { foreseeCushions, reportCushions } from "./cushions";
import type { IslandMembers, IslandBuilder } from "./island-builder";
import type { MirroredRows } from "./mirrored-rows";
import type { SoftProxy } from "./soft-proxy";

/** Over a single step, the last reported force is as good a guess. */
const CUSHIONED_LATENESS = 2;

export class ProxyStep extends BodyStep<ContactPair> {
  public soft!: SoftProxy;
}

class IslandRecord implements Island {
  public readonly softs: ProxyStep[] = [];
  public readonly rigids: RigidStep[] = [];
  public readonly rows: RowStep[] = [];
  public readonly result = { newtonIterations: 0, linearIterations: 0, residual: 0, converged: true, failed: false };
}

/** What all the steps of a world share. */
export interface StepSources {
  readonly rigid: RigidWorld;
  readonly islandBuilder: IslandBuilder;
  readonly mirrors: MirroredRows;
  readonly settings: PluginSettings;
  readonly queries: SurfaceQueries;
}

/** Describes the islands that are awake as a `Step`, and hands out its results. After that it can build another. */
export class StepBuilder implements Step, StepContext {
  public timing!: Timing;
  public effort!: Effort;
  public contactStiffness = 0;
  public start = 0;
  public share = 1;
  public hasMoreSubsteps = false;
  public isReported = false;
  public reportMs = 0;
  public readonly islands: IslandRecord[] = [];
  /** Those of all the islands. */
  public readonly softs: ProxyStep[] = [];
  private readonly receivers: (() => void)[] = [];
  private readonly spareIslands = new Pool(() => new IslandRecord());
  private readonly spareSofts = new Pool(() => new ProxyStep());
  private readonly spareSoftPairs = new Pool(() => new SoftContactPair());
  private readonly spareColliderPairs = new Pool(() => new ColliderContactPair());

  public constructor(private readonly sources: StepSources) {}

  /** It is number `substep` of the `substeps` that make up Havok's step. */
  public begin(timing: Timing, substep: number = 0, substeps: number = 1): void {
    this.start = substep / substeps;
    this.share = 1 / substeps;
    this.hasMoreSubsteps = substep + 1 < substeps;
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
    return (this.sources.islandBuilder.proxyOfHost(host) as SoftProxy).step;
  }

  public proxyOf: StepContext["proxyOf"] = ({ body, index }) => this.sources.rigid.proxyOf(body, index);

  public add(members: IslandMembers): void {
    const island = this.spareIslands.take();
    empty(island.softs);
    empty(island.rigids);
    empty(island.rows);
    members.softs.forEach((soft) => {
      const step = (soft.step = this.spareSofts.take());
      step.soft = soft;
      soft.body.enter(step, this);
      soft.side.ofSoft(soft.body);
      island.softs.push(step);
      this.softs.push(step);
    });
    if (members.proxies.length > 0) this.addProxies(island, members);
    island.softs.forEach((step) => this.addPairs(step));
    for (const connection of members.connections) {
      const { rows, receive } = connection.rows(this);
      island.rows.push(...rows);
      if (receive) this.receivers.push(receive);
    }
    if (members.proxies.length > 0) this.sources.mirrors.add(members, this, island.rows, this.receivers);
    this.islands.push(island);
  }

  /** Call it when the backend has finished with the step, whether or not it was reported. */
  public receive(): void {
    if (this.isReported) this.softs.forEach((step) => step.soft.body.receive(step, this.timing));
    else for (const { pairs } of this.softs) empty(pairs);
    for (const receive of this.receivers) receive();
  }

  private addProxies(island: IslandRecord, { proxies, softs }: IslandMembers): void {
    const { rigid, queries } = this.sources;
    const h = this.timing.h / this.share;
    for (const proxy of proxies) {
      if (this.start === 0 && rigid.jointsOf(proxy.body).length === 0) proxy.undoDrag(h);
      island.rigids.push(proxy.join(this.timing, this));
      if (this.hasMoreSubsteps) continue;
      if (rigid.lateness >= CUSHIONED_LATENESS) foreseeCushions(proxy, softs, queries, rigid.lateness, h);
      this.receivers.push(() => {
        proxy.accumulator.close();
        if (rigid.lateness >= CUSHIONED_LATENESS) reportCushions(proxy, island.softs, h);
        else if (proxy.accumulator.cushions.size > 0) proxy.accumulator.cushions.clear();
        reportTouches(proxy, island.softs);
      });
    }
  }

  private addPairs({ soft, pairs }: ProxyStep): void {
    const { parts, neighbours, featureSearches } = soft;
    featureSearches.reset();
    for (let index = 0; index < parts.length; index++)
      pairs.push(this.spareColliderPairs.take().describe(soft, parts[index], featureSearches.take(), this));
    for (let index = 0; index < neighbours.length; index++)
      pairs.push(this.spareSoftPairs.take().describe(soft, neighbours[index], this));
    keepSorted(pairs, byId);
  }
}

function byId(a: ContactPair, b: ContactPair): number {
  return a.id - b.id;
}
