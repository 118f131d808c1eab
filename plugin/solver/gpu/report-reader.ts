/** A step's report: for each island its own record, each soft body with its pairs, the rigid bodies, and the rows. */
import * as m3 from "../../math/mat3";
import type { Island, Key, SoftStep, Step } from "../step";
import { judge, toleranceOf } from "../tolerance";
import type { DeviceBody } from "./device-body";
import { BODY_REPORT, ISLAND_REPORT, PAIR_REPORT, RIGID_REPORT, ROW_REPORT } from "./layout";
import { FLOATS, getMatrix, getVector } from "./records";

/** In vec4s, with its pairs. */
export function reportSizeOf({ pairs }: SoftStep): number {
  let size = BODY_REPORT.size;
  for (let index = 0; index < pairs.length; index++) size += PAIR_REPORT.size * pairs[index].results.length;
  return size;
}

export function readReport(step: Step, report: Float32Array, bodies: ReadonlyMap<Key, DeviceBody>): void {
  let place = 0;
  for (const island of step.islands) {
    const first = place;
    let isSound = true;
    place += ISLAND_REPORT.size;
    for (const body of island.softs) {
      const size = reportSizeOf(body);
      if (clearUnlessFinite(report, place, size)) {
        isSound = false;
        BODY_REPORT.write(report, place, restingReportOf(body));
      }
      readBody(body, report, FLOATS * place, bodies.get(body.key));
      place += size;
    }
    for (const body of island.rigids) {
      if (clearUnlessFinite(report, place, RIGID_REPORT.size)) isSound = false;
      body.result = RIGID_REPORT.read(report, place);
      place += RIGID_REPORT.size;
    }
    for (const row of island.rows) {
      if (clearUnlessFinite(report, place, ROW_REPORT.size)) isSound = false;
      row.result = ROW_REPORT.read(report, place);
      place += ROW_REPORT.size;
    }
    readIsland(island, step, report, FLOATS * first, isSound);
  }
  step.isReported = true;
}

/**
 * A shader's compiler may assume that NaN never occurs, and drop the solver's own test for it. One that reached Havok
 * or a mesh would spread through the scene. Returns whether the record was cleared.
 */
function clearUnlessFinite(report: Float32Array, place: number, size: number): boolean {
  const end = FLOATS * (place + size);
  let sum = 0;
  for (let at = FLOATS * place; at < end; at++) sum += report[at];
  if (Number.isFinite(sum)) return false;
  report.fill(0, FLOATS * place, end);
  return true;
}

/** A body that stands at its origin, which is near where it was last seen. */
function restingReportOf({ model: { radius } }: SoftStep): Parameters<typeof BODY_REPORT.write>[2] {
  return { fit: m3.mat3(1), min: [-radius, -radius, -radius], max: [radius, radius, radius] };
}

function readIsland(island: Island, step: Step, report: Float32Array, at: number, isSound: boolean): void {
  const { result } = island;
  const { offsets } = ISLAND_REPORT;
  result.newtonIterations = report[at + offsets.newtonIterations];
  result.linearIterations = report[at + offsets.linearIterations];
  result.residual = report[at + offsets.error];
  result.failed = report[at + offsets.failed] !== 0 || !isSound || !Number.isFinite(result.residual);
  judge(result, toleranceOf(island, step));
}

function readBody({ result, pairs }: SoftStep, report: Float32Array, at: number, stored: DeviceBody | undefined): void {
  const { offsets } = BODY_REPORT;
  getVector(result.centre, report, at + offsets.centre);
  getVector(result.velocity, report, at + offsets.velocity);
  getVector(result.angularVelocity, report, at + offsets.angularVelocity);
  getMatrix(result.fit, report, at + offsets.fit);
  getVector(result.min, report, at + offsets.min);
  getVector(result.max, report, at + offsets.max);
  getVector(result.minVelocity, report, at + offsets.minVelocity);
  getVector(result.maxVelocity, report, at + offsets.maxVelocity);
  result.droppedContacts = report[at + offsets.droppedContacts] | 0;
  stored?.contacts?.note(report[at + offsets.wantedContacts] | 0, result.droppedContacts);
  getVector(result.absorbed, report, at + offsets.absorbed);
  result.contactCount = 0;
  let first = at + FLOATS * BODY_REPORT.size;
  for (let index = 0; index < pairs.length; index++) {
    const { results } = pairs[index];
    for (let place = 0; place < results.length; place++, first += FLOATS * PAIR_REPORT.size) {
      const touch = results[place];
      result.contactCount += touch.count = report[first + PAIR_REPORT.offsets.count] | 0;
      touch.force = report[first + PAIR_REPORT.offsets.force];
      touch.speed = report[first + PAIR_REPORT.offsets.speed];
      getVector(touch.point, report, first + PAIR_REPORT.offsets.point);
      getVector(touch.normal, report, first + PAIR_REPORT.offsets.normal);
    }
  }
}
