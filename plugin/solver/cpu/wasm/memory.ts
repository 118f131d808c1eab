// This folder is AssemblyScript. Nothing in it is collected: all memory comes from arenas, which are freed whole.

/** A pointer to values. It knows no length. */
@unmanaged
export class Span<T> {
  @inline
  @operator("[]")
  public get(index: i32): T {
    return load<T>(changetype<usize>(this) + (usize(index) << alignof<T>()));
  }

  @inline
  @operator("[]=")
  public set(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + (usize(index) << alignof<T>()), value);
  }

  @inline
  public from(index: i32): Span<T> {
    return changetype<Span<T>>(changetype<usize>(this) + (usize(index) << alignof<T>()));
  }

  @inline
  public get address(): usize {
    return changetype<usize>(this);
  }

  public clear(count: i32): void {
    memory.fill(this.address, 0, usize(count) << alignof<T>());
  }

  public copy(values: Span<T>, count: i32): void {
    memory.copy(this.address, values.address, usize(count) << alignof<T>());
  }
}

export type Doubles = Span<f64>;
export type Floats = Span<f32>;
export type Ints = Span<i32>;
export type Quads = Span<v128>;

const ALIGNMENT: usize = 16;
const LEAST_CHUNK: usize = 1024;

/** Hands out zeroed memory, in whole quads. */
@unmanaged
export class Arena {
  /** Each chunk begins with the address of the one before. */
  private chunk: usize;
  private next: usize;
  private end: usize;
  private capacity: usize;
  private firstChild: Arena | null;
  private sibling: Arena | null;

  public static create(): Arena {
    const address = heap.alloc(offsetof<Arena>());
    memory.fill(address, 0, offsetof<Arena>());
    return changetype<Arena>(address);
  }

  /** One that can be reset by itself, and is disposed of with this one. */
  public child(): Arena {
    const child = Arena.create();
    child.sibling = this.firstChild;
    this.firstChild = child;
    return child;
  }

  public take(bytes: usize): usize {
    const size = (bytes + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
    if (size > this.end - this.next) this.grow(max(size, LEAST_CHUNK + this.capacity / 8));
    const address = this.next;
    this.next = address + size;
    return address;
  }

  public make<T>(): T {
    return changetype<T>(this.take(offsetof<T>()));
  }

  public span<T>(count: i32): Span<T> {
    return changetype<Span<T>>(this.take(usize(count) << alignof<T>()));
  }

  public doubles(count: i32): Doubles {
    return this.span<f64>(count);
  }

  public ints(count: i32): Ints {
    return this.span<i32>(count);
  }

  public quads(count: i32): Quads {
    return this.span<v128>(count);
  }

  public list<T>(): List<T> {
    const list = this.make<List<T>>();
    list.arena = this;
    return list;
  }

  /** Takes everything back, and keeps room for as much in one piece. */
  public reset(): void {
    if (this.chunk === 0) return;
    if (load<usize>(this.chunk) === 0) {
      memory.fill(this.chunk, 0, this.next - this.chunk);
      this.next = this.chunk + ALIGNMENT;
      return;
    }
    const capacity = this.capacity;
    this.empty();
    this.grow(capacity);
  }

  public dispose(): void {
    for (let child = this.firstChild; child;) {
      const sibling = child.sibling;
      child.dispose();
      child = sibling;
    }
    this.empty();
    heap.free(changetype<usize>(this));
  }

  private grow(wanted: usize): void {
    const size = (wanted + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
    const chunk = heap.alloc(size + ALIGNMENT);
    memory.fill(chunk, 0, size + ALIGNMENT);
    store<usize>(chunk, this.chunk);
    this.chunk = chunk;
    this.next = chunk + ALIGNMENT;
    this.end = this.next + size;
    this.capacity += size;
  }

  /** Takes everything back, and keeps no room. */
  public empty(): void {
    while (this.chunk !== 0) {
      const previous = load<usize>(this.chunk);
      heap.free(this.chunk);
      this.chunk = previous;
    }
    this.next = this.end = this.capacity = 0;
  }
}

@unmanaged
export class List<T> {
  public arena: Arena;
  public length: i32;
  private capacity: i32;
  private items: Span<T>;

  @inline
  @operator("[]")
  public get(index: i32): T {
    return this.items[index];
  }

  @inline
  @operator("[]=")
  public set(index: i32, item: T): void {
    this.items[index] = item;
  }

  public push(item: T): void {
    if (this.length === this.capacity) this.grow();
    this.items[this.length] = item;
    this.length++;
  }

  private grow(): void {
    this.capacity = max(2 * this.capacity, 8);
    const items = this.arena.span<T>(this.capacity);
    items.copy(this.items, this.length);
    this.items = items;
  }
}

/** For the temporaries of modules, which last for good. */
export const statics = Arena.create();
/** For all that lasts only while one island is stepped. */
export const scratch = Arena.create();
