/** What JSON can hold. */
export type Plain = number | boolean | string | null | readonly Plain[] | PlainObject;
export interface PlainObject {
  [name: string]: Plain;
}

/**
 * Named values that state is recorded on, or played back from. One method serves for both, so that they cannot
 * disagree: it passes each value through the tape, and keeps what comes out. One that was not recorded is unchanged.
 */
export class Tape {
  private readonly counts = new Map<string, number>();

  public constructor(
    public readonly entries: PlainObject,
    public readonly isPlaying: boolean,
  ) {}

  /** Whether it plays, and has nothing to play. */
  public get isBlank(): boolean {
    return this.isPlaying && Object.keys(this.entries).length === 0;
  }

  /** A recorded array or object is kept, and must not be changed afterwards. */
  public value<Value extends Plain>(name: string, value: Value): Value {
    if (this.isPlaying) return (this.entries[name] as Value | undefined) ?? value;
    this.entries[name] = value;
    return value;
  }

  /** In place. */
  public numbers(name: string, values: Float64Array): void {
    values.set(this.value(name, [...values]));
  }

  /** The tape of one part. Parts of one name are told apart by their order. */
  public part(name: string): Tape {
    const count = this.counts.get(name) ?? 0;
    this.counts.set(name, count + 1);
    return new Tape(this.value(count > 0 ? `${name} ${count}` : name, {}), this.isPlaying);
  }
}
