// Hooke's law in a sheet's principal stretches, which is far softer where it is squeezed. See "Cloth" in docs/theory.md.
import { Doubles, scratch } from "../../memory";
import { SheetModuli, SheetTuning } from "../../shared";

@unmanaged
export class MembraneLaw {
  /** What `apply` leaves: the principal stresses, their derivatives by the stretches, and the energy for each unit of area. */
  public majorStress: f64;
  public minorStress: f64;
  public along: f64;
  public across: f64;
  public coupling: f64;
  public energy: f64;
  private moduli: SheetModuli;
  private areas: Doubles;

  public static create(moduli: SheetModuli, areas: Doubles): MembraneLaw {
    const own = scratch.make<MembraneLaw>();
    own.moduli = moduli;
    own.areas = areas;
    return own;
  }

  /**
   * Hooke's law is two springs: the larger strain, and the smaller less the narrowing that goes with the larger. Each is
   * soft when it is slack. For `reach`, see `TAUT_REACH`. With none, the derivatives are exact.
   */
  // prettier-ignore
  public apply(element: i32, larger: f64, smaller: f64, reach: f64): void {
    const moduli = this.moduli, modulus = moduli.stretching, poisson = moduli.poisson, plate = modulus / (1 - poisson * poisson);
    const slack = min((SheetTuning.WRINKLE_STIFFNESS * moduli.bending) / (this.areas[element] * modulus), 1);
    const lateral = smaller + poisson * larger;
    const pull = modulus * larger * (larger > 0 ? 1 : slack), lateralPull = plate * lateral * (lateral > 0 ? 1 : slack);
    const spring = plate * tautness(lateral, slack, reach);
    this.majorStress = pull + poisson * lateralPull;
    this.minorStress = lateralPull;
    this.along = modulus * tautness(larger, slack, reach) + poisson * poisson * spring;
    this.across = spring;
    this.coupling = poisson * spring;
    this.energy = (pull * larger + lateralPull * lateral) / 2;

    const crush = SheetTuning.CRUSH_STIFFNESS * modulus * (1 - slack), narrowing = larger > 0 ? poisson : 0;
    const squeeze = min(larger, 0), lateralSqueeze = min(smaller + narrowing * larger, 0);
    const push = crush * squeeze * squeeze, lateralPush = crush * lateralSqueeze * lateralSqueeze;
    this.majorStress += push * squeeze + narrowing * lateralPush * lateralSqueeze;
    this.minorStress += lateralPush * lateralSqueeze;
    this.along += 3 * (push + narrowing * narrowing * lateralPush);
    this.across += 3 * lateralPush;
    this.coupling += 3 * narrowing * lateralPush;
    this.energy += (push * squeeze * squeeze + lateralPush * lateralSqueeze * lateralSqueeze) / 4;
    if (larger <= moduli.stretchLimit) return;

    const jam = SheetTuning.JAM_STIFFNESS * modulus;
    const excess = larger - moduli.stretchLimit, lateralExcess = max(smaller - moduli.stretchLimit, 0);
    this.majorStress += jam * excess;
    this.minorStress += jam * lateralExcess;
    this.along += jam;
    this.across += lateralExcess > 0 ? jam : 0;
    this.energy += (jam * (excess * excess + lateralExcess * lateralExcess)) / 2;
  }
}

/** The share of a spring's stiffness that the matrix takes. */
function tautness(strain: f64, slack: f64, reach: f64): f64 {
  return strain >= 0 ? 1 : slack + ((1 - slack) * reach) / (reach - strain);
}
