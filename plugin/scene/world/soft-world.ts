import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import { Logger } from "@babylonjs/core/Misc/logger";
import type { Scene } from "@babylonjs/core/scene";
import type { RigidProxy } from "../../havok/rigid-proxy";
import type { RigidWorld } from "../../havok/rigid-world";
import type { Backend } from "../../solver/backend";
import { CpuBackend } from "../../solver/cpu/cpu-backend";
import { LazyGpuBackend } from "../../solver/gpu/lazy-backend";
import { timingOf, type Timing } from "../../solver/integrator";
import { EFFORT } from "../../solver/settings";
import type { BodyHost } from "../bodies/body-host";
import type { Connection } from "../joints/connection";
import type { SoftJoint } from "../joints/soft-joint";
import type { PluginSettings } from "../plugin-options";
import { createSkinning, type Skinning } from "../rendering/skinning";
import { CollisionEvents } from "./collision-events";
import { Neighbourhood } from "./neighbourhood";
import { isAsleep } from "./sleep";
import { NO_STATS, summarise, type SoftBodyStats } from "./stats";
import { StepBuilder, type MirrorKeys } from "./step-builder";

interface Flight {
  readonly builder: StepBuilder;
  readonly dispatches: number;
  /** The step before which its report is not to be used. */
  readonly due: number;
  landing: Promise<void> | undefined;
}

/** With this many steps and this many simulated seconds unreported, physics waits for the device. */
const MOST_FLIGHTS = 5;
const MOST_SECONDS_IN_FLIGHT = 0.15;
/** One body's nodes are copied to the host every so many steps, to carry on from if the device is lost. */
const COPY_INTERVAL = 30;

/** The soft bodies of one scene, stepped beside Havok. */
export class SoftWorld {
  public readonly hosts = new Set<BodyHost>();
  public readonly connections = new Set<Connection>();
  public readonly joints = new Set<SoftJoint>();
  /** Each runs before every step, until it is deleted. */
  public readonly beforeStep = new Set<() => void>();
  public readonly skinning: Skinning;
  public backend: Backend;
  public stats: SoftBodyStats = NO_STATS;
  /** How many steps to hold each report back, as a slow device would. */
  public reportDelay: () => number = () => 0;
  private readonly events = new CollisionEvents();
  private readonly flights: Flight[] = [];
  private readonly tasks = new Set<Promise<void>>();
  private readonly awaited = new WeakSet<Promise<void>>();
  private readonly deferred: (() => void)[] = [];
  private readonly held = new Set<RigidProxy>();
  /** The copies that the next step's fields are to be worked out from. */
  private fieldCopies: Promise<unknown>[] = [];
  private errors: unknown[] = [];
  private lastMessage = "";
  private mirrorKeys: MirrorKeys = new Map();
  private steps = 0;
  private timing: Timing | undefined;
  private mainThreadMs = 0;
  private isDisposed = false;

  public constructor(
    public readonly scene: Scene,
    public readonly rigid: RigidWorld,
    private readonly settings: PluginSettings,
    private readonly backendName: "gpu" | "cpu",
  ) {
    this.backend = this.createBackend();
    this.skinning = createSkinning(scene, backendName);
  }

  public get isCongested(): boolean {
    const waiting = this.flights.filter(({ landing }) => landing);
    return (
      waiting.length >= MOST_FLIGHTS &&
      waiting.reduce((sum, { builder }) => sum + builder.timing.h, 0) >= MOST_SECONDS_IN_FLIGHT
    );
  }

  public add(host: BodyHost): void {
    this.hosts.add(host);
    this.track(
      host.ready.catch((error: unknown) => {
        host.owner.dispose();
        throw error;
      }),
    );
  }

  public remove(host: BodyHost): void {
    this.hosts.delete(host);
    for (const connection of this.connections) if (connection.isBroken) connection.dispose();
  }

  /** Work that `whenReadyAsync` waits for. If it fails, that rejects, and the console says why. */
  public track(work: Promise<void>): void {
    const task = work.catch((error: unknown) => this.fail(error)).finally(() => this.tasks.delete(task));
    this.tasks.add(task);
  }

  /** Runs something on a caller's behalf after the call has returned, when throwing would hit the wrong one. */
  public attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.fail(error);
    }
  }

  /** Runs a callback when the step is over, so that it may change anything. */
  public defer(callback: () => void): void {
    this.deferred.push(callback);
  }

  public async whenReadyAsync(): Promise<void> {
    for (this.refreshMaterials(); this.tasks.size > 0; this.refreshMaterials()) {
      await Promise.all(this.tasks);
      if (this.errors.length > 0) break;
    }
    if (this.hosts.size > 0) await this.skinning.whenReadyAsync();
    const { errors } = this;
    this.errors = [];
    if (errors.length > 0) throw errors[0];
  }

  /** Resolves when the device has reported every step so far. */
  public async whenLandedAsync(): Promise<void> {
    await Promise.all([...this.flights.map(({ landing }) => landing), ...this.fieldCopies]);
  }

  /** Steps Havok, and sends the soft bodies after it. `endStep` must follow. */
  public beginStep(h: number, stepHavok: () => void): void {
    for (const action of this.beforeStep) this.attempt(action);
    const forget = (proxy: RigidProxy): void => this.backend.release(proxy);
    let started = performance.now();
    this.rigid.beforeHavok(forget);
    this.mainThreadMs = performance.now() - started;
    stepHavok();
    if (this.isDisposed) return;
    started = performance.now();
    this.rigid.afterHavok(h, forget);
    this.receiveReports();
    this.steps++;
    const builder = this.buildStep(h);
    const landing =
      builder.islands.length > 0
        ? this.backend.step({ timing: builder.timing, effort: EFFORT[this.settings.quality], islands: builder.islands })
        : undefined;
    const flight: Flight = {
      builder,
      dispatches: builder.islands.length > 0 ? this.backend.dispatches : 0,
      due: this.steps + this.reportDelay(),
      landing: landing?.finally(() => (flight.landing = undefined)),
    };
    this.flights.push(flight);
    this.refreshCopies();
    this.mainThreadMs += performance.now() - started;
  }

  public endStep(): void {
    if (this.isDisposed) return;
    const started = performance.now();
    this.receiveReports();
    this.rigid.settle(this.held, (proxy) => this.backend.release(proxy));
    for (const { view } of this.hosts) {
      view?.followNode();
      view?.show(false);
    }
    this.stats = { ...this.stats, mainThreadMs: this.mainThreadMs + performance.now() - started };
    for (const callback of this.deferred.splice(0)) callback();
  }

  /** Deforms the meshes. */
  public draw(): void {
    for (const { view, simulated } of this.hosts) {
      view?.followNode();
      if (simulated?.pins.groups.length || view?.isStale) view?.show(true);
    }
    this.skinning.update();
  }

  /** After the device was lost, the bodies carry on from the host's copy of them. */
  public rebuild(): void {
    if (this.backendName === "cpu" || this.isDisposed) return;
    this.skinning.rebuild();
    for (const flight of this.flights) flight.landing = undefined;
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
    this.flights.length = 0;
    this.skinning.dispose();
    this.backend.dispose();
  }

  private createBackend(): Backend {
    return this.backendName === "gpu" ? new LazyGpuBackend(this.scene.getEngine() as WebGPUEngine) : new CpuBackend();
  }

  private fail(error: unknown): void {
    const message = `babylon-tlfea: ${error instanceof Error ? error.message : String(error)}`;
    // A function that the user gave may fail at every step.
    if (message !== this.lastMessage) Logger.Error((this.lastMessage = message));
    if (this.errors.length === 0) this.errors.push(error);
  }

  private refreshMaterials(): void {
    for (const { simulated } of this.hosts) {
      const compiling = simulated?.refreshMaterial();
      if (compiling && !this.awaited.has(compiling)) this.track(compiling);
      if (compiling) this.awaited.add(compiling);
    }
  }

  private buildStep(h: number): StepBuilder {
    this.refreshMaterials();
    const gravity = Float64Array.from(this.rigid.plugin.getGravity().asArray());
    for (const connection of this.connections) if (connection.isBroken) connection.dispose();
    for (const { view, simulated } of this.hosts) {
      view?.followNode();
      simulated?.poll(gravity);
      if (simulated?.isRunning && simulated.loads.poll(h, (action) => this.attempt(action))) simulated.stillFor = 0;
    }
    const timing = (this.timing = timingOf(this.settings.integrator, h, this.timing));
    const builder = new StepBuilder(timing, this.rigid, gravity, this.settings.contactStiffness, this.mirrorKeys);
    const neighbourhood = new Neighbourhood(this.rigid, this.hosts, this.connections, h);
    this.held.clear();
    for (const proxy of neighbourhood.waiting) this.held.add(proxy);
    for (const group of neighbourhood.groups()) {
      const sleeps = isAsleep(group) && this.settings.sleeping;
      for (const { host } of group.residents) host.isAsleep = sleeps;
      if (!sleeps) builder.add(group);
      // Havok knows nothing of what holds these up.
      else
        for (const proxy of group.proxies)
          if (proxy.acceleration.some((value) => Math.abs(value) > 0.1)) this.held.add(proxy);
    }
    for (const keys of this.mirrorKeys.values()) for (const key of keys.values()) this.backend.release(key);
    this.mirrorKeys = builder.keys;
    return builder;
  }

  private receiveReports(): void {
    while (this.flights.length > 0 && !this.flights[0].landing && this.flights[0].due <= this.steps) {
      const { builder, dispatches } = this.flights.shift() as Flight;
      for (const receive of builder.receivers) receive();
      const gpuBytes = this.backend.gpuBytes + this.skinning.gpuBytes;
      this.stats = summarise(builder.islands, {
        dispatches,
        gpuBytes,
        mainThreadMs: this.stats.mainThreadMs,
        kernelMs: this.backend.kernelMs,
      });
      for (const event of this.events.collect(builder.hosts.flat(), builder.encounters, builder.timing.h)) {
        this.defer(() => event.collider.onCollisionObservable.notifyObservers(event));
      }
      builder.islands.forEach(({ result }, index) => {
        for (const { owner } of result?.failed ? builder.hosts[index] : [])
          this.defer(() => owner.onFailureObservable.notifyObservers(owner));
      });
    }
  }

  private refreshCopies(): void {
    if (this.backendName === "cpu") return;
    const turn = this.steps % COPY_INTERVAL === 0 ? (this.steps / COPY_INTERVAL) % this.hosts.size : -1;
    this.fieldCopies = [];
    [...this.hosts].forEach(({ view, simulated }, index) => {
      if (!view || !(view.isWatched || index === turn || simulated?.loads.readsNodes)) return;
      view.isWatched = false;
      // A copy that is lost with the device is only a copy.
      const copy = Promise.resolve(simulated?.read()).catch(() => {});
      if (simulated?.loads.readsNodes) this.fieldCopies.push(copy);
    });
  }
}
