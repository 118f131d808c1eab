import type { Scene } from "@babylonjs/core/scene";
import { SoftBodyError } from "../errors";
import { worldOf } from "../scene/world/find-world";
import { Memory, TunedWorld } from "./tuned-world";

/**
 * Remembers what the user sets in the Inspector's soft-body panes, for a game that builds its scene anew.
 * Bodies, materials and joints are known by their names, and namesakes by the order of their making.
 */
export class SoftTuning {
  private readonly memory = new Memory();

  /**
   * Makes the edits so far in this scene, also to bodies that come later, and notes those that are made there from now
   * on. An Inspector that is opened on the scene takes up the last one's selection and debug views.
   */
  public applyTo(scene: Scene): void {
    checkScene("SoftTuning.applyTo", scene);
    TunedWorld.Follow(worldOf(scene), this.memory);
  }
}

/** @internal */
export function checkScene(caller: string, scene: Scene): void {
  if (scene?.getClassName?.() !== "Scene" || scene.isDisposed) {
    throw new SoftBodyError(`${caller} was given no living scene. Pass the Scene that has the bodies.`);
  }
}
