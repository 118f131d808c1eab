/** A step's report: for each island its own record, each soft body with its pairs, the rigid bodies, and the rows. */
import type { Island, Key, SoftStep, Step } from "../step";
import { judge, toleranceOf } from "../tolerance";
import type { DeviceBody } from "./device-body";
import { BODY_REPORT, ISLAND_REPORT, PAIR_REPORT, RIGID_REPORT, ROW_REPORT } from "./layout";
import { FLOATS, getMatrix, getVector } from "./records";

export function readReport(step: Step, report: Float32Array, bodies: ReadonlyMap<Key, DeviceBody>): void {
  let place = 0;
  for (const island of step.islands) {
    readIsland(island, step, report, FLOATS * place);
    place += ISLAND_REPORT.size;
    for (const body of island.softs) {
      readBody(body, report, FLOATS * place, bodies.get(body.key));
      place += BODY_REPORT.size + PAIR_REPORT.size * body.pairs.length;
    }
    for (const body of island.rigids) {
      body.result = RIGID_REPORT.read(report, place);
      place += RIGID_REPORT.size;
    }
    for (const row of island.rows) {
      row.result = ROW_REPORT.read(report, place);
      place += ROW_REPORT.size;
    }
  }
  step.isReported = true;
}

function readIsland(island: Island, step: Step, report: Float32Array, at: number): void {
  const { result } = island;
  const { offsets } = ISLAND_REPORT;
  result.newtonIterations = report[at + offsets.newtonIterations];
  result.linearIterations = report[at + offsets.linearIterations];
  result.failed = report[at + offsets.failed] !== 0;
  result.residual = report[at + offsets.error];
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
  result.contactCount = 0;
  for (let index = 0; index < pairs.length; index++) {
    const touch = pairs[index].result;
    const first = at + FLOATS * (BODY_REPORT.size + PAIR_REPORT.size * index);
    result.contactCount += touch.count = report[first + PAIR_REPORT.offsets.count] | 0;
    touch.force = report[first + PAIR_REPORT.offsets.force];
    getVector(touch.point, report, first + PAIR_REPORT.offsets.point);
    getVector(touch.normal, report, first + PAIR_REPORT.offsets.normal);
  }
}
