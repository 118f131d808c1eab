import type { IAssetContainer } from "@babylonjs/core/IAssetContainer";
import type { Scene } from "@babylonjs/core/scene";
import type { ISceneSerializableComponent } from "@babylonjs/core/sceneComponent";
import type { SceneFile } from "./serialization/format";
import { loadFromContainer } from "./serialization/load";
import { saveSoftBodies } from "./serialization/save";
import type { SoftWorld } from "./world/soft-world";

/** Ties a world's life to its scene's: drawing, rebuilding after device loss, saving and disposal. */
export class SoftBodySceneComponent implements ISceneSerializableComponent {
  public readonly name = "SoftBodies";
  public readonly scene: Scene;
  private observers: { remove(): void }[] = [];

  public constructor(private readonly world: SoftWorld) {
    this.scene = world.scene;
    // The last moment before meshes are culled, so that whatever the game has moved in this frame is seen.
    const draw = this.scene.onBeforeRenderTargetsRenderObservable.add(() => world.draw());
    const restore = this.scene.getEngine().onContextRestoredObservable.add(() => world.rebuild());
    this.observers = [draw, restore];
  }

  public register(): void {}

  /** Babylon calls this before the new device can be used, so the world waits for `onContextRestoredObservable`. */
  public rebuild(): void {}

  public addFromContainer(container: IAssetContainer): void {
    loadFromContainer(this.world, container);
  }

  public removeFromContainer(container: IAssetContainer): void {
    const nodes = new Set([...container.meshes, ...container.transformNodes]);
    for (const { owner, node } of this.world.hosts) if (nodes.has(node)) owner.dispose();
  }

  public serialize(file: SceneFile): void {
    saveSoftBodies(this.world, file);
  }

  public dispose(): void {
    for (const observer of this.observers.splice(0)) observer.remove();
    this.world.dispose();
  }
}
