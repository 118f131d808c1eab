/** Tells whether a body has moved by reading Havok's memory. A call through its bindings costs fifty times as much. */
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import type { Box } from "../math/vec3";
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
  /** At the last look, and at the one before. */
  private seen = new Float32Array(POSE_FLOATS);
  private earlier = new Float32Array(POSE_FLOATS);
  private region: WorldRegion | undefined;
  private earlierRegion: WorldRegion | undefined;
  private offset = 0;

  public constructor(private readonly instance: BodyInstance) {}

  /** Since the last call. The first says yes, and so does any for a body that is gone. */
  public hasMoved(tables: PoseTables): boolean {
    const data = dataOf(this.instance);
    if (!data?.hpBodyId) return true;
    let hasMoved = data.worldRegion !== this.region;
    if (hasMoved) this.offset = havokOf(tables.plugin).HP_Body_GetWorldTransformOffset(data.hpBodyId)[1];
    this.earlierRegion = this.region;
    this.region = data.worldRegion;
    const first = (tables.startOf(this.region) + this.offset) / Float32Array.BYTES_PER_ELEMENT;
    const heap = heapOf(tables.plugin);
    const { seen: earlier, earlier: seen } = this;
    for (let index = 0; index < POSE_FLOATS; index++) {
      seen[index] = heap[first + index];
      hasMoved ||= seen[index] !== earlier[index];
    }
    this.seen = seen;
    this.earlier = earlier;
    return hasMoved;
  }

  /** The box, in world space, around a ball at each of the last two positions. */
  public boundToRef({ min, max }: Box, radius: number): void {
    for (let axis = 0; axis < 3; axis++) {
      const now = coordinateOf(this.seen, this.region, axis);
      const before = coordinateOf(this.earlier, this.earlierRegion, axis);
      min[axis] = Math.min(now, before) - radius;
      max[axis] = Math.max(now, before) + radius;
    }
  }

  /** As it was last seen, in world space. */
  public poseToRef(out: Pose): void {
    decode(this.seen, this.region, out);
  }

  public earlierPoseToRef(out: Pose): void {
    decode(this.earlier, this.earlierRegion, out);
  }
}

function coordinateOf(floats: Float32Array, region: WorldRegion | undefined, axis: number): number {
  const origin = region?.floatingOrigin;
  return floats[POSITION + axis] + (!origin ? 0 : axis === 0 ? origin.x : axis === 1 ? origin.y : origin.z);
}

function decode(floats: Float32Array, region: WorldRegion | undefined, { position, rotation }: Pose): void {
  for (let axis = 0; axis < 3; axis++) {
    position[axis] = coordinateOf(floats, region, axis);
    for (let row = 0; row < 3; row++) rotation[3 * row + axis] = floats[AXIS_FLOATS * axis + row];
  }
}
