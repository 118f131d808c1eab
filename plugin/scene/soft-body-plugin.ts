import { EngineStore } from "@babylonjs/core/Engines/engineStore";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import type { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import "@babylonjs/core/Physics/joinedPhysicsEngineComponent";
import { PhysicsMotionType, PhysicsPrestepType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { PhysicsConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint";
import type { PhysicsEngine } from "@babylonjs/core/Physics/v2/physicsEngine";
import "@babylonjs/core/Physics/v2/physicsEngineComponent";
import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import type { Scene } from "@babylonjs/core/scene";
import { checkNumber, checkPositive, SoftBodyError } from "../errors";
import { hookControllers } from "../havok/characters/controller-hooks";
import { addSceneComponent, collectsManyHits } from "../havok/internals";
import { RigidWorld } from "../havok/rigid-world";
import type { BackendName } from "../solver/backend";
import type { Quality } from "../solver/settings";
import { bodiesIn, type SoftBody } from "./bodies/soft-body";
import { constraintsIn, type SoftConstraint } from "./joints/soft-constraint";
import { jointsIn, type SoftJoint } from "./joints/soft-joint";
import { loadsOn, type SoftLoad } from "./loads/soft-load";
import {
  checkQuality,
  checkSwitch,
  settingsOf,
  type PluginSettings,
  type SoftBodyPluginOptions,
} from "./plugin-options";
import { addCastHit, addPointHit, addProximityHit, addRayHits, forHavok } from "./queries/babylon-queries";
import { StandIn, standInFor } from "./queries/stand-in";
import type { SurfaceQueries } from "./queries/surface-queries";
import { SoftBodySceneComponent } from "./scene-component";
import { registerSceneParser } from "./serialization/load";
import { teleportCharacter, type SoftCharacter, type SoftTeleportOptions } from "./teleport-character";
import { findCharacter } from "./world/character-touches";
import { pluginOf } from "./world/find-world";
import { SoftWorld } from "./world/soft-world";
import { NO_STATS, type SoftBodyStats } from "./world/stats";

// On import, so that a scene that is loaded before any plugin is made gets an error, and does not lose its bodies.
// A bundler still drops this module from a game that never names the plugin.
registerSceneParser();

/** Seconds. Babylon takes no longer step either. */
const LONGEST_STEP = 0.1;
/** Seconds. A call for more would seem to hang. */
const LONGEST_CALL = 600;

/** `HavokPlugin` with soft bodies. Rigid bodies behave as before, until they meet a soft one. */
export class SoftBodyPlugin extends HavokPlugin {
  /** @internal */
  public softWorld: SoftWorld | undefined;
  private component: SoftBodySceneComponent | undefined;
  private readonly settings: PluginSettings;
  private readonly rigid: RigidWorld;
  private manualSteps: Promise<unknown> = Promise.resolve();
  private isSteppingManually = false;

  public constructor(
    private readonly useDeltaForWorldStep: boolean = true,
    havok?: unknown,
    options: SoftBodyPluginOptions = {},
  ) {
    const settings = settingsOf(options);
    super(useDeltaForWorldStep, havok, options);
    this.settings = settings;
    this.rigid = new RigidWorld(this);
    hookControllers(findCharacter);
  }

  /** The backend in use. The engine decides it, so physics must have been enabled. */
  public get backend(): "gpu" | "cpu" | "worker" {
    return this.softWorld?.backend.name ?? this.backendFor(this.findScene());
  }

  public get quality(): Quality {
    return this.settings.quality;
  }
  public set quality(quality: Quality) {
    this.settings.quality = checkQuality(quality);
  }

  /**
   * Whether the physics engine's ray casts, shape casts and proximity queries find soft bodies, at their drawn surface,
   * and `PhysicsHelper` moves them. A result's `body` is then a stand-in, which `SoftBody.Of` takes. Off by default.
   */
  public get queriesHitSoftBodies(): boolean {
    return this.settings.queriesHitSoftBodies;
  }
  public set queriesHitSoftBodies(hit: boolean) {
    this.settings.queriesHitSoftBodies = checkSwitch("queriesHitSoftBodies", hit);
    this.softWorld?.listStandIns();
  }

  public get stats(): SoftBodyStats {
    return this.softWorld?.stats ?? NO_STATS;
  }

  public get softBodies(): SoftBody[] {
    return this.softWorld ? bodiesIn(this.softWorld) : [];
  }

  public get softJoints(): SoftJoint[] {
    return this.softWorld ? jointsIn(this.softWorld) : [];
  }

  /** The `PhysicsBody` that takes a soft body's place in Babylon's query results and events, and as `ignoreBody`. */
  public getStandIn(body: SoftBody): PhysicsBody {
    if (this.softWorld?.hosts.has(body?.host)) return standInFor(body.host);
    throw new SoftBodyError(`getStandIn takes a living soft body of this plugin, but was given ${String(body)}.`);
  }

  public get softConstraints(): SoftConstraint[] {
    return this.softWorld ? constraintsIn(this.softWorld) : [];
  }

  /** Body by body, in the order of their making. */
  public get softLoads(): SoftLoad<Vector3 | number>[] {
    return this.softBodies.flatMap(loadsOn);
  }

  /** Resolves when every body, joint and large collider made so far is ready. Rejects if a body or joint cannot be. */
  public async whenReadyAsync(): Promise<void> {
    if (this.rigid.catalog.isBuilding) await this.rigid.catalog.whenBuiltAsync();
    await this.softWorld?.whenReadyAsync();
  }

  /**
   * One step of `dt` seconds for rigid and soft bodies, with no latency and no rendering. Calls run in order. More than
   * 0.1 s is cut into equal steps.
   */
  public stepAsync(dt: number): Promise<void> {
    const step = this.manualSteps.then(async () => {
      checkPositive("dt", dt, "seconds");
      checkNumber("dt", dt, `at most ${LONGEST_CALL}, since it is in seconds`, () => dt <= LONGEST_CALL);
      const count = Math.ceil(dt / LONGEST_STEP);
      for (let index = 0; index < count; index++) await this.stepManually(dt / count);
    });
    this.manualSteps = step.catch(() => {});
    return step;
  }

  /**
   * Moves a character at once, with its children and all that is attached or joined to it, soft or rigid. `position` and
   * `rotation` are those of the character's own node, in world space.
   */
  public teleport(
    character: SoftCharacter,
    position: Vector3,
    rotation?: Quaternion,
    options: SoftTeleportOptions = {},
  ): void {
    const surroundings = { softs: this.softBodies, connections: this.softWorld?.connections ?? [], rigid: this.rigid };
    teleportCharacter(surroundings, character, position, rotation, options);
  }

  public override executeStep(delta: number, physicsBodies: PhysicsBody[]): void {
    const world = this.softWorld;
    if (!world) return super.executeStep(delta, physicsBodies);
    // Havok waits too, so that rigid and soft bodies keep one clock.
    if (world.isCongested || this.isSteppingManually) return world.skipStep();
    this.rigid.forces.takeStep();
    const h = this.useDeltaForWorldStep ? delta : this.getTimeStep();
    // A step of no length is how Babylon pauses physics.
    if (!(h > 0)) return super.executeStep(delta, physicsBodies);
    world.beforeHavok();
    super.executeStep(delta, physicsBodies);
    world.afterHavok(h);
    world.endStep();
  }

  public override applyForce(...parameters: Parameters<HavokPlugin["applyForce"]>): void {
    if (this.rigid.forces.admits(parameters[0])) super.applyForce(...parameters);
  }

  public override applyTorque(...parameters: Parameters<HavokPlugin["applyTorque"]>): void {
    if (this.rigid.forces.admits(parameters[0])) super.applyTorque(...parameters);
  }

  public override raycast(...[from, to, result, query]: Parameters<HavokPlugin["raycast"]>): void {
    // Havok fills an empty array with as many hits as its collector takes.
    const results = Array.isArray(result) ? result : [result];
    const capacity = results.length || (collectsManyHits(this) ? Infinity : 1);
    super.raycast(from, to, result, forHavok(query));
    if (this.softQueries) addRayHits(this.softQueries, [from, to], query, results, capacity);
  }

  public override pointProximity(...[query, result]: Parameters<HavokPlugin["pointProximity"]>): void {
    super.pointProximity(forHavok(query), result);
    if (this.softQueries) addPointHit(this.softQueries, query, result);
  }

  public override shapeProximity(...[query, onShape, onBody]: Parameters<HavokPlugin["shapeProximity"]>): void {
    super.shapeProximity(forHavok(query), onShape, onBody);
    if (this.softQueries) addProximityHit(this.softQueries, query, onShape, onBody);
  }

  public override shapeCast(...[query, onShape, onBody]: Parameters<HavokPlugin["shapeCast"]>): void {
    super.shapeCast(forHavok(query), onShape, onBody);
    if (this.softQueries) addCastHit(this.softQueries, query, onShape, onBody);
  }

  public override setPhysicsBodyTransformation(body: PhysicsBody, node: TransformNode): void {
    super.setPhysicsBodyTransformation(body, node);
    if (!this.softWorld || body.getPrestepType() !== PhysicsPrestepType.TELEPORT) return;
    // Any other body is animated by being teleported.
    if (this.getMotionType(body) === PhysicsMotionType.DYNAMIC) this.rigid.noteTeleport(body);
  }

  public override initShape(...parameters: Parameters<HavokPlugin["initShape"]>): void {
    super.initShape(...parameters);
    this.rigid.catalog.initShape(...parameters);
  }

  public override setShape(...parameters: Parameters<HavokPlugin["setShape"]>): void {
    super.setShape(...parameters);
    const [, shape] = parameters;
    if (shape) this.rigid.catalog.setShape(shape);
    this.rigid.noteNewBody();
  }

  public override addChild(...parameters: Parameters<HavokPlugin["addChild"]>): void {
    super.addChild(...parameters);
    this.rigid.catalog.addChild(...parameters);
  }

  public override removeChild(...parameters: Parameters<HavokPlugin["removeChild"]>): void {
    super.removeChild(...parameters);
    this.rigid.catalog.removeChild(...parameters);
  }

  public override setMaterial(...parameters: Parameters<HavokPlugin["setMaterial"]>): void {
    super.setMaterial(...parameters);
    this.rigid.catalog.revision++;
  }

  public override setShapeFilterMembershipMask(
    ...parameters: Parameters<HavokPlugin["setShapeFilterMembershipMask"]>
  ): void {
    super.setShapeFilterMembershipMask(...parameters);
    this.rigid.catalog.revision++;
  }

  public override setShapeFilterCollideMask(...parameters: Parameters<HavokPlugin["setShapeFilterCollideMask"]>): void {
    super.setShapeFilterCollideMask(...parameters);
    this.rigid.catalog.revision++;
  }

  public override setMotionType(...parameters: Parameters<HavokPlugin["setMotionType"]>): void {
    super.setMotionType(...parameters);
    this.rigid.catalog.revision++;
  }

  public override initConstraint(
    constraint: PhysicsConstraint,
    body: PhysicsBody,
    childBody: PhysicsBody,
    instanceIndex?: number,
    childInstanceIndex?: number,
  ): void {
    if (childBody instanceof StandIn) throw childBody.refusal("PhysicsConstraint");
    super.initConstraint(constraint, body, childBody, instanceIndex, childInstanceIndex);
    if (this.getBodiesUsingConstraint(constraint).length === 0) return;
    this.rigid.addJoint({
      constraint,
      ends: [
        { body, index: instanceIndex ?? 0 },
        { body: childBody, index: childInstanceIndex ?? 0 },
      ],
    });
  }

  public override disposeConstraint(constraint: PhysicsConstraint): void {
    this.rigid.removeJoints(constraint);
    super.disposeConstraint(constraint);
  }

  public override dispose(): void {
    this.component?.dispose();
    this.softWorld = this.component = undefined;
    this.rigid.dispose();
    super.dispose();
  }

  /** @internal */
  public worldIn(scene: Scene): SoftWorld {
    if (!this.softWorld) {
      this.softWorld = new SoftWorld(scene, this.rigid, this.settings, this.backendFor(scene));
      this.component = new SoftBodySceneComponent(this.softWorld);
      addSceneComponent(scene, this.component);
    }
    if (this.softWorld.scene !== scene)
      throw new SoftBodyError("This SoftBodyPlugin already serves another scene. Make one for each scene.");
    return this.softWorld;
  }

  private get softQueries(): SurfaceQueries | undefined {
    return this.settings.queriesHitSoftBodies ? this.softWorld?.queries : undefined;
  }

  private async stepManually(dt: number): Promise<void> {
    if (this.softWorld && (this.softWorld.isPreparing || this.rigid.catalog.isBuilding)) await this.whenReadyAsync();
    const world = this.softWorld;
    if (!world) return this.stepHavok(dt, this.findScene());
    this.isSteppingManually = true;
    this.rigid.forces.takeStep();
    try {
      world.beforeHavok();
      this.stepHavok(dt, world.scene);
      world.afterHavok(dt);
      await world.whenLandedAsync();
    } finally {
      this.isSteppingManually = false;
    }
    world.endStep();
    // So that a ray cast sees this step.
    world.draw(false);
  }

  private stepHavok(dt: number, scene: Scene): void {
    const fixed = this.getTimeStep();
    if (!this.useDeltaForWorldStep) this.setTimeStep(dt);
    super.executeStep(dt, (scene.getPhysicsEngine() as PhysicsEngine).getBodies());
    this.setTimeStep(fixed);
  }

  private findScene(): Scene {
    const scene = EngineStore.Instances.flatMap((engine) => engine.scenes).find(
      (candidate) => pluginOf(candidate) === this,
    );
    if (scene) return scene;
    throw new SoftBodyError(
      "This SoftBodyPlugin belongs to no scene. Call scene.enablePhysics(gravity, plugin) first.",
    );
  }

  private backendFor(scene: Scene): BackendName {
    const canCompute = scene.getEngine().getCaps().supportComputeShaders;
    if (this.settings.backend === "gpu" && !canCompute) {
      throw new SoftBodyError(
        'backend is "gpu", but this engine has no compute shaders. Use a WebGPUEngine, or backend "auto" or "cpu".',
      );
    }
    if (this.settings.backend !== "auto") return this.settings.backend;
    return canCompute ? "gpu" : "cpu";
  }
}
