import { obtain } from "../../collections";
import { CREASE_SIZE } from "../../contact/creases";
import * as v3 from "../../math/vec3";
import { triangleIndex } from "../coarse-space";
import type { Timing } from "../integrator";
import type { Range } from "../range-allocator";
import { Tuning } from "../settings";
import {
  isWide,
  type Island,
  type Key,
  type Pair,
  type RigidStep,
  type RowStep,
  type SoftStep,
  type Step,
} from "../step";
import { toleranceOf, usesModes } from "../tolerance";
import { forecastContacts } from "./contact-forecast";
import type { Arena } from "./arena";
import { DeviceBody } from "./device-body";
import {
  BLOCK,
  BODY,
  BODY_REPORT,
  EDIT,
  ENTRY,
  FEATURE,
  HEADER,
  ISLAND,
  ISLAND_REPORT,
  LINK,
  OUTCOME,
  PAIR,
  PAIR_REPORT,
  PIN_MOVE,
  RIGID_REPORT,
  ROW,
  ROW_REPORT,
  TERM,
} from "./layout";
import { loadFields, loadScratchOf, thinFields, type BodyFields } from "./optional-fields";
import type { RecordWriter } from "./records";
import type { RestStore } from "./rest-store";
import { kernelTypeOf, type KernelType, type MaterialSource } from "./sources";

/** What outlasts a step. */
export interface DeviceState {
  readonly work: Arena;
  readonly rest: RestStore;
  readonly bodies: Map<Key, DeviceBody>;
  readonly multipliers: Map<Key, Range>;
  readonly elements: readonly KernelType[];
  readonly materials: readonly MaterialSource[];
}

type BodyParts = readonly (BodyFields | undefined)[];

function bodiesOf({ softs, rigids }: Island): (SoftStep | RigidStep)[] {
  return [...softs, ...rigids];
}

function freeBodiesOf(island: Island): (SoftStep | RigidStep)[] {
  const free = [...island.softs.filter(({ pins }) => pins.count === 0), ...island.rigids];
  return free.slice(0, Tuning.MAX_RIGID_MODE_BODIES);
}

/** The vec4s of `work` that an island needs for one step only. */
export function scratchOf(island: Island): number {
  const modeCount = 2 * freeBodiesOf(island).length;
  const rows = island.rows.reduce(
    (sum, { a, b }) => sum + LINK.size + ENTRY.size * (a.terms.length + b.terms.length),
    0,
  );
  const loads = island.softs.reduce((sum, { loading }) => sum + loadScratchOf(loading), 0);
  return loads + OUTCOME.size + BLOCK.size * triangleIndex(modeCount, 0) + 2 * modeCount + rows;
}

/** Writes one step into the `frame` buffer, and later reads its results out of the `report` buffer. */
export class Frame {
  /** In vec4s. */
  public reportLength = 0;
  public bodyCount = 0;
  private readonly readers: ((report: Float32Array) => void)[] = [];
  private readonly places = new Map<SoftStep | RigidStep, number>();

  public constructor(
    private readonly writer: RecordWriter,
    private readonly device: DeviceState,
    private scratch: number,
  ) {
    writer.clear();
    writer.reserve(HEADER.size);
  }

  public describeEdits(body: SoftStep): void {
    const bodies = this.writer.push(BODY, [body], () => this.restingFields(body));
    HEADER.write(this.writer.data, 0, { bodies });
  }

  public describeStep(step: Step): void {
    const all = step.islands.flatMap(bodiesOf);
    const bodies = this.writer.reserve(BODY.size * all.length);
    all.forEach((body, index) => this.places.set(body, bodies + BODY.size * index));
    this.bodyCount = all.length;
    const first = this.writer.length;
    const islands = this.writer.push(ISLAND, step.islands, (island, index) =>
      this.islandFields(island, first + ISLAND.size * index, step),
    );
    HEADER.write(this.writer.data, 0, { ...step.timing, ...step.effort, bodies, islands });
  }

  public readReport(report: Float32Array): void {
    for (const reader of this.readers) reader(report);
  }

  private placeOf(body: SoftStep | RigidStep | undefined): number {
    return (body && this.places.get(body)) ?? 0;
  }

  private takeScratch(length: number): number {
    return (this.scratch += length) - length;
  }

  private expect<Values>(
    type: { size: number; read(data: Float32Array, at: number): Values },
    use: (values: Values) => void,
  ): number {
    const at = this.reportLength;
    this.reportLength += type.size;
    this.readers.push((report) => use(type.read(report, at)));
    return at;
  }

  private islandFields(island: Island, place: number, step: Step): Parameters<typeof ISLAND.write>[2] {
    const { softs, rigids, rows } = island;
    const { limit, scale, aim } = toleranceOf(island, step);
    const free = freeBodiesOf(island);
    const rowLinks = this.takeScratch(LINK.size * rows.length);
    const write = (body: SoftStep | RigidStep, parts: BodyParts): void =>
      this.writer.fill(BODY, this.placeOf(body), [...parts, { island: place, modeIndex: free.indexOf(body) + 1 }]);
    softs.forEach((body, index) =>
      write(body, [...this.softFields(body, step.timing), { rowLinks, rowCount: index === 0 ? rows.length : 0 }]),
    );
    for (const body of rigids) write(body, [this.rigidFields(body, step.timing), { gravity: softs[0].gravity }]);
    const newRows = new Set(rows.filter(({ key }) => !this.device.multipliers.has(key)));
    return {
      firstBody: this.placeOf(softs[0]),
      endBody: this.placeOf(softs[0]) + BODY.size * (softs.length + rigids.length),
      rows: this.writer.push(ROW, rows, (row) => this.rowFields(row, newRows)),
      rowCount: rows.length,
      limit,
      aim,
      usesModes: usesModes(island),
      gasEnd: Math.max(
        0,
        ...softs
          .filter(({ loading }) => loading.surfaces.some(({ gasVolume }) => gasVolume > 0))
          .map((body) => this.placeOf(body) + BODY.size),
      ),
      modeCount: 2 * free.length,
      modeMatrix: this.takeScratch(BLOCK.size * triangleIndex(2 * free.length, 0)),
      modeVectors: this.takeScratch(4 * free.length),
      outcome: this.takeScratch(OUTCOME.size),
      report: this.expect(ISLAND_REPORT, ({ error, ...counts }) => {
        island.result = {
          ...counts,
          residual: Math.sqrt(Math.max(error, 0) / scale),
          converged: !counts.failed && error <= limit,
        };
      }),
    };
  }

  /** What edits need. */
  private restingFields({ key, model, density, edits, originShift }: SoftStep): BodyParts {
    const { nodeCount, elementCount, volume, spacing, radius, padding, pokeRadius, surface } = model;
    const own = {
      nodeCount,
      elementCount,
      volume,
      spacing,
      radius,
      padding,
      pokeRadius,
      originShift,
      mass: density * volume,
      elementNodes: model.mesh.element.nodeCount,
      elementPoints: model.pointCount,
      lineCount: model.thin ? model.thin.lines.length - 1 : 0,
      pointCount: surface.pointCount,
      surfaceCount: surface.nodes.length,
      creaseCount: surface.creases.length / CREASE_SIZE,
      creaseDepth: surface.creaseDepth,
      patchCount: surface.patches.length,
      triangleCount: surface.triangles.length / 3,
      edits: this.writer.push(EDIT, edits, ({ kind, value, at }) => ({
        kind,
        value,
        place: at,
        isLocal: at !== undefined,
      })),
      editCount: edits.length,
    };
    return [this.device.bodies.get(key)?.places, this.device.rest.model(model), own];
  }

  private softFields(body: SoftStep, { h, implicitStep }: Timing): BodyParts {
    const { model, material, density, pins, pinMoves, pairs } = body;
    const stored = this.device.bodies.get(body.key) as DeviceBody;
    const inertia = density / implicitStep ** 2;
    let contactCount = 0;
    const own = {
      elementType: this.device.elements.indexOf(kernelTypeOf(model)),
      materialModel: this.device.materials.indexOf(material.model.wgsl),
      constants: material.constants,
      guardStiffness: material.guardStiffness,
      viscousMu: material.viscousMu / h,
      viscousLambda: material.viscousLambda / h,
      mu: material.mu + material.viscousMu / h,
      lambda: material.lambda + material.viscousLambda / h,
      inertia,
      massTerm: inertia * model.volume,
      gravity: body.gravity,
      coarseSize: pins.coarse.size,
      hasPins: pins.count > 0,
      arePinsMoving: pinMoves.some(({ offset }) => v3.length(offset) > 0),
      pinMoves: this.writer.push(PIN_MOVE, pinMoves, (move) => move),
      pairCount: pairs.length,
      pairs: this.writer.push(PAIR, pairs, (pair) => [
        pair.properties,
        this.pairFields(body, pair),
        {
          id: pair.id,
          report: this.expect(PAIR_REPORT, ({ count, point, normal, force }) => {
            contactCount += count;
            if (count > 0) pair.result = { point, normal, force };
          }),
        },
      ]),
      report: this.expect(BODY_REPORT, (result) => {
        stored.noteContacts(result.wantedContacts, result.droppedContacts);
        body.result = Object.assign(result, { contactCount });
      }),
    };
    return [
      ...this.restingFields(body),
      this.device.rest.pinning(pins),
      stored.placeContacts(
        pairs.flatMap(({ soft }) => soft?.model ?? []),
        forecastContacts(body, h),
      ),
      model.thin && thinFields(model.thin, material, h),
      loadFields(body.loading, this.writer, this.device.rest, this.takeScratch(loadScratchOf(body.loading))),
      own,
    ];
  }

  private pairFields({ origin }: SoftStep, pair: Pair): Parameters<typeof PAIR.write>[2] {
    if (pair.soft)
      return {
        isSoft: true,
        other: this.placeOf(pair.soft),
        position: v3.subtract(v3.vec3(), origin, pair.soft.origin),
      };
    const { rotation, position, centre, travel, turn, features } = pair;
    return {
      rotation,
      position,
      centre,
      travel,
      turn,
      other: this.placeOf(pair.rigid),
      shape: this.device.rest.shape(pair.geometry),
      features: this.writer.push(FEATURE, features, (feature) => feature),
      featureCount: features.length,
    };
  }

  private rigidFields(body: RigidStep, { rigidStep, implicitStep }: Timing): BodyFields {
    const { places, nodeCount } = obtain(this.device.bodies, body.key, () => {
      const made = new DeviceBody(this.device.work);
      made.write();
      return made;
    });
    const scale = 1 / (rigidStep * implicitStep);
    return {
      ...places,
      nodeCount,
      isRigid: true,
      massTerm: body.mass * scale,
      rigidInertia: body.inertia.map((value) => value * scale),
      rigidTurn: body.turn,
      deliveredDisplacement: body.delivered.displacement,
      deliveredVelocity: body.delivered.velocity,
      report: this.expect(RIGID_REPORT, (result) => (body.result = result)),
    };
  }

  private rowFields(row: RowStep, newRows: ReadonlySet<RowStep>): Parameters<typeof ROW.write>[2] {
    const { a, b, grip, relaxation, penalty, memory, lower, upper } = row;
    const multiplierOf = ({ key }: RowStep): number =>
      obtain(this.device.multipliers, key, () => this.device.work.allocate(1)).start;
    const terms = [...a.terms, ...b.terms];
    const [firstBody, secondBody] = [...new Set(terms.map(({ body }) => body))].map((body) => this.placeOf(body));
    return {
      ...{ relaxation, penalty, memory, lower, upper, firstBody, secondBody, goal: row.target },
      ...(grip && !newRows.has(grip.row) && { grip: grip.friction, gripMultiplier: multiplierOf(grip.row) }),
      constants: [...a.constant, ...b.constant],
      travels: [...a.travel, ...b.travel],
      terms: this.writer.push(TERM, terms, ({ body, node, weight, arm, turning }, index) => ({
        body: this.placeOf(body),
        index: node,
        probe: index < a.terms.length ? 0 : 1,
        weight,
        arm,
        turning,
      })),
      termCount: terms.length,
      entries: this.takeScratch(ENTRY.size * terms.length),
      isStop: row.impact !== undefined,
      impact: row.impact ?? 0,
      isWide: isWide(row),
      isNew: newRows.has(row),
      multiplier: multiplierOf(row),
      report: this.expect(ROW_REPORT, (result) => (row.result = result)),
    };
  }
}
