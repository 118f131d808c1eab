/** Tells whether a body has moved by reading Havok's memory. A call through its bindings costs fifty times as much. */
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import { dataOf, havokOf, heapOf, type BodyInstance, type WorldRegion } from "./internals";
import type { Pose } from "./pose";

/** Havok keeps three axes and then the position, in four floats each. */
const POSE_FLOATS = 15;
const AXIS_FLOATS = 4;
const POSITION = 12;

/** Where each of Havok's worlds keeps its bodies. A new body may move them all, so `forget` must follow any user code. */
export class PoseTables {
  private region: WorldRegion | undefined;
  private start = 0;

  public constructor(public readonly plugin: HavokPlugin) {}

  /** In bytes. */
  public startOf(region: WorldRegion): number {
    if (region !== this.region) this.start = havokOf(this.plugin).HP_World_GetBodyBuffer(region.world)[1];
    this.region = region;
    return this.start;
  }

  public forget(): void {
    this.region = undefined;
  }
}

export class PoseWatch {
  private readonly seen = new Float32Array(POSE_FLOATS);
  private region: WorldRegion | undefined;
  private offset = 0;

  public constructor(private readonly instance: BodyInstance) {}

  /** Since the last call. The first says yes, and so does any for a body that is gone. */
  public hasMoved(tables: PoseTables): boolean {
    const data = dataOf(this.instance);
    if (!data?.hpBodyId) return true;
    let hasMoved = data.worldRegion !== this.region;
    if (hasMoved) this.offset = havokOf(tables.plugin).HP_Body_GetWorldTransformOffset(data.hpBodyId)[1];
    this.region = data.worldRegion;
    const first = (tables.startOf(this.region) + this.offset) / Float32Array.BYTES_PER_ELEMENT;
    const heap = heapOf(tables.plugin);
    for (let index = 0; index < POSE_FLOATS; index++) {
      hasMoved ||= heap[first + index] !== this.seen[index];
      this.seen[index] = heap[first + index];
    }
    return hasMoved;
  }

  /** As it was last seen, in world space. */
  public poseToRef({ position, rotation }: Pose): void {
    const origin = this.region?.floatingOrigin;
    position[0] = this.seen[POSITION] + (origin?.x ?? 0);
    position[1] = this.seen[POSITION + 1] + (origin?.y ?? 0);
    position[2] = this.seen[POSITION + 2] + (origin?.z ?? 0);
    for (let row = 0; row < 3; row++)
      for (let axis = 0; axis < 3; axis++) rotation[3 * row + axis] = this.seen[AXIS_FLOATS * axis + row];
  }
}
