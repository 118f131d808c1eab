import { Logger } from "@babylonjs/core/Misc/logger";
import type { BodyModel } from "../body-model";
import { MAX_COARSE_SIZE, triangleIndex } from "../coarse-space";
import type { Range } from "../range-allocator";
import type { NodeState } from "../step";
import type { Arena } from "./arena";
import {
  BLOCK,
  ENTRY,
  HISTORY,
  LINK,
  NODE,
  NODE_STATE,
  POINT,
  Sizes,
  STATE,
  SURFACE_POINT,
  THIN_POINT,
} from "./layout";
import { FLOATS } from "./records";

/** A body's translation and turn are summed beside its coarse functions. */
const MODES = 2;
/** Between solids, a curved face against a rigid body has the most: six nodes, a translation and a turn. */
const SOLID_ENTRIES = 8;
/** The contact buffer doubles when it is this full, so that it seldom overflows while a report is on its way. */
const CROWDED = 0.7;
const FEWEST_CONTACTS = 64;
/** In vec4s. Soft bodies leave this much for what a step itself needs, which cannot be refused. */
const HEADROOM = 2 ** 18;

function contactSize(entries: number): number {
  return LINK.size + entries * ENTRY.size + HISTORY.size;
}

/** The most nodes that one contact of a body reads, when it meets these others. */
function entriesOf({ thin, mesh }: BodyModel, others: readonly BodyModel[]): number {
  const far = Math.max(0, ...others.map((other) => (other.thin ? other.mesh.element.nodeCount : 0)));
  return thin ? mesh.element.nodeCount + Math.max(far, 3) : Math.max(SOLID_ENTRIES, far + 1);
}

/** One body's ranges of the `work` buffer. A rigid body has no model. */
export class DeviceBody {
  public readonly places;
  public readonly nodeCount: number;
  private readonly range: Range;
  private contacts: { readonly range: Range; readonly capacity: number; readonly entries: number } | undefined;
  /** The contact buffer that the last step wrote its history to, if there is a new one since. */
  private outgrown: Range | undefined;
  private wantedContacts = 0;
  private hasWarned = false;

  public constructor(
    private readonly arena: Arena,
    public readonly model?: BodyModel,
  ) {
    const nodeCount = (this.nodeCount = model?.nodeCount ?? MODES);
    const coarseSize = model && !model.thin ? Math.min(MAX_COARSE_SIZE, FLOATS * nodeCount) : 0;
    const lengths = {
      state: STATE.size,
      nodeStates: NODE_STATE.size * nodeCount,
      positions: nodeCount,
      nodes: NODE.size * nodeCount,
      touched: nodeCount,
      surfacePoints: SURFACE_POINT.size * (model?.surface.pointCount ?? 0),
      band: model?.thin ? Sizes.BAND * BLOCK.size * nodeCount : 0,
      points: (model?.thin ? THIN_POINT : POINT).size * (model?.weights.length ?? 0),
      elementForces: model?.mesh.connectivity.length ?? 0,
      clusters: model?.surface.clusterCount ?? 0,
      partials: Sizes.SLICES * (coarseSize + MODES),
      coarseVectors: 2 * coarseSize,
      coarseMatrix: BLOCK.size * triangleIndex(coarseSize, 0),
    };
    const total = Object.values(lengths).reduce((sum, length) => sum + length);
    this.range = arena.allocate(total, model ? HEADROOM : 0);
    let next = this.range.start;
    this.places = Object.fromEntries(
      Object.entries(lengths).map(([name, length]) => [name, (next += length) - length]),
    ) as typeof lengths;
    if (!model) return;
    try {
      const capacity = Math.max(model.surface.nodes.length, FEWEST_CONTACTS);
      const entries = entriesOf(model, []);
      this.contacts = { range: arena.allocate(contactSize(entries) * capacity, HEADROOM), capacity, entries };
    } catch (error) {
      arena.free(this.range);
      throw error;
    }
  }

  /** Clears the body's contacts. Without a state, it is at rest. */
  public write(state?: NodeState): void {
    const { state: first, nodeStates, positions, touched } = this.places;
    const data = new Float32Array(FLOATS * (touched - first));
    for (let node = 0; state && this.model && node < this.nodeCount; node++) {
      const displacement = state.displacements.subarray(3 * node, 3 * node + 3);
      NODE_STATE.write(data, nodeStates - first + NODE_STATE.size * node, {
        displacement,
        velocity: state.velocities.subarray(3 * node),
        velocityChange: state.history?.velocityChanges.subarray(3 * node),
        lag: state.history?.lags.subarray(3 * node),
      });
      const rest = this.model.mesh.positions;
      data.set(
        displacement.map((value, axis) => value + rest[3 * node + axis]),
        FLOATS * (positions - first + node),
      );
    }
    STATE.write(data, 0, { hasHistory: state?.history !== undefined });
    this.arena.write(first, data);
  }

  /** Takes the vec4s from `places.state` up to `places.positions`. */
  public parse(data: Float32Array): NodeState {
    const [displacements, velocities, velocityChanges, lags] = Array.from(
      { length: 4 },
      () => new Float64Array(3 * this.nodeCount),
    );
    for (let node = 0; node < this.nodeCount; node++) {
      const { displacement, velocity, velocityChange, lag } = NODE_STATE.read(
        data,
        STATE.size + NODE_STATE.size * node,
      );
      displacements.set(displacement, 3 * node);
      velocities.set(velocity, 3 * node);
      velocityChanges.set(velocityChange, 3 * node);
      lags.set(lag, 3 * node);
    }
    return {
      displacements,
      velocities,
      history: STATE.read(data, 0).hasHistory ? { velocityChanges, lags } : undefined,
    };
  }

  public noteContacts(wanted: number, dropped: number): void {
    this.wantedContacts = wanted;
    if (dropped === 0 || this.hasWarned) return;
    this.hasWarned = true;
    Logger.Warn(
      `babylon-tlfea: a body's contact buffer was full, so ${dropped} contacts were left out of a step. It grows if there is room.`,
    );
  }

  /** Where this step's contacts go. Call it once a step. See `forecastContacts`. */
  public placeContacts(neighbours: readonly BodyModel[], forecast: number): Record<string, number> | undefined {
    if (!this.contacts || !this.model) return undefined;
    this.arena.free(this.outgrown);
    this.outgrown = undefined;
    const entries = Math.max(entriesOf(this.model, neighbours), this.contacts.entries);
    const isCrowded = this.wantedContacts > CROWDED * this.contacts.capacity;
    const isShort = forecast > this.contacts.capacity;
    if (isCrowded || isShort || entries > this.contacts.entries) {
      const doubled = (isCrowded || isShort ? 2 : 1) * Math.max(this.wantedContacts, this.contacts.capacity);
      const capacity = Math.max(doubled, forecast);
      const range = this.arena.tryAllocate(contactSize(entries) * capacity, HEADROOM);
      if (range) [this.outgrown, this.contacts] = [this.contacts.range, { range, capacity, entries }];
    }
    const { range, capacity } = this.contacts;
    const contacts = range.start + HISTORY.size * capacity;
    return {
      // If there was no room for longer contacts, there must be fewer.
      contactCapacity: Math.floor((capacity * this.contacts.entries) / entries),
      entriesPerContact: entries,
      contacts,
      contactEntries: contacts + LINK.size * capacity,
      history: (this.outgrown ?? range).start,
      nextHistory: range.start,
    };
  }

  public dispose(): void {
    for (const range of [this.range, this.contacts?.range, this.outgrown]) this.arena.free(range);
  }
}
