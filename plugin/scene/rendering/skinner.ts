import type { SkinnedPart } from "./skinned-part";

/** What a backend does for the parts of one scene: it gets their vertices into vertex buffers. */
export interface Skinner {
  readonly gpuBytes: number;
  readonly isReady: boolean;
  /** Throws, and keeps nothing of the part, if there is no room for it. */
  add(part: SkinnedPart): void;
  remove(part: SkinnedPart): void;
  /** Returns the number of dispatches. */
  update(isForDrawing: boolean): number;
  whenReadyAsync(): Promise<void>;
  rebuild(): void;
  /** Every part has been removed by then. */
  dispose(): void;
}
