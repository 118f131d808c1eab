import { Logger } from "@babylonjs/core/Misc/logger";
import type { BodyModel } from "../body-model";
import type { Range } from "../range-allocator";
import type { Pair } from "../step";
import { HEADROOM, type Arena } from "./arena";
import { BODY, ENTRY, HISTORY, LINK } from "./layout";
import { putInteger } from "./records";

/** A rigid body has a translation and a turn. */
const RIGID_ENTRIES = 2;
const FLAT_FACE_ENTRIES = 3;
const CURVED_FACE_ENTRIES = 6;
/** The buffer doubles when it is this full, so that it seldom overflows while a report is on its way. */
const CROWDED = 0.7;
/** It halves when it has been no fuller than this for so many steps. */
const ROOMY = 0.2;
const ROOMY_STEPS = 120;
const FEWEST_CONTACTS = 64;

function contactSize(entries: number): number {
  return LINK.size + entries * ENTRY.size + HISTORY.size;
}

/** The most nodes that a point of a body's surface reads. */
function sideOf({ thin, sheet, mesh }: BodyModel): number {
  if (thin) return mesh.element.nodeCount;
  return sheet ? FLAT_FACE_ENTRIES : CURVED_FACE_ENTRIES;
}

/** The most nodes that one contact of a body reads. With too few, its list would run into the next one's, and never end. */
function entriesOf(model: BodyModel, pairs: readonly Pair[]): number {
  let far = RIGID_ENTRIES;
  for (const { soft } of pairs) if (soft) far = Math.max(far, sideOf(soft.model));
  return sideOf(model) + far;
}

/** Where one body keeps its contacts and their history, in the `work` buffer. */
export class ContactBuffer {
  public capacity: number;
  private range: Range;
  private entries: number;
  private readonly leastCapacity: number;
  /** The range that the last step wrote its history to, if there is a new one since. */
  private former: Range | undefined;
  private wanted = 0;
  private roomySteps = 0;
  private hasWarned = false;

  public constructor(
    private readonly arena: Arena,
    private readonly model: BodyModel,
  ) {
    this.capacity = this.leastCapacity = Math.max(model.surface.nodes.length, FEWEST_CONTACTS);
    this.entries = entriesOf(model, []);
    this.range = arena.allocate(contactSize(this.entries) * this.capacity, HEADROOM);
  }

  /** Where the last step has left its history. */
  public get history(): number {
    return this.range.start;
  }

  /** All that decides whether a later step has room for its contacts. It fills one vec4. */
  public get sizing(): readonly number[] {
    return [this.capacity, this.entries, this.wanted, this.roomySteps];
  }

  /** Goes back to a `sizing`, with no history, and says whether there was room. */
  public takeSizing([capacity, entries, wanted, roomySteps]: Float32Array): boolean {
    this.dropFormer();
    this.resize(capacity, entries);
    this.dropFormer();
    this.wanted = wanted;
    this.roomySteps = roomySteps;
    return this.capacity === capacity;
  }

  public note(wanted: number, dropped: number): void {
    this.wanted = wanted;
    if (dropped === 0 || this.hasWarned) return;
    this.hasWarned = true;
    Logger.Warn(
      `babylon-tlfea: a body's contact buffer was full, so ${dropped} contacts were left out of a step. It grows if there is room.`,
    );
  }

  /** Tells the body's record, at float `at`, where this step's contacts go. Call it once a step. See `forecastContacts`. */
  public place(data: Float32Array, at: number, pairs: readonly Pair[], forecast: number): void {
    this.dropFormer();
    const entries = Math.max(entriesOf(this.model, pairs), this.entries);
    this.resize(this.capacityFor(forecast), entries);
    const { range, capacity } = this;
    const { offsets } = BODY;
    const contacts = range.start + HISTORY.size * capacity;
    // If there was no room for longer contacts, there must be fewer.
    putInteger(data, at + offsets.contactCapacity, Math.floor((capacity * this.entries) / entries));
    putInteger(data, at + offsets.entriesPerContact, entries);
    putInteger(data, at + offsets.contacts, contacts);
    putInteger(data, at + offsets.contactEntries, contacts + LINK.size * capacity);
    putInteger(data, at + offsets.history, (this.former ?? range).start);
    putInteger(data, at + offsets.nextHistory, range.start);
  }

  public dispose(): void {
    this.arena.free(this.range);
    this.arena.free(this.former);
  }

  private dropFormer(): void {
    this.arena.free(this.former);
    this.former = undefined;
  }

  private capacityFor(forecast: number): number {
    const { wanted, capacity } = this;
    this.roomySteps = Math.max(wanted, forecast) <= ROOMY * capacity ? this.roomySteps + 1 : 0;
    if (wanted > CROWDED * capacity || forecast > capacity) return Math.max(2 * Math.max(wanted, capacity), forecast);
    if (this.roomySteps < ROOMY_STEPS) return capacity;
    this.roomySteps = 0;
    return Math.max(capacity >> 1, this.leastCapacity);
  }

  private resize(capacity: number, entries: number): void {
    if (capacity === this.capacity && entries === this.entries) return;
    const range = this.arena.tryAllocate(contactSize(entries) * capacity, HEADROOM);
    if (!range) return;
    this.former = this.range;
    this.range = range;
    this.capacity = capacity;
    this.entries = entries;
  }
}
