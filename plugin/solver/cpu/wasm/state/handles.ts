// What the host has handed over, by the handle that it chose. Each thing has an arena, and goes with it.
import { Arena, statics } from "../memory";

const arenas = statics.list<Arena | null>();
const things = statics.list<usize>();

export function lookUp<T>(handle: i32): T {
  return changetype<T>(handle < things.length ? things[handle] : 0);
}

export function release(handle: i32): void {
  const arena = handle < arenas.length ? arenas[handle] : null;
  if (!arena) return;
  arena.dispose();
  arenas[handle] = null;
  things[handle] = 0;
}

/** Replaces whatever had the handle. */
export function keep<T>(handle: i32, arena: Arena, thing: T): T {
  release(handle);
  while (things.length <= handle) {
    arenas.push(null);
    things.push(0);
  }
  arenas[handle] = arena;
  things[handle] = changetype<usize>(thing);
  return thing;
}
