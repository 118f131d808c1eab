import type { Range } from "../range-allocator";
import type { Key } from "../step";
import type { Arena } from "./arena";
import type { DeviceBody } from "./device-body";
import type { RestStore } from "./rest-store";
import type { SolverKernels } from "./solver-kernels";

/** What outlasts a step. */
export interface DeviceState {
  readonly work: Arena;
  readonly rest: RestStore;
  readonly bodies: Map<Key, DeviceBody>;
  readonly multipliers: Map<Key, Range>;
  readonly kernels: SolverKernels;
}

/** Where a body's record is in the frame that is being written, or 0 for none. */
export function placeOf({ bodies }: DeviceState, body: { readonly key: Key } | undefined): number {
  return body ? (bodies.get(body.key) as DeviceBody).place : 0;
}
