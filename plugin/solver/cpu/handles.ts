import type { Message } from "./message";
import { Command } from "./records";

/** Numbers the things that the solver keeps. Commands arrive in order, so a number can be used again at once. */
export class Handles {
  private readonly known = new WeakMap<object, number>();
  private readonly free: number[] = [];
  private count = 0;
  /** What many bodies share has no owner to release it. */
  private readonly orphans = new FinalizationRegistry<number>((handle) => this.released.push(handle));
  private readonly released: number[] = [];

  /** Zero if it has none. */
  public find(thing: object): number {
    return this.known.get(thing) ?? 0;
  }

  /** With `write`, a new thing is also described to the solver. */
  public obtain<Thing extends object>(
    thing: Thing,
    message?: Message,
    write?: (message: Message, handle: number, thing: Thing) => void,
  ): number {
    const known = this.known.get(thing);
    if (known) return known;
    const handle = this.free.pop() ?? ++this.count;
    this.known.set(thing, handle);
    this.orphans.register(thing, handle, thing);
    if (message) write?.(message, handle, thing);
    return handle;
  }

  public release(thing: object): void {
    const handle = this.known.get(thing);
    if (!handle) return;
    this.known.delete(thing);
    this.orphans.unregister(thing);
    this.released.push(handle);
  }

  /** Tells the solver what has been released. Only then are those numbers free. */
  public flush(message: Message): void {
    for (let handle = this.released.pop(); handle; handle = this.released.pop()) {
      message.begin(Command.release, handle);
      this.free.push(handle);
    }
  }
}
