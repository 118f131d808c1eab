import { MIDPOINT_SIZE } from "../../contact/midpoints";
import type { ColliderGeometry } from "../../contact/shapes/geometry";
import { SoftBodyError } from "../../errors";
import type { BodyModel } from "../body-model";
import { triangleIndex } from "../coarse-space";
import type { LoadTable } from "../loading";
import type { ElementTable } from "../makeup";
import type { Pinning } from "../step";
import type { Arena } from "./arena";
import { FIBRE, LOAD_POINT, MOMENT, PATCH, REST_ELEMENT, REST_NODE, REST_POINT, STENCIL, THIN_FRAME } from "./layout";
import type { Range } from "../range-allocator";
import { FLOATS, RecordWriter } from "./records";
import { packBending, packTriangles } from "./sheet-store";

export interface Stored {
  readonly range: Range;
  readonly places: Record<string, number>;
  lastUsed: number;
}

type Packer<Key> = (writer: RecordWriter, key: Key) => Record<string, number>;

/** Data that has not been used for this many steps makes way, and is sent again when it is wanted. */
const IDLE_STEPS = 300;
/** A model's indices are floats, and the largest counts the nodes of all its elements. */
const MOST_ELEMENT_NODES = 2 ** 24;

/** Keeps models, coarse spaces and collider shapes on the device for as long as steps use them. */
export class RestStore {
  private readonly stored = new Map<object, Stored>();
  private steps = 0;

  public constructor(public readonly arena: Arena) {}

  public model(model: BodyModel): Stored {
    return this.keep(model, packModel);
  }

  public pinning(pins: Pinning): Stored {
    return this.keep(pins, packPinning);
  }

  public loadTable(table: LoadTable): Record<"loadStarts" | "loadPoints" | "loadWeights", number> {
    const { points, starts } = table;
    return this.keep(table, (writer) => ({
      loadStarts: writer.pushRows(starts, 1),
      loadPoints: writer.push(LOAD_POINT, points, (point) => point),
      loadWeights: writer.pushRows(
        points.flatMap(({ values, gradients }) =>
          [...values].flatMap((value, local) => [...gradients.subarray(3 * local, 3 * local + 3), value]),
        ),
        FLOATS,
      ),
    })).places;
  }

  public elementTable(table: ElementTable): Record<"restElements" | "nodeMaterials" | "fibres", number> {
    return this.keep(table, packElementTable).places;
  }

  public shape(geometry: ColliderGeometry): number {
    return this.keep(geometry, packShape).places.shape;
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

  /** Sends what `pack` writes for `key`, unless it is there. */
  public keep<Key extends object>(key: Key, pack: Packer<Key>): Stored {
    const stored = this.stored.get(key) ?? this.send(key, pack);
    stored.lastUsed = this.steps;
    return stored;
  }

  private send<Key extends object>(key: Key, pack: Packer<Key>): Stored {
    const writer = new RecordWriter();
    const offsets = pack(writer, key);
    // Before the buffer grows, what the last step did without can go.
    if (FLOATS * (this.arena.end + writer.length) > this.arena.words) this.evict(1);
    const range = this.arena.allocate(writer.length);
    this.arena.write(range.start, writer.floats);
    const places = Object.fromEntries(Object.entries(offsets).map(([name, offset]) => [name, range.start + offset]));
    const stored = { range, places, lastUsed: 0 };
    this.stored.set(key, stored);
    return stored;
  }
}

function indices(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

function packShape(writer: RecordWriter, { data }: ColliderGeometry): Record<string, number> {
  return { shape: writer.pushRows(data, FLOATS) };
}

function packElementTable(writer: RecordWriter, table: ElementTable): Record<string, number> {
  const { elementMaterials, fibreStarts, fibreMuscles, fibreDirections } = table;
  return {
    restElements: writer.push(REST_ELEMENT, [...elementMaterials], (material, element) => ({
      material,
      firstFibre: fibreStarts[element],
      endFibre: fibreStarts[element + 1],
    })),
    nodeMaterials: writer.pushRows(table.nodeMaterials, 1),
    fibres: writer.push(FIBRE, [...fibreMuscles], (muscle, at) => ({
      muscle,
      direction: fibreDirections.subarray(3 * at),
    })),
  };
}

function packPinning(writer: RecordWriter, { groups, coarse, bending }: Pinning): Record<string, number> {
  const { size, basis, moments } = coarse;
  return {
    ...(bending && packBending(writer, bending, groups.length)),
    pinGroups: writer.pushRows(groups, 1),
    basis: writer.pushRows(basis, size || 1),
    moments: writer.push(MOMENT, indices(triangleIndex(size, 0)), (block) => ({ value: moments.subarray(9 * block) })),
  };
}

function packModel(writer: RecordWriter, model: BodyModel): Record<string, number> {
  const { mesh, surface, incidence, thin } = model;
  const { stencils } = surface;
  const size = mesh.element.nodeCount;
  if (mesh.connectivity.length > MOST_ELEMENT_NODES)
    throw new SoftBodyError(
      `A body of ${model.elementCount} elements is too large for the GPU. Use a lower resolution.`,
    );
  const gradients = writer.pushRows(model.gradients, 3);
  // The spare parts of each point's first two gradients hold its weights.
  [model.weights, model.volumeWeights].forEach((weights, local) =>
    weights.forEach((weight, point) => (writer.data[FLOATS * (gradients + size * point + local + 1) - 1] = weight)),
  );
  return {
    gradients,
    ...(model.sheet && packTriangles(writer, mesh)),
    ...(thin && {
      lines: writer.pushRows(thin.lines, 1),
      bending: writer.pushRows(thin.gradients, 3),
      thinFrames: writer.push(THIN_FRAME, indices(model.weights.length), (point) => ({
        frame: thin.frames.subarray(9 * point),
        shares: thin.shares.subarray(4 * (point % model.pointCount)),
      })),
    }),
    restPoints: writer.push(REST_POINT, indices(surface.pointCount), (point) => ({
      firstTerm: stencils?.starts[point] ?? point,
      endTerm: stencils?.starts[point + 1] ?? point + 1,
      area: surface.areas[point],
      border: surface.borders[point],
      position: surface.restPositions.subarray(3 * point),
      normal: surface.normals.subarray(3 * point),
    })),
    stencils: writer.push(STENCIL, indices(stencils?.items.length ?? model.nodeCount), (term) => ({
      node: stencils?.items[term] ?? term,
      weight: stencils?.values[term] ?? 1,
      insetWeight: stencils?.insetValues[term] ?? 1,
    })),
    restNodes: writer.push(REST_NODE, indices(model.nodeCount), (node) => ({
      firstUse: incidence.starts[node],
      endUse: incidence.starts[node + 1],
      volume: model.nodeVolumes[node],
      massDiagonal: model.massDiagonal[node],
      firstInBand: thin?.firsts[node],
      position: mesh.positions.subarray(3 * node),

      fit: model.fitWeights.subarray(3 * node),
      moments: model.gradientMoments.subarray(9 * node),
    })),
    uses: writer.pushRows(incidence.items, 1),
    connectivity: writer.pushRows(mesh.connectivity, size),
    masses: writer.pushRows(model.elementMasses, size),
    surfaceNodes: writer.pushRows(surface.nodes, 1),
    creases: writer.pushRows(surface.creases, FLOATS),
    creaseCorners: writer.pushRows(surface.creaseCorners, 1),
    triangles: writer.pushRows(surface.triangles, 3),
    triangleFaces: writer.pushRows(surface.triangleFaces, 3),
    midpointNodes: writer.pushRows(surface.midpoints.nodes, MIDPOINT_SIZE),
    midpointWeights: writer.pushRows(surface.midpoints.weights, MIDPOINT_SIZE),
    patches: writer.push(PATCH, surface.patches, ({ nodes, bulge }) => ({
      corners: nodes,
      middles: nodes.subarray(3),
      bulge,
    })),
  };
}
