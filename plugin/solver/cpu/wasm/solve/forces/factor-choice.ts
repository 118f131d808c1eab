// Which factor a body uses, and when. That depends on the body's own past alone, and the factors that bodies share only
// save work. So a body that is restored replays exactly, and no body changes the motion of one that it does not touch.
import { Arena } from "../../memory";
import { Model } from "../../shared";
import { Tape } from "../../state/tape";
import { RestInverse, RestInverses } from "./rest-inverse";

/** One factor serves moduli and steps within this ratio of its own. More makes the solve take more passes. */
const MOST_MISMATCH: f64 = 1.4;
/** Factors are made for so many moduli in each doubling. More leaves fewer bodies to share one. */
const RUNGS: u64 = 8;
/** A body goes back to so many factors without waiting: it has one for each length of step, and one for settling. */
const REMEMBERED = 6;

@unmanaged
class Choice {
  public mu: f64;
  public lambda: f64;
  public pinningSerial: i32;
  /** Of work, that the body has given to the factoring. */
  public shares: i32;
}

const STRIDE = offsetof<Choice>();

/** The last one used comes first. */
@unmanaged
export class FactorChoices {
  private first: usize;

  public static create(arena: Arena): FactorChoices {
    const own = arena.make<FactorChoices>();
    // The last is room for one on its way to the front.
    own.first = arena.take(STRIDE * (REMEMBERED + 1));
    return own;
  }

  /** Gives it so many `shares` of work. Returns nothing if it needs more, or if the model is too large for any factor. */
  public obtain(
    inverses: RestInverses,
    pinningSerial: i32,
    model: Model,
    mu: f64,
    lambda: f64,
    shares: i32,
  ): RestInverse | null {
    const choice = this.choose(pinningSerial, mu, lambda);
    const inverse = inverses.obtain(model, choice.mu, choice.lambda, choice.shares + shares);
    if (!inverse) choice.shares += shares;
    else choice.shares = inverse.shares;
    return inverse;
  }

  public carry(tape: Tape): void {
    tape.bytes(this.first, STRIDE * REMEMBERED);
  }

  private choose(pinningSerial: i32, mu: f64, lambda: f64): Choice {
    let index = 0;
    while (index < REMEMBERED && !serves(this.at(index), pinningSerial, mu, lambda)) index++;
    if (index === 0) return this.at(0);
    const choice = this.at(REMEMBERED);
    if (index < REMEMBERED) memory.copy(changetype<usize>(choice), changetype<usize>(this.at(index)), STRIDE);
    else {
      choice.mu = nearestRung(mu);
      choice.lambda = nearestRung(lambda + (2 * mu) / 3) - (2 * choice.mu) / 3;
      choice.pinningSerial = pinningSerial;
      choice.shares = 0;
    }
    memory.copy(this.first + STRIDE, this.first, STRIDE * usize(min(index, REMEMBERED - 1)));
    memory.copy(this.first, changetype<usize>(choice), STRIDE);
    return this.at(0);
  }

  private at(index: i32): Choice {
    return changetype<Choice>(this.first + STRIDE * usize(index));
  }
}

function serves(choice: Choice, pinningSerial: i32, mu: f64, lambda: f64): bool {
  return (
    choice.pinningSerial === pinningSerial &&
    isNear(mu, choice.mu) &&
    isNear(lambda + 2 * mu, choice.lambda + 2 * choice.mu)
  );
}

function isNear(a: f64, b: f64): bool {
  return a <= MOST_MISMATCH * b && b <= MOST_MISMATCH * a;
}

/** The bits of a positive float rise nearly as its logarithm does. */
function nearestRung(value: f64): f64 {
  const rung = (u64(1) << 52) / RUNGS;
  return reinterpret<f64>(((reinterpret<u64>(value) + rung / 2) / rung) * rung);
}
