import type { ColliderGeometry } from "../../contact/shapes/geometry";
import type { BodyModel } from "../body-model";
import { triangleIndex } from "../coarse-space";
import type { Pinning } from "../step";
import type { Arena } from "./arena";
import { MOMENT, PATCH, REST_NODE } from "./layout";
import type { Range } from "./range-allocator";
import { FLOATS, RecordWriter } from "./records";

type ModelPlaces = Record<
  "restNodes" | "uses" | "connectivity" | "gradients" | "masses" | "surfaceNodes" | "triangles" | "patches",
  number
>;
type PinningPlaces = Record<"pinGroups" | "basis" | "moments", number>;

interface Stored {
  readonly range: Range;
  readonly places: Record<string, number>;
  /** Tells it from whatever had its range before. */
  readonly serial: number;
  lastUsed: number;
}

/** Data that has not been used for this many steps makes way, and is sent again when it is wanted. */
const IDLE_STEPS = 300;

/** Keeps models, coarse spaces and collider shapes on the device for as long as steps use them. */
export class RestStore {
  private readonly stored = new Map<object, Stored>();
  private steps = 0;
  private serials = 0;

  public constructor(public readonly arena: Arena) {}

  public model(model: BodyModel): ModelPlaces {
    return this.keep(model, (writer) => packModel(writer, model)).places as ModelPlaces;
  }

  public pinning(pins: Pinning): PinningPlaces & { basisSerial: number } {
    const { size, basis, moments } = pins.coarse;
    const { places, serial } = this.keep(pins, (writer) => ({
      pinGroups: writer.pushRows(pins.groups, 1),
      basis: writer.pushRows(basis, size),
      moments: writer.push(MOMENT, indices(triangleIndex(size, 0)), (block) => ({
        value: moments.subarray(9 * block),
      })),
    }));
    return { ...(places as PinningPlaces), basisSerial: serial };
  }

  public shape(geometry: ColliderGeometry): number {
    return this.keep(geometry, (writer) => ({ shape: writer.pushRows(geometry.data, FLOATS) })).places.shape;
  }

  public endStep(): void {
    if (++this.steps % IDLE_STEPS === 0) this.evict(IDLE_STEPS);
  }

  /** Frees whatever has gone unused for more than `idleSteps`. */
  public evict(idleSteps: number): void {
    for (const [key, { range, lastUsed }] of this.stored) {
      if (this.steps - lastUsed <= idleSteps) continue;
      this.arena.free(range);
      this.stored.delete(key);
    }
  }

  private keep(key: object, pack: (writer: RecordWriter) => Record<string, number>): Stored {
    let stored = this.stored.get(key);
    if (!stored) {
      const writer = new RecordWriter();
      const offsets = pack(writer);
      // Before the buffer grows, what the last step did without can go.
      if (FLOATS * (this.arena.end + writer.length) > this.arena.words) this.evict(1);
      const range = this.arena.allocate(writer.length);
      this.arena.write(range.start, writer.floats);
      const places = Object.fromEntries(Object.entries(offsets).map(([name, offset]) => [name, range.start + offset]));
      this.stored.set(key, (stored = { range, places, serial: ++this.serials, lastUsed: 0 }));
    }
    stored.lastUsed = this.steps;
    return stored;
  }
}

function indices(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

function packModel(writer: RecordWriter, model: BodyModel): ModelPlaces {
  const { mesh, surface, incidence } = model;
  const size = mesh.element.nodeCount;
  const gradients = writer.pushRows(model.gradients, 3);
  // The spare part of each point's first gradient holds its weight.
  model.weights.forEach((weight, point) => (writer.data[FLOATS * (gradients + size * point + 1) - 1] = weight));
  return {
    gradients,
    restNodes: writer.push(REST_NODE, indices(model.nodeCount), (node) => ({
      firstUse: incidence.starts[node],
      endUse: incidence.starts[node + 1],
      volume: model.nodeVolumes[node],
      massDiagonal: model.massDiagonal[node],
      area: surface.areas[node],
      position: mesh.positions.subarray(3 * node),
      normal: surface.normals.subarray(3 * node),
      fit: model.fitWeights.subarray(3 * node),
      moments: model.gradientMoments.subarray(9 * node),
    })),
    uses: writer.pushRows(incidence.items, 1),
    connectivity: writer.pushRows(mesh.connectivity, size),
    masses: writer.pushRows(model.elementMasses, size),
    surfaceNodes: writer.pushRows(surface.nodes, 1),
    triangles: writer.pushRows(surface.triangles, 3),
    patches: writer.push(PATCH, surface.patches, ({ nodes, bulge }) => ({
      corners: nodes,
      middles: nodes.subarray(3),
      bulge,
    })),
  };
}
