// The CPU solver. The host writes a message of commands to `inbox`, calls `run`, and reads the answers from there.
import { execute, measuredGradient } from "./commands";
import { shapeDistance } from "./detect/shapes/distance";
import { Shape } from "./detect/shapes/shape";
import * as v3 from "./math/vec3";
import { scratch, statics } from "./memory";
import { Geometry, Header } from "./shared";
import { lookUp } from "./state/handles";
import { SoftBody } from "./state/soft-body";
import { Tape } from "./state/tape";

let message: usize = 0;

/** The address of room for a message, which lasts until the next call. */
export function inbox(bytes: usize): usize {
  if (message !== 0) heap.free(message);
  return (message = heap.alloc(bytes));
}

/** Makes the memory large enough for so many bytes more. The system gives it pages only as they are written. */
export function reserve(bytes: usize): void {
  heap.free(heap.alloc(bytes));
}

export function run(bytes: usize): void {
  for (let at = message; at < message + bytes; at += changetype<Header>(at).length) execute(changetype<Header>(at));
}

/** The address of the number of bytes that a body carries, as an f64. They follow it, until the next call. */
export function recordMemory(handle: i32): usize {
  const body = lookUp<SoftBody>(handle);
  scratch.reset();
  const measure = Tape.measuring();
  body.carry(measure);
  const address = scratch.take(sizeof<f64>() + measure.length);
  store<f64>(address, f64(measure.length));
  body.carry(Tape.recording(address + sizeof<f64>()));
  return address;
}

const point = v3.vec3();
const normal = statics.doubles(3);

/** See `shapeDistance`. It leaves the normal at `normalAddress`. */
export function distanceTo(geometry: i32, x: f64, y: f64, z: f64, reach: f64): f64 {
  return shapeDistance(changetype<Shape>(lookUp<Geometry>(geometry).data), v3.set(point, x, y, z), reach, normal);
}

export function normalAddress(): usize {
  return normal.address;
}

export function gradientAddress(): usize {
  return measuredGradient;
}
