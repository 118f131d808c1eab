import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";

/**
 * Babylon turns a force into one step's impulse at once. While physics waits for the device, a force that the game
 * applies in every frame would so add up. The first frame's forces on a body stand for the step that is waiting.
 */
export class ForceGate {
  private readonly pushedIn = new WeakMap<PhysicsBody, number>();
  /** Counts the steps that were due, and names the first since Havok last took one. */
  private frame = 0;
  private waitingSince = 0;

  public admits(body: PhysicsBody): boolean {
    const last = this.pushedIn.get(body) ?? -1;
    if (last >= this.waitingSince && last < this.frame) return false;
    this.pushedIn.set(body, this.frame);
    return true;
  }

  public skipStep(): void {
    this.frame++;
  }

  public takeStep(): void {
    this.waitingSince = ++this.frame;
  }
}
