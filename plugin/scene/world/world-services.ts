import type { Scene } from "@babylonjs/core/scene";
import type { RigidWorld } from "../../havok/rigid-world";
import type { Backend } from "../../solver/backend";
import type { Skinning } from "../rendering/skinning";

/** What bodies and joints may ask of the world that holds them. */
export interface WorldServices {
  readonly scene: Scene;
  readonly rigid: RigidWorld;
  readonly backend: Backend;
  readonly skinning: Skinning;
  /** Work that `whenReadyAsync` waits for. If it fails, that rejects, and the console says why. */
  track(work: Promise<void>): void;
  /** Runs something on a caller's behalf after the call has returned, when throwing would hit the wrong one. */
  attempt(action: () => void): void;
  /** Runs a callback when the step is over, so that it may change anything. */
  defer(callback: () => void): void;
}
