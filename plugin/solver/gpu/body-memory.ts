/** What the device keeps of a soft body from step to step, besides its nodes. Records are copied by their layout. */
import { hashOf } from "../../math/hash";
import type { SolverMemory } from "../backend";
import { coarseSizeOf, triangleIndex } from "../coarse-space";
import type { BodyModel } from "../body-model";
import type { Arena } from "./arena";
import type { ContactBuffer } from "./contact-buffer";
import type { DeviceBody } from "./device-body";
import { BLOCK, HISTORY, STATE } from "./layout";
import type { Readback } from "./readback";
import { FLOATS } from "./records";
import { kernelSources } from "./sources";

let format: string | undefined;

/** Any change to the kernels may change what the records mean. */
function memoryFormat(): string {
  return (format ??= `gpu ${hashOf(...Object.values(kernelSources([], [], 1)))}`);
}

/** In vec4s. The memory is the contact buffer's sizing, the state, any coarse matrix, and the history. */
const STATE_AT = 1;
const MATRIX_AT = STATE_AT + STATE.size;

function matrixSizeOf({ model }: DeviceBody, hasStepped: boolean): number {
  return hasStepped ? BLOCK.size * triangleIndex(coarseSizeOf(model as BodyModel), 0) : 0;
}

export async function readMemory(body: DeviceBody, work: Arena, readback: Readback): Promise<SolverMemory> {
  const contacts = body.contacts as ContactBuffer;
  const { sizing, history: first, capacity } = contacts;
  const [state, matrix, history] = await Promise.all([
    readback.read(work, body.places.state, STATE.size),
    readback.read(work, body.places.coarseMatrix, Math.max(matrixSizeOf(body, true), 1)),
    readback.read(work, first, HISTORY.size * capacity),
  ]);
  // An engine that was disposed meanwhile has sent nothing.
  if (history.length === 0) return { format: "", bytes: new Uint8Array() };
  const { historyCount, hasStepped } = STATE.read(state, 0);
  const matrixSize = matrixSizeOf(body, hasStepped);
  const data = new Float32Array(FLOATS * (MATRIX_AT + matrixSize + HISTORY.size * historyCount));
  data.set(sizing);
  STATE.copy(state, data, STATE_AT, 1);
  BLOCK.copy(matrix, data, MATRIX_AT, matrixSize / BLOCK.size);
  HISTORY.copy(history, data, MATRIX_AT + matrixSize, historyCount);
  return { format: memoryFormat(), bytes: new Uint8Array(data.buffer) };
}

export function writeMemory(body: DeviceBody, work: Arena, memory: SolverMemory): void {
  if (memory.format !== memoryFormat()) return;
  const contacts = body.contacts as ContactBuffer;
  const data = new Float32Array(memory.bytes.slice().buffer);
  if (!contacts.takeSizing(data)) return;
  const historyAt = MATRIX_AT + matrixSizeOf(body, STATE.read(data, STATE_AT).hasStepped);
  const send = (place: number, from: number, to: number): void => {
    if (to > from) work.write(place, data.subarray(FLOATS * from, FLOATS * to));
  };
  send(body.places.state, STATE_AT, MATRIX_AT);
  send(body.places.coarseMatrix, MATRIX_AT, historyAt);
  send(contacts.history, historyAt, data.length / FLOATS);
}
