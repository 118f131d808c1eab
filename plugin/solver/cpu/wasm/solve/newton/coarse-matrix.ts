import { Arena, Doubles } from "../../memory";
import { Tuning } from "../../shared";
import { Tape } from "../../state/tape";

/** The links' total stiffness and its first moment, which tell when they have changed. */
export const SIGNATURE_SIZE = 4;

/** A solid's factored coarse matrix, which serves from step to step, and what it was factored for. */
@unmanaged
export class CoarseMatrix {
  public factor: Doubles;
  /** In steps. */
  public age: i32;
  private arena: Arena;
  private width: i32;
  private pinningSerial: i32;
  private signature: Doubles;
  private inertia: f64;
  private mu: f64;
  private lambda: f64;

  public static create(arena: Arena): CoarseMatrix {
    const matrix = arena.make<CoarseMatrix>();
    matrix.arena = arena.child();
    matrix.signature = arena.doubles(SIGNATURE_SIZE);
    return matrix;
  }

  /** If its terms have changed enough, leaves `factor` zero for the caller to fill in, and says so. */
  public expire(width: i32, pinningSerial: i32, signature: Doubles, inertia: f64, mu: f64, lambda: f64): bool {
    const change = Tuning.REFACTOR_CHANGE;
    let isStale =
      pinningSerial !== this.pinningSerial ||
      abs(inertia - this.inertia) > change * inertia ||
      abs(mu - this.mu) > change * mu ||
      abs(lambda - this.lambda) > change * (abs(lambda) + mu) ||
      (signature[3] > 0 && this.age > i32(Tuning.REFACTOR_AGE));
    for (let index = 0; index < SIGNATURE_SIZE; index++)
      if (abs(signature[index] - this.signature[index]) > (change * signature[3]) / 2) isStale = true;
    if (!isStale) return false;
    this.signature.copy(signature, SIGNATURE_SIZE);
    this.pinningSerial = pinningSerial;
    this.inertia = inertia;
    this.mu = mu;
    this.lambda = lambda;
    this.age = 0;
    this.restart(width);
    return true;
  }

  public carry(tape: Tape): void {
    this.age = tape.value(this.age);
    this.pinningSerial = tape.value(this.pinningSerial);
    this.inertia = tape.value(this.inertia);
    this.mu = tape.value(this.mu);
    this.lambda = tape.value(this.lambda);
    tape.doubles(this.signature, SIGNATURE_SIZE);
    const width = tape.value(this.width);
    if (tape.isPlaying) this.restart(width);
    for (let row = 0; row < width; row++) tape.doubles(this.factor.from(row * width), row + 1);
  }

  private restart(width: i32): void {
    this.arena.reset();
    this.width = width;
    this.factor = this.arena.doubles(width * width);
  }
}
