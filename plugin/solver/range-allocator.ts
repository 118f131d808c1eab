export interface Range {
  readonly start: number;
  readonly length: number;
}

/** Hands out ranges of a buffer, lowest first, and takes them back. A range never moves. */
export class RangeAllocator {
  /** In ascending order. */
  private readonly used: Range[] = [];

  public constructor(private readonly limit: number) {}

  /** How long the buffer must be to hold every range. */
  public get end(): number {
    const last = this.used.at(-1);
    return last ? last.start + last.length : 0;
  }

  /** Returns `undefined` if no gap below the limit is long enough. */
  public allocate(length: number): Range | undefined {
    let start = 0;
    let index = 0;
    for (; index < this.used.length && this.used[index].start - start < length; index++) {
      start = this.used[index].start + this.used[index].length;
    }
    if (start + length > this.limit) return undefined;
    const range = { start, length };
    this.used.splice(index, 0, range);
    return range;
  }

  public free(range: Range | undefined): void {
    const index = range ? this.used.indexOf(range) : -1;
    if (index >= 0) this.used.splice(index, 1);
  }
}
