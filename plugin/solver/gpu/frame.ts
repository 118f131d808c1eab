import { obtain } from "../../collections";
import * as v3 from "../../math/vec3";
import { triangleIndex } from "../coarse-space";
import type { Timing } from "../integrator";
import { NO_LOADING } from "../loading";
import { isWide, type Island, type RigidStep, type RowStep, type SoftStep, type Step } from "../step";
import { toleranceOf, usesModes } from "../tolerance";
import { writeRestingBody, writeSoftBody } from "./body-records";
import { DeviceBody } from "./device-body";
import { placeOf, type DeviceState } from "./device-state";
import { isGuarded } from "./energy-guard";
import {
  BLOCK,
  BODY,
  ENTRY,
  HEADER,
  ISLAND,
  ISLAND_REPORT,
  LINK,
  OUTCOME,
  PAIR_STATE,
  RIGID_REPORT,
  ROW,
  ROW_REPORT,
  SHARE,
  Sizes,
  SPAN,
  TERM,
} from "./layout";
import { freeBodyCountOf, groupFreeBodies } from "./mode-groups";
import { loadFields, loadScratchOf, type BodyFields } from "./optional-fields";
import { FLOATS, putInteger, RecordWriter } from "./records";
import { reportSizeOf } from "./report-reader";
import { slicingOf } from "./slicing";
import { roundsOf, SPREAD_MODE_GROUPS, type Share } from "./spread/plan";
import { spreadScratchOf, writeShares } from "./spread/share-records";

/** The shares of each island that is spread. */
export type Plans = ReadonlyMap<Island, readonly Share[]>;

/** A translation and a turn for each group in the rigid-mode level. */
function modeCountOf(island: Island, shares: readonly Share[] | undefined): number {
  return 2 * Math.min(freeBodyCountOf(island), shares ? SPREAD_MODE_GROUPS : Sizes.MODE_GROUPS);
}

/** The vec4s of `work` that an island needs for one step only. */
export function scratchOf(island: Island, shares: readonly Share[] | undefined): number {
  const modeCount = modeCountOf(island, shares);
  let length = OUTCOME.size + BLOCK.size * (triangleIndex(modeCount, 0) + modeCount) + 2 * modeCount;
  if (shares) length += spreadScratchOf(island, shares, modeCount);
  for (const { a, b } of island.rows) length += LINK.size + ENTRY.size * (a.terms.length + b.terms.length);
  for (const { loading, pairs } of island.softs) length += loadScratchOf(loading) + PAIR_STATE.size * pairs.length;
  return length;
}

/** Writes one step after another for the `frame` buffer, and lays out its report as `report-reader.ts` expects. */
export class Frame {
  public readonly writer = new RecordWriter();
  /** In vec4s. */
  public reportLength = 0;
  public bodyCount = 0;
  /** Those that one workgroup solves. They come first. */
  public wholeIslandCount = 0;
  public shareCount = 0;
  public hasCutBodies = false;
  /** The dispatches that solve the whole islands. */
  public slices = 0;
  /** The most that any spread island has. */
  public rounds = 0;
  private shareRecords = 0;
  private scratch = 0;

  public constructor(private readonly device: DeviceState) {}

  public describeEdits(body: SoftStep): void {
    const stored = this.storedOf(body);
    this.clear(0);
    this.reserveBody(stored);
    writeRestingBody(this.writer, this.device, stored, body);
    HEADER.write(this.writer.data, 0, { bodies: stored.place });
  }

  /** `scratch` is where the room that `scratchOf` asked for begins. */
  public describeStep(step: Step, scratch: number, plans: Plans): void {
    const { writer } = this;
    const { islands, timing, effort } = step;
    this.clear(scratch);
    const bodies = writer.length;
    for (const { softs, rigids } of islands) {
      for (const body of softs) this.reserveBody(this.storedOf(body));
      for (const body of rigids) this.reserveBody(obtain(this.device.bodies, body.key, this.makeRigid));
      this.bodyCount += softs.length + rigids.length;
    }
    const first = writer.reserve(ISLAND.size * islands.length);
    for (const shares of plans.values()) writer.reserve(SHARE.size * shares.length);
    this.shareRecords = first + ISLAND.size * islands.length;
    this.wholeIslandCount = islands.length - plans.size;
    const { slices, passes } = slicingOf(islands, plans, effort);
    this.slices = slices;
    let whole = 0;
    let spread = this.wholeIslandCount;
    for (let index = 0; index < islands.length; index++) {
      const shares = plans.get(islands[index]);
      this.writeIsland(islands[index], first + ISLAND.size * (shares ? spread++ : whole++), step, shares);
    }
    HEADER.write(writer.data, 0, timing);
    HEADER.write(writer.data, 0, effort);
    putInteger(writer.data, HEADER.offsets.bodies, bodies);
    putInteger(writer.data, HEADER.offsets.islands, first);
    putInteger(writer.data, HEADER.offsets.shares, this.shareRecords);
    putInteger(writer.data, HEADER.offsets.shareCount, this.shareCount);
    putInteger(writer.data, HEADER.offsets.wholeIslandCount, this.wholeIslandCount);
    putInteger(writer.data, HEADER.offsets.passes, passes);
  }

  private clear(scratch: number): void {
    this.writer.clear();
    this.writer.reserve(HEADER.size);
    this.scratch = scratch;
    this.reportLength = this.bodyCount = this.shareCount = 0;
    this.hasCutBodies = false;
    this.rounds = 0;
  }

  private reserveBody(stored: DeviceBody): void {
    stored.place = this.writer.reserve(BODY.size);
    stored.firstSpan = 0;
  }

  private storedOf({ key }: SoftStep | RigidStep): DeviceBody {
    return this.device.bodies.get(key) as DeviceBody;
  }

  private readonly makeRigid = (): DeviceBody => {
    const made = new DeviceBody(this.device.work);
    made.write();
    return made;
  };

  private takeScratch(length: number): number {
    return (this.scratch += length) - length;
  }

  private takeReport(length: number): number {
    return (this.reportLength += length) - length;
  }

  private writeIsland(island: Island, place: number, step: Step, shares: readonly Share[] | undefined): void {
    const { softs, rigids, rows } = island;
    const report = this.takeReport(ISLAND_REPORT.size);
    const rowLinks = this.takeScratch(LINK.size * rows.length);
    const gasEnd = this.writeBodies(island, place, step.timing);
    const firstRow = rows.length > 0 ? this.writeRows(rows, rowLinks) : 0;
    for (const body of softs) this.endSpans(body);
    for (const body of rigids) this.endSpans(body);
    const firstBody = placeOf(this.device, softs[0]);
    const modeCount = modeCountOf(island, shares);
    if (2 * freeBodyCountOf(island) > modeCount) this.shareModes(island, modeCount / 2);
    if (shares) {
      const { shareCount: firstShare, shareRecords, scratch } = this;
      const places = { island: place, firstBody, firstShare, shareRecords, modeCount, scratch };
      this.scratch = writeShares(this.writer, this.device.rest, island, shares, places);
      this.shareCount += shares.length;
      this.hasCutBodies ||= shares.some(({ parts }) => parts > 1);
    }
    const rounds = shares ? roundsOf(island, step.effort) + 1 - this.slices : 0;
    this.rounds = Math.max(this.rounds, rounds);
    const { limit, aim, unsafeError } = toleranceOf(island, step);
    const { data } = this.writer;
    const { offsets } = ISLAND;
    const at = FLOATS * place;
    putInteger(data, FLOATS * firstBody + BODY.offsets.rowLinks, rowLinks);
    putInteger(data, FLOATS * firstBody + BODY.offsets.rowCount, rows.length);
    putInteger(data, at + offsets.rowCount, rows.length);
    putInteger(data, at + offsets.firstBody, firstBody);
    putInteger(data, at + offsets.endBody, firstBody + BODY.size * (softs.length + rigids.length));
    putInteger(data, at + offsets.rows, firstRow);
    data[at + offsets.limit] = limit;
    data[at + offsets.aim] = aim;
    data[at + offsets.unsafeError] = unsafeError;
    data[at + offsets.usesModes] = Number(usesModes(island));
    data[at + offsets.isGuarded] = Number(isGuarded(island));
    putInteger(data, at + offsets.rounds, rounds);
    putInteger(data, at + offsets.gasEnd, gasEnd);
    putInteger(data, at + offsets.modeCount, modeCount);
    putInteger(data, at + offsets.modeMatrix, this.takeScratch(BLOCK.size * triangleIndex(modeCount, 0)));
    putInteger(data, at + offsets.modeLine, this.takeScratch(BLOCK.size * modeCount));
    putInteger(data, at + offsets.modeVectors, this.takeScratch(2 * modeCount));
    putInteger(data, at + offsets.outcome, this.takeScratch(OUTCOME.size));
    putInteger(data, at + offsets.report, report);
  }

  /** Returns the place after the last body that holds a gas, or 0. */
  private writeBodies({ softs, rigids }: Island, island: number, timing: Timing): number {
    const { writer, device } = this;
    let free = 0;
    let gasEnd = 0;
    for (const body of softs) {
      const stored = this.storedOf(body);
      const { loading, pairs } = body;
      const pairStates = this.takeScratch(PAIR_STATE.size * pairs.length);
      writeSoftBody(writer, device, stored, body, timing, this.takeReport(reportSizeOf(body)), pairStates);
      for (let index = 0; index < pairs.length; index++) {
        const pair = pairs[index];
        const other = pair.soft ? pair.soft : pair.rigid;
        this.addSpan(body, pairStates + PAIR_STATE.size * index, 0);
        if (other && other !== body) this.addSpan(other, pairStates + PAIR_STATE.size * index, 0);
      }
      this.enrol(stored, island, body.pins.count === 0 ? ++free : 0);
      if (loading === NO_LOADING) continue;
      const loads = loadFields(loading, writer, device.rest, this.takeScratch(loadScratchOf(loading)));
      BODY.write(writer.data, stored.place, loads);
      for (const { gasVolume } of loading.surfaces) if (gasVolume > 0) gasEnd = stored.place + BODY.size;
    }
    for (const body of rigids) {
      const stored = this.storedOf(body);
      writer.fill(BODY, stored.place, [stored.places, this.rigidFields(body, timing), { gravity: softs[0].gravity }]);
      this.enrol(stored, island, ++free);
    }
    return gasEnd;
  }

  private enrol({ place }: DeviceBody, island: number, modeIndex: number): void {
    const { data } = this.writer;
    putInteger(data, FLOATS * place + BODY.offsets.island, island);
    putInteger(data, FLOATS * place + BODY.offsets.modeIndex, modeIndex);
    data[FLOATS * place + BODY.offsets.leadsModes] = Number(modeIndex > 0);
  }

  private shareModes(island: Island, groups: number): void {
    groupFreeBodies(island, groups).forEach((sharers, group) =>
      sharers.forEach(({ body, place }, index) =>
        BODY.write(this.writer.data, placeOf(this.device, body), {
          modeIndex: group + 1,
          leadsModes: index === 0,
          sharesModes: sharers.length > 1,
          nextSharer: placeOf(this.device, sharers.at(index + 1)?.body),
          modeOffset: v3.subtract(v3.vec3(), place, sharers[0].place),
        }),
      ),
    );
  }

  /** Puts some links at the head of a body's list. */
  private addSpan(body: SoftStep | RigidStep, pairState: number, rowLink: number): void {
    const stored = this.storedOf(body);
    const span = this.writer.reserve(SPAN.size);
    const { data } = this.writer;
    putInteger(data, FLOATS * span + SPAN.offsets.next, stored.firstSpan);
    putInteger(data, FLOATS * span + SPAN.offsets.pairState, pairState);
    putInteger(data, FLOATS * span + SPAN.offsets.rowLink, rowLink);
    stored.firstSpan = span;
  }

  private endSpans(body: SoftStep | RigidStep): void {
    const stored = this.storedOf(body);
    const { data } = this.writer;
    putInteger(data, FLOATS * stored.place + BODY.offsets.firstSpan, stored.firstSpan);
  }

  private rigidFields(body: RigidStep, { rigidStep, implicitStep }: Timing): BodyFields {
    const scale = 1 / (rigidStep * implicitStep);
    return {
      nodeCount: this.storedOf(body).nodeCount,
      isRigid: true,
      massTerm: body.mass * scale,
      rigidInertia: body.inertia.map((value) => value * scale),
      rigidTravel: body.travel,
      rigidTurn: body.turn,
      rigidEndVelocity: body.endVelocity,
      deliveredDisplacement: body.delivered.displacement,
      deliveredVelocity: body.delivered.velocity,
      historyScale: body.historyScale,
      report: this.takeReport(RIGID_REPORT.size),
    };
  }

  private writeRows(rows: readonly RowStep[], links: number): number {
    const newRows = new Set(rows.filter(({ key }) => !this.device.multipliers.has(key)));
    return this.writer.push(ROW, rows, (row, index) => this.rowFields(row, links + LINK.size * index, newRows));
  }

  private rowFields(row: RowStep, link: number, newRows: ReadonlySet<RowStep>): Parameters<typeof ROW.write>[2] {
    const { a, b, grip, relaxation, penalty, memory, lower, upper } = row;
    const multiplierOf = ({ key }: RowStep): number =>
      obtain(this.device.multipliers, key, () => this.device.work.allocate(1)).start;
    const terms = [...a.terms, ...b.terms];
    const bodies = [...new Set(terms.map(({ body }) => body))];
    for (const body of bodies) this.addSpan(body, 0, link);
    const [firstBody, secondBody] = bodies.map((body) => placeOf(this.device, body));
    return {
      ...{ relaxation, penalty, memory, lower, upper, firstBody, secondBody, goal: row.target },
      ...(grip && !newRows.has(grip.row) && { grip: grip.friction, gripMultiplier: multiplierOf(grip.row) }),
      constants: [...a.constant, ...b.constant],
      travels: [...a.travel, ...b.travel],
      terms: this.writer.push(TERM, terms, ({ body, node, weight, arm, turning }, index) => ({
        body: placeOf(this.device, body),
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
      report: this.takeReport(ROW_REPORT.size),
    };
  }
}
