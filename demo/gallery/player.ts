import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { Observable } from "@babylonjs/core/Misc/observable";
import { Scene } from "@babylonjs/core/scene";
import { SoftBodyPlugin } from "babylon-tlfea";
import type { Backend } from "./backends";
import type { Controls } from "./controls";
import { enableDragging } from "./dragging";
import type { GalleryScene } from "./gallery-scene";
import { Stage } from "./stage";

const STEP = 1 / 60;
/** Seconds. A slower machine plays in slow motion, since longer steps would cost it still more. */
const LONGEST_STEP = 1 / 30;
const SHORTEST_STEP = 1 / 500;
const SLOW_MOTION = 0.2;

/** Runs one scene at a time. */
export class Player {
  /** A scene has been built, and has not yet taken a step. */
  public readonly onBuilt: Observable<Stage> = new Observable();
  public stage: Stage | undefined;
  /** Whether the stage's bodies are meshed and compiled. Until then nothing moves. */
  public isReady: boolean = false;
  public isSlow: boolean = false;
  private isHeld = false;

  public constructor(
    public readonly engine: AbstractEngine,
    private readonly havok: unknown,
    private readonly controls: Controls,
  ) {}

  public get isPaused(): boolean {
    // The Inspector pauses the scene itself.
    return this.stage && this.isReady ? !this.stage.scene.physicsEnabled : this.isHeld;
  }
  public set isPaused(isPaused: boolean) {
    this.isHeld = isPaused;
    if (this.stage && this.isReady) this.stage.scene.physicsEnabled = !isPaused;
  }

  /** Replaces the scene, and drops files on it. If another replaces it meanwhile, this resolves with no more effect. */
  public async openAsync(definition: GalleryScene, backend: Backend, drops: readonly File[][]): Promise<void> {
    this.isHeld = this.isPaused;
    this.isReady = false;
    this.stage?.scene.dispose();

    const scene = new Scene(this.engine);
    const plugin = new SoftBodyPlugin(false, this.havok, { backend });
    scene.enablePhysics(new Vector3(0, -9.81, 0), plugin);
    scene.physicsEnabled = false;
    const stage = (this.stage = new Stage(scene, plugin, this.controls, definition.view));
    scene.onBeforePhysicsObservable.add(() => {
      const frame = Math.min(Math.max(this.engine.getDeltaTime() / 1000, SHORTEST_STEP), LONGEST_STEP);
      plugin.setTimeStep(frame * (this.isSlow ? SLOW_MOTION : 1));
      stage.tick(plugin.getTimeStep());
    });
    const { inputs = [] } = definition;
    this.controls.takesKeys = inputs.includes("arrows") || inputs.includes("aim");
    if (!inputs.includes("aim")) {
      stage.camera.attachControl();
      enableDragging(stage);
    }

    try {
      await definition.build(stage);
      if (scene.isDisposed) return;
      this.onBuilt.notifyObservers(stage);
      for (const files of drops) stage.receive(files);
      await plugin.whenReadyAsync();
    } catch (error) {
      if (!scene.isDisposed) throw error;
    }
    if (scene.isDisposed) return;
    this.isReady = true;
    this.isPaused = this.isHeld;
  }

  public render(): void {
    this.stage?.scene.render();
  }

  /** Simulates without drawing, in equal steps, however long the machine takes. */
  public async advanceAsync(seconds: number): Promise<void> {
    const { stage } = this;
    for (let step = 0; stage && step < Math.round(seconds / STEP); step++) {
      stage.tick(STEP);
      await stage.plugin.stepAsync(STEP);
    }
  }
}
