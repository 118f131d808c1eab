import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import type { Scene } from "@babylonjs/core/scene";
import { obtain } from "../../collections";
import type { RigidProxy } from "../../havok/rigid-proxy";
import type { RigidWorld } from "../../havok/rigid-world";
import * as v3 from "../../math/vec3";
import type { Backend } from "../../solver/backend";
import { CpuBackend } from "../../solver/cpu/cpu-backend";
import { WorkerBackend } from "../../solver/cpu/worker-backend";
import { LazyGpuBackend } from "../../solver/gpu/lazy-backend";
import { timingOf, type Timing } from "../../solver/integrator";
import type { BodyHost } from "../bodies/body-host";
import { BodyInputs } from "../bodies/body-inputs";
import type { Connection } from "../joints/connection";
import type { PluginSettings } from "../plugin-options";
import { StandInList } from "../queries/stand-in-list";
import { SurfaceQueries } from "../queries/surface-queries";
import { createSkinning, type Skinning } from "../rendering/skinning";
import { takeLastTiming } from "../serialization/rollback";
import { BackgroundWork } from "./background-work";
import { CollisionEvents } from "./collision-events";
import { Escapes } from "./escapes";
import { HostCopies } from "./host-copies";
import { IslandBuilder, type IslandMembers } from "./island-builder";
import { MirroredRows } from "./mirrored-rows";
import { updateSleep } from "./sleep";
import type { BodyTouch } from "./soft-proxy";
import { StatsKeeper, type SoftBodyStats } from "./stats";
import { StepQueue, type PendingStep } from "./step-queue";
import { needsWholeSteps, substepsOf } from "./substeps";
import { isGround } from "./touches";
import type { WorldServices } from "./world-services";

/**
 * Rigid bodies that bear on each other are guessed at for no more steps than this. After that physics waits, because
 * Havok would collide the wrong guesses, and each would feed the next.
 */
const STACKS_LATENESS = 3;

const scratch = /* @__PURE__ */ v3.vec3();

/**
 * The soft bodies of one scene, stepped beside Havok. A loop over all bodies uses `forEach`: a function that runs once
 * a step is optimised late, and until then its `for…of` makes an object for each item.
 */
export class SoftWorld implements WorldServices {
  public readonly hosts = new Set<BodyHost>();
  public readonly connections = new Set<Connection>();
  /** Each runs before every step, until it is deleted. */
  public readonly beforeStep = new Set<() => void>();
  public readonly skinning: Skinning;
  public readonly queries: SurfaceQueries;
  public readonly escapes = new Escapes();
  public backend: Backend;
  /** How many frames to hold each report back, as a slow device would. */
  public reportDelay: () => number = () => 0;
  /** Of the last step. */
  public timing: Timing | undefined;
  private readonly standIns: StandInList;
  private readonly inputs: BodyInputs;
  private readonly islandBuilder: IslandBuilder;
  private readonly mirrors: MirroredRows;
  private readonly queue: StepQueue;
  private readonly collisions = new CollisionEvents();
  private readonly keeper = new StatsKeeper();
  private readonly work = new BackgroundWork();
  private readonly copies = new HostCopies();
  private readonly deferred: (() => void)[] = [];
  /** The islands that take substeps in this step, by how many. */
  private readonly impacts = new Map<number, IslandMembers[]>();
  private readonly held = new Set<RigidProxy>();
  private steps = 0;
  /** The steps, and those that had to wait. */
  private frames = 0;
  private hasStack = false;
  private waits = 0;
  /** Since the last step ended. */
  private mainThreadMs = 0;
  private drawMs = 0;
  private isDisposed = false;

  public constructor(
    public readonly scene: Scene,
    public readonly rigid: RigidWorld,
    private readonly settings: PluginSettings,
    private readonly backendName: Backend["name"],
  ) {
    this.backend = this.createBackend();
    this.skinning = createSkinning(scene, backendName);
    this.inputs = new BodyInputs(this);
    const islandBuilder = (this.islandBuilder = new IslandBuilder(rigid));
    const mirrors = (this.mirrors = new MirroredRows(rigid));
    const queries = (this.queries = new SurfaceQueries(this.hosts, rigid));
    this.queue = new StepQueue({ rigid, islandBuilder, mirrors, settings, queries });
    this.standIns = new StandInList(scene);
  }

  public get stats(): SoftBodyStats {
    return this.keeper.stats;
  }

  public get isCongested(): boolean {
    if (this.waits > 0) return true;
    return this.queue.isCongested || (this.hasStack && this.queue.countUnreported(this.frames + 1) >= STACKS_LATENESS);
  }

  /** Call it in place of a step that has to wait. */
  public skipStep(): void {
    this.frames++;
    this.rigid.forces.skipStep();
  }

  /** Whether `whenReadyAsync` has anything to wait for, or to throw. */
  public get isPreparing(): boolean {
    this.refreshMaterials();
    return this.work.isBusy || this.work.hasFailed || (this.hosts.size > 0 && !this.skinning.isReady);
  }

  public add(host: BodyHost): void {
    this.hosts.add(host);
    this.standIns.set(host, this.settings.queriesHitSoftBodies);
    this.track(
      host.ready.catch((error: unknown) => {
        host.owner.dispose();
        throw error;
      }),
    );
  }

  public remove(host: BodyHost): void {
    this.hosts.delete(host);
    this.standIns.set(host, false);
    for (const connection of this.connections) if (connection.isBroken) connection.dispose();
  }

  /** Call it when `queriesHitSoftBodies` has changed. */
  public listStandIns(): void {
    for (const host of this.hosts) this.standIns.set(host, this.settings.queriesHitSoftBodies);
  }

  /** See `SoftProxy.solidTouches`. */
  public touchesOf(host: BodyHost): BodyTouch[] {
    return this.islandBuilder.proxyOfHost(host)?.solidTouches ?? [];
  }

  public isGrounded(host: BodyHost): boolean {
    if (host.simulated?.restored) return host.simulated.restored.isGrounded;
    const soft = this.islandBuilder.proxyOfHost(host);
    if (!soft) return false;
    const gravity = this.rigid.gravityAt(soft.body.estimate.centre);
    return soft.solidTouches.some((touch) => touch.other !== soft && isGround(touch, gravity));
  }

  public track(work: Promise<void>): void {
    this.work.track(work);
  }

  /** No step is taken until the work has ended, well or badly. */
  public waitFor(work: Promise<unknown>): void {
    this.waits++;
    void Promise.allSettled([work]).then(() => this.waits--);
  }

  public readonly attempt = (action: () => void): void => {
    try {
      action();
    } catch (error) {
      this.work.fail(error);
    }
  };

  public defer(callback: () => void): void {
    this.deferred.push(callback);
  }

  public async whenReadyAsync(): Promise<void> {
    for (this.refreshMaterials(); this.work.isBusy; this.refreshMaterials()) {
      await this.work.whenDoneAsync();
      if (this.work.hasFailed) break;
    }
    if (this.hosts.size > 0) await this.skinning.whenReadyAsync();
    this.work.throwFailure();
  }

  /** Resolves when the device has reported every step so far. Returns nothing if it has already. */
  public whenLandedAsync(): Promise<unknown> | undefined {
    if (this.queue.isReported && this.copies.needed.length === 0) return undefined;
    return Promise.all([...this.queue.reports, ...this.copies.needed]);
  }

  /** A step is this, then Havok's own step, `afterHavok` and `endStep`. */
  public beforeHavok(): void {
    for (const action of this.beforeStep) this.attempt(action);
    const started = performance.now();
    this.rigid.beforeHavok(this.forget);
    this.mainThreadMs += performance.now() - started;
  }

  /** Sends the soft bodies after Havok's. */
  public afterHavok(h: number): void {
    const started = performance.now();
    this.inputs.runFunctions(h);
    if (this.isDisposed) return;
    this.rigid.afterHavok(h, this.forget);
    this.steps++;
    this.receiveReports();
    const due = ++this.frames + this.reportDelay();
    const step = this.buildStep(h);
    for (const [count, islands] of this.impacts) this.sendSubsteps(islands, h, count, due);
    this.send(step, due);
    this.mirrors.endStep(this.backend);
    if (this.backend.reportsLate) this.copies.refresh(this.hosts, this.steps, this.settings.queriesHitSoftBodies);
    this.mainThreadMs += performance.now() - started;
  }

  public endStep(): void {
    if (this.isDisposed) return;
    const started = performance.now();
    this.receiveReports();
    this.rigid.settle(this.held, this.forget);
    this.hosts.forEach(showStep);
    this.hosts.forEach(tearIfOverloaded);
    this.keeper.edit().mainThreadMs = this.mainThreadMs + this.drawMs + performance.now() - started;
    this.mainThreadMs = this.drawMs = 0;
    if (this.deferred.length > 0) for (const callback of this.deferred.splice(0)) callback();
  }

  /** Brings the meshes up to date: to be drawn now, or else only to be picked and read. */
  public draw(isForDrawing: boolean = true): void {
    const started = performance.now();
    this.hosts.forEach(showLatest);
    if (isForDrawing) this.skinning.update();
    else this.skinning.updateForPicking();
    this.drawMs = performance.now() - started;
  }

  /** After the device was lost, the bodies carry on from the host's copy of them. */
  public rebuild(): void {
    if (this.backendName !== "gpu" || this.isDisposed) return;
    this.skinning.rebuild();
    this.queue.abandon();
    const bodies = [...this.hosts].flatMap((host) => (host.simulated ? [{ host, body: host.simulated }] : []));
    for (const { body } of bodies) body.stop();
    this.backend.dispose();
    this.backend = this.createBackend();
    for (const { host, body } of bodies) this.track(Promise.resolve(host.launch(body)));
  }

  public dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    for (const { owner } of this.hosts) owner.dispose();
    this.inputs.dispose();
    this.queue.clear();
    this.collisions.clear();
    this.queries.dispose();
    this.skinning.dispose();
    this.backend.dispose();
  }

  private readonly forget = (proxy: RigidProxy): void => this.backend.release(proxy);

  private createBackend(): Backend {
    if (this.backendName === "worker") return new WorkerBackend(this.work.fail);
    return this.backendName === "gpu" ? new LazyGpuBackend(this.scene.getEngine() as WebGPUEngine) : new CpuBackend();
  }

  private refreshMaterials(): void {
    this.hosts.forEach(({ simulated }) => {
      const compiling = simulated?.refreshMaterial();
      if (compiling) this.track(compiling);
    });
  }

  private buildStep(h: number): PendingStep {
    const { islandBuilder, escapes, held } = this;
    this.refreshMaterials();
    for (const connection of this.connections) if (connection.isBroken) connection.dispose();
    this.inputs.commit();
    this.hosts.forEach(({ simulated }) =>
      simulated?.poll(v3.copy(scratch, this.rigid.gravityAt(simulated.estimate.centreToRef(scratch)))),
    );
    const step = this.queue.takeSpare();
    step.begin((this.timing = timingOf(this.settings.integrator, h, takeLastTiming(this.hosts, this.timing))));
    escapes.advance(h);
    do islandBuilder.build(escapes.leaveOutOf(this.hosts), this.connections, h);
    while (escapes.begin(islandBuilder.islands));
    if (held.size > 0) held.clear();
    if (this.impacts.size > 0) this.impacts.clear();
    for (const proxy of islandBuilder.waiting) held.add(proxy);
    this.hasStack = false;
    for (const members of islandBuilder.islands) {
      const sleeps = this.settings.sleeping && updateSleep(members, h);
      members.softs.forEach(({ host }) => (host.isAsleep = sleeps));
      const isStack = !sleeps && islandBuilder.hasStack(members);
      this.hasStack ||= isStack;
      const shortest = needsWholeSteps(members, isStack, this.rigid.lateness * h) ? h : step.effort.shortestStep;
      const substeps = sleeps ? 0 : substepsOf(members, h, shortest);
      if (substeps === 1) step.add(members);
      else if (substeps > 1) obtain(this.impacts, substeps, () => []).push(members);
      // Havok knows nothing of what holds these up.
      else for (const proxy of members.proxies) if (proxy.acceleration.some(isFelt)) held.add(proxy);
    }
    return step;
  }

  private sendSubsteps(islands: readonly IslandMembers[], h: number, count: number, due: number): void {
    const timing = timingOf(this.settings.integrator, h / count);
    for (let index = 0; index < count; index++) {
      const substep = this.queue.takeSpare();
      substep.begin(timing, index, count);
      for (const members of islands) substep.add(members);
      this.send(substep, due);
    }
  }

  private send(step: PendingStep, due: number): void {
    const isIdle = step.islands.length === 0;
    this.queue.push(step, isIdle ? undefined : this.backend.step(step));
    step.dispatches = isIdle ? 0 : this.backend.dispatches;
    step.number = this.steps;
    step.due = due;
  }

  private receiveReports(): void {
    for (let step = this.queue.takeReported(this.frames); step; step = this.queue.takeReported(this.frames)) {
      if (step.islands.length > 0) this.rigid.lateness = this.steps - step.number;
      step.receive();
      this.mainThreadMs += step.reportMs;
      const tally = this.keeper.summarise(step);
      tally.gpuBytes = this.backend.gpuBytes + this.skinning.gpuBytes;
      tally.kernelMs = this.backend.kernelMs;
      this.collisions.gather(step);
      if (step.share === 1) this.collisions.raise();
      for (const { result, softs } of step.islands)
        if (step.isReported && result.failed) for (const { soft } of softs) soft.host.owner.raiseFailure();
    }
  }
}

function showStep({ view }: BodyHost): void {
  view?.followNode();
  view?.show(false);
}

function tearIfOverloaded({ simulated, owner }: BodyHost): void {
  if (simulated?.blend.isBreakable) owner.cutter.tearIfOverloaded();
}

/** The game may have moved the body, or what it is attached to, since the step. */
function showLatest({ view, simulated }: BodyHost): void {
  view?.followNode();
  if (simulated?.pins.groups.length || view?.isStale) view?.show(true);
}

/** Of an acceleration in m/s². */
function isFelt(acceleration: number): boolean {
  return Math.abs(acceleration) > 0.1;
}
