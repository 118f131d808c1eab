import { Arena, Doubles } from "../../memory";
import { Tuning } from "../../shared";

/** The links' total stiffness and its first moment, which tell when they have changed. */
export const SIGNATURE_SIZE = 4;

/** A solid's factored coarse matrix, which serves from step to step, and what it was factored for. */
@unmanaged
export class CoarseMatrix {
  public factor: Doubles;
  /** In steps. */
  public age: i32;
  private arena: Arena;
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
    this.arena.reset();
    this.factor = this.arena.doubles(width * width);
    return true;
  }
}
