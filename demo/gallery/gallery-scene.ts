import type { Stage, View } from "./stage";

/** What each file in demo/scenes exports by default. */
export interface GalleryScene {
  readonly title: string;
  /** What to try. */
  readonly hint: string;
  readonly view: View;
  /** Shows the buttons that `stage.controls` reads, or the one that opens files. */
  readonly input?: "arrows" | "files";
  build(stage: Stage): void | Promise<void>;
}
