import { Vec3 } from "../math/vec3";
import { Arena, Doubles } from "../memory";
import { Tape } from "../state/tape";

/** What a contact leaves to the next step. Its vectors follow it in memory. */
@unmanaged
export class PastContact {
  public pairId: i32;
  public candidate: i32;
  public isTouching: bool;
  /** Whether it began a rebound that the body has yet to take up. It then pushes on for one step more. */
  public isRebounding: bool;
  /** How deep its law had it, and how deep it truly was. */
  public depth: f64;
  public trueDepth: f64;
  public normalForce: f64;
  public approach: f64;

  public get normal(): Vec3 {
    return changetype<Doubles>(changetype<usize>(this) + offsetof<PastContact>());
  }

  public get shear(): Vec3 {
    return this.normal.from(3);
  }

  public get slip(): Vec3 {
    return this.normal.from(6);
  }

  public get force(): Vec3 {
    return this.normal.from(9);
  }

  public get anchor(): Vec3 {
    return this.normal.from(12);
  }
}

const STRIDE = offsetof<PastContact>() + 15 * sizeof<f64>();

/** A body's contacts of the last step, in the order in which they are always found. */
@unmanaged
export class ContactHistory {
  private arena: Arena;
  private first: usize;
  public count: i32;
  private cursor: i32;

  public static create(arena: Arena): ContactHistory {
    const history = arena.make<ContactHistory>();
    history.arena = arena.child();
    return history;
  }

  /** Forgets them all, and makes room for so many. */
  public restart(count: i32): void {
    this.arena.reset();
    this.first = this.arena.take(STRIDE * usize(count));
    this.count = count;
    this.cursor = 0;
  }

  public carry(tape: Tape): void {
    const count = tape.value(this.count);
    if (tape.isPlaying) this.restart(count);
    tape.bytes(this.first, STRIDE * usize(count));
  }

  public at(index: i32): PastContact {
    return changetype<PastContact>(this.first + STRIDE * usize(index));
  }

  public heaviestLoad(): f64 {
    let load: f64 = 0;
    for (let index = 0; index < this.count; index++) load = max(load, this.at(index).normalForce);
    return load;
  }

  public totalLoad(): f64 {
    let load: f64 = 0;
    for (let index = 0; index < this.count; index++) load += this.at(index).normalForce;
    return load;
  }

  /** Ask nearly in order: one pass through the list then serves a whole step. */
  public find(pairId: i32, candidate: i32): PastContact | null {
    const at = this.firstFrom(pairId, candidate);
    return at < this.count && orderOf(this.at(at), pairId, candidate) === 0 ? this.at(at) : null;
  }

  /** The place of that contact, or of the next that there is. */
  public firstFrom(pairId: i32, candidate: i32): i32 {
    while (this.cursor > 0 && orderOf(this.at(this.cursor - 1), pairId, candidate) >= 0) this.cursor--;
    while (this.cursor < this.count && orderOf(this.at(this.cursor), pairId, candidate) < 0) this.cursor++;
    return this.cursor;
  }
}

function orderOf(past: PastContact, pairId: i32, candidate: i32): i32 {
  return past.pairId !== pairId ? past.pairId - pairId : past.candidate - candidate;
}
