import type { Stage, View } from "./stage";

/** What each file in demo/scenes exports by default. */
export interface GalleryScene {
  readonly title: string;
  /** What to try. */
  readonly hint: string;
  readonly view: View;
  /**
   * "arrows" shows the buttons that `stage.controls` reads, and "files" the one that opens files. With "aim" the scene
   * has the pointer and the arrow keys to itself: nothing is dragged, and the camera stays.
   */
  readonly inputs?: readonly ("arrows" | "files" | "aim")[];
  build(stage: Stage): void | Promise<void>;
}
