import { Doubles, scratch } from "../memory";

const enum Pass {
  measure,
  record,
  play,
}

/**
 * Bytes that state is recorded on, or played back from. One function serves for both, so that they cannot disagree: it
 * passes each value through the tape, and keeps what comes out.
 */
@unmanaged
export class Tape {
  /** The bytes so far. */
  public length: usize;
  private start: usize;
  private pass: Pass;

  /** One that only counts bytes. */
  public static measuring(): Tape {
    return scratch.make<Tape>();
  }

  public static recording(start: usize): Tape {
    return Tape.measuring().begin(start, Pass.record);
  }

  public static playing(start: usize): Tape {
    return Tape.measuring().begin(start, Pass.play);
  }

  public get isPlaying(): bool {
    return this.pass === Pass.play;
  }

  public value<T>(value: T): T {
    const at = this.start + this.length;
    this.length += sizeof<T>();
    if (this.pass === Pass.record) store<T>(at, value);
    return this.isPlaying ? load<T>(at) : value;
  }

  public bytes(address: usize, count: usize): void {
    if (this.pass === Pass.record) memory.copy(this.start + this.length, address, count);
    if (this.isPlaying) memory.copy(address, this.start + this.length, count);
    this.length += count;
  }

  public doubles(values: Doubles, count: i32): void {
    this.bytes(values.address, sizeof<f64>() * usize(count));
  }

  private begin(start: usize, pass: Pass): Tape {
    this.start = start;
    this.pass = pass;
    return this;
  }
}
