/** Writes a step's rigid bodies and constraint rows. */
import { isWide, type Probe, type RigidStep, type RowStep } from "../step";
import type { Handles } from "./handles";
import type { Message } from "./message";
import { PROBE, RIGID, ROW, TERM } from "./records";

export function writeRigid(message: Message, at: number, body: RigidStep, handles: Handles): void {
  message.setInt(at + RIGID.handle, handles.obtain(body.key));
  message.doubles[at + RIGID.mass] = body.mass;
  message.setValues(at + RIGID.inertia, body.inertia);
  message.setVector(at + RIGID.travel, body.travel);
  message.setVector(at + RIGID.turn, body.turn);
  message.setValues(at + RIGID.endVelocity, body.endVelocity);
  message.setValues(at + RIGID.deliveredDisplacement, body.delivered.displacement);
  message.setValues(at + RIGID.deliveredVelocity, body.delivered.velocity);
  message.doubles[at + RIGID.historyScale] = body.historyScale;
}

export function writeRow(message: Message, at: number, row: RowStep, handles: Handles): void {
  writeProbe(message, at + ROW.a, row.a, handles);
  writeProbe(message, at + ROW.b, row.b, handles);
  const { doubles } = message;
  message.setInt(at + ROW.handle, handles.obtain(row.key));
  message.setInt(at + ROW.isWide, isWide(row));
  doubles[at + ROW.target] = row.target;
  doubles[at + ROW.relaxation] = row.relaxation;
  doubles[at + ROW.penalty] = row.penalty;
  doubles[at + ROW.memory] = row.memory;
  doubles[at + ROW.lower] = row.lower;
  doubles[at + ROW.upper] = row.upper;
  doubles[at + ROW.impact] = row.impact ?? Infinity;
  if (!row.grip) return;
  message.setInt(at + ROW.gripRow, handles.obtain(row.grip.row.key));
  doubles[at + ROW.gripFriction] = row.grip.friction;
}

function writeProbe(message: Message, probe: number, { constant, travel, terms }: Probe, handles: Handles): void {
  message.setVector(probe + PROBE.constant, constant);
  message.setVector(probe + PROBE.travel, travel);
  let at = message.addList(probe + PROBE.terms, terms.length, TERM.SIZE);
  for (const { body, node, weight, arm, turning } of terms) {
    message.setInt(at + TERM.body, handles.obtain(body.key));
    message.setInt(at + TERM.node, node);
    message.setInt(at + TERM.turning, turning ?? 0);
    message.setInt(at + TERM.hasArm, arm !== undefined);
    message.doubles[at + TERM.weight] = weight;
    if (arm) message.setVector(at + TERM.arm, arm);
    at += TERM.SIZE;
  }
}
