import type { PlacedPart } from "../../havok/placed-part";
import * as v3 from "../../math/vec3";
import type { BodyModel } from "../../solver/body-model";
import type { MotionEstimate } from "./motion-estimate";
import type { Tape } from "./tape";

interface SoftNeighbour {
  readonly body: { readonly estimate: MotionEstimate; readonly model: BodyModel };
}

type Neighbour = PlacedPart | SoftNeighbour;

/** How a saved state knows a neighbour again: where it is, how far from there it may be found, and what it is like. */
type Landmark = readonly [x: number, y: number, z: number, reach: number, size: number, detail: number];

interface Entry {
  readonly id: number;
  /** Changes with the neighbour's surface. */
  traits: number;
  seenAt: number;
}

type SavedEntry = readonly [id: number, traits: number, landmark: Landmark];

/** A neighbour is known again within this share of its size, which allows for rounding and for a late report. */
const LANDMARK_REACH = 0.01;

/**
 * Numbers what is near one body. Its contact history is kept under those numbers, and its pairs are solved in their
 * order. They follow from the body's own past alone, so a saved state can hold them, in any scene.
 */
export class Surroundings {
  private readonly entries = new Map<Neighbour, Entry>();
  /** What a restored state had near it, until the next update looks for that. */
  private saved: SavedEntry[] = [];
  private readonly newcomers: Neighbour[] = [];
  private updates = 0;
  private seen = 0;
  private hasChanged = false;

  /** Of something that was in the last update. It is small, and no other neighbour has it. */
  public idOf(neighbour: Neighbour): number {
    return (this.entries.get(neighbour) as Entry).id;
  }

  /** Call it once a step. Says whether anything has come, gone or changed its surface. */
  public update(parts: readonly PlacedPart[], softs: readonly SoftNeighbour[]): boolean {
    this.updates++;
    this.seen = 0;
    this.hasChanged = false;
    for (let index = 0; index < parts.length; index++) this.see(parts[index]);
    for (let index = 0; index < softs.length; index++) this.see(softs[index]);
    if (this.newcomers.length > 0 || this.seen < this.entries.size || this.saved.length > 0) this.renumber();
    return this.hasChanged;
  }

  public carryOver(tape: Tape): void {
    const present = Array.from(this.entries, ([near, { id, traits }]): SavedEntry => [id, traits, landmarkOf(near)]);
    const entries = tape.value(
      "entries",
      [...present, ...this.saved].sort(([a], [b]) => a - b),
    );
    if (!tape.isPlaying) return;
    this.entries.clear();
    this.saved = [...entries];
  }

  private see(neighbour: Neighbour): void {
    const entry = this.entries.get(neighbour);
    if (!entry) return void this.newcomers.push(neighbour);
    const traits = traitsOf(neighbour);
    this.hasChanged ||= traits !== entry.traits;
    entry.traits = traits;
    entry.seenAt = this.updates;
    this.seen++;
  }

  private renumber(): void {
    const { entries, saved, updates: seenAt } = this;
    // The last step's history may still be under the number of one that has left.
    const taken = new Set([...Array.from(entries.values(), ({ id }) => id), ...saved.map(([id]) => id)]);
    for (const [neighbour, entry] of entries) if (entry.seenAt !== seenAt) this.hasChanged = entries.delete(neighbour);
    const newcomers = this.newcomers.splice(0).map((neighbour) => ({ neighbour, landmark: landmarkOf(neighbour) }));
    let free = 1;
    // The order in which they were found depends on Havok's past.
    for (const { neighbour, landmark } of newcomers.sort((a, b) => compare(a.landmark, b.landmark))) {
      const known = this.takeSaved(landmark);
      const traits = traitsOf(neighbour);
      while (!known && taken.has(free)) free++;
      entries.set(neighbour, { id: known?.[0] ?? free++, traits, seenAt });
      this.hasChanged ||= known?.[1] !== traits;
    }
    this.hasChanged ||= saved.length > 0;
    saved.length = 0;
  }

  private takeSaved(landmark: Landmark): SavedEntry | undefined {
    let [nearest, least] = [-1, Infinity];
    this.saved.forEach(([, , other], index) => {
      const gap = v3.distance(landmark, other);
      if (landmark[4] === other[4] && landmark[5] === other[5] && gap <= other[3] && gap < least)
        [nearest, least] = [index, gap];
    });
    return nearest < 0 ? undefined : this.saved.splice(nearest, 1)[0];
  }
}

function traitsOf(neighbour: Neighbour): number {
  return "surface" in neighbour ? neighbour.surface.friction + Number(neighbour.surface.isTrigger) : 0;
}

function landmarkOf(neighbour: Neighbour): Landmark {
  if (!("surface" in neighbour)) {
    const { estimate, model } = neighbour.body;
    const [x, y, z] = estimate.centre;
    // Not by its size, which may be changing.
    return [x, y, z, LANDMARK_REACH * model.radius, model.nodeCount, model.surface.triangles.length];
  }
  const { pose, proxy, size, part } = neighbour;
  const [x, y, z] = pose.position;
  // The pose is that of the last step's start, and the part has moved on since.
  const travel = v3.length(proxy.travel) + v3.length(proxy.turn) * v3.distance(pose.position, proxy.centre);
  return [x, y, z, travel + LANDMARK_REACH * size, size, part.geometry.data.length];
}

function compare(a: Landmark, b: Landmark): number {
  return a[0] - b[0] || a[1] - b[1] || a[2] - b[2] || a[4] - b[4];
}
