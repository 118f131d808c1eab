import type { PhysicsEngine } from "@babylonjs/core/Physics/v2/physicsEngine";
import type { Scene } from "@babylonjs/core/scene";
import type { BodyHost } from "../bodies/body-host";
import { standInFor } from "./stand-in";

/** Keeps stand-ins among the engine's `getBodies()`, which is where `PhysicsHelper` looks for things to move. */
export class StandInList {
  private readonly listed = new Set<BodyHost>();

  public constructor(private readonly scene: Scene) {}

  public set(host: BodyHost, isListed: boolean): void {
    if (isListed === this.listed.has(host)) return;
    const engine = this.scene.getPhysicsEngine() as PhysicsEngine | null;
    if (isListed) {
      this.listed.add(host);
      engine?.addBody(standInFor(host));
    } else {
      this.listed.delete(host);
      engine?.removeBody(standInFor(host));
    }
  }
}
