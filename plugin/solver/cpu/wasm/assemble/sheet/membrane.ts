// A sheet's stretching. The twin of shaders/assemble/sheet/membrane.wgsl.
import * as m3 from "../../math/mat3";
import { square } from "../../math/scalar";
import * as v3 from "../../math/vec3";
import { Doubles, scratch } from "../../memory";
import { Model, SheetModel, SheetModuli, SheetTuning } from "../../shared";
import { SoftBody } from "../../state/soft-body";
import { MembraneLaw } from "./membrane-law";
import { flowInPlane } from "./plastic-membrane";

/**
 * What a triangle keeps for its matrix. FIRST and SECOND are its principal directions now, and SLOPES has, for its
 * second and its third corner, h along each of them at rest. The rest are stiffnesses, times its area.
 */
export const enum Tangent {
  FIRST = 0,
  SECOND = 3,
  SLOPES = 6,
  /** Of the two stretches and between them. */
  ALONG = 10,
  ACROSS = 11,
  COUPLING = 12,
  /** Of each of the two shears by itself, and between them. */
  SHEAR = 13,
  SHEAR_COUPLING = 14,
  /** Of tilting each direction out of the plane. */
  FIRST_TILT = 15,
  SECOND_TILT = 16,
  SIZE = 17,
}

// prettier-ignore
const first = v3.vec3(), second = v3.vec3(), pull = v3.vec3(), otherPull = v3.vec3();
const inverse = m3.mat3();
/** What `decompose` leaves: the principal stretches, and the cosine and the sine of the first one's direction at rest. */
let major: f64, minor: f64, cosine: f64, sine: f64;

/** It lasts for one step. */
@unmanaged
export class Membrane {
  public tangents: Doubles;
  private body: SoftBody;
  private model: Model;
  private sheet: SheetModel;
  private moduli: SheetModuli;
  private law: MembraneLaw;
  /** Those of the `sheet`, or with dents those that give Fₑ. */
  private slopes: Doubles;
  /** For each triangle, the xx, yy and xy of its second Piola–Kirchhoff stress when the step began. */
  private startStresses: Doubles;
  private ends: Doubles;

  public static create(body: SoftBody): Membrane {
    const own = scratch.make<Membrane>();
    const count = body.model.elementCount;
    own.body = body;
    own.model = body.model;
    own.sheet = body.model.sheet!;
    own.moduli = body.input.sheetModuli!;
    own.law = MembraneLaw.create(own.moduli, own.sheet.areas);
    own.slopes = body.plasticity ? dentedSlopesOf(body) : own.sheet.slopes;
    own.tangents = scratch.doubles(Tangent.SIZE * count);
    own.startStresses = scratch.doubles(3 * count);
    own.ends = scratch.doubles(body.size);
    for (let element = 0; element < count && own.moduli.viscosity > 0; element++) {
      own.decompose(element, body.positions);
      own.law.apply(element, major - 1, minor - 1, 0);
      const larger = own.law.majorStress / major;
      const smaller = own.law.minorStress / minor;
      const difference = larger - smaller;
      v3.set(
        v3.at(own.startStresses, element),
        smaller + difference * cosine * cosine,
        smaller + difference * sine * sine,
        difference * cosine * sine,
      );
    }
    return own;
  }

  /** Adds the elastic and viscous forces after the body's `step`, and returns the elastic energy. */
  // prettier-ignore
  public addForces(forces: Doubles): f64 {
    const viscosity = this.moduli.viscosity, gain = 1 + viscosity, law = this.law;
    for (let at = 0; at < this.body.size; at++) this.ends[at] = this.body.positions[at] + this.body.step[at];
    let energy: f64 = 0;
    for (let element = 0, out = this.tangents; element < this.model.elementCount; element++, out = out.from(Tangent.SIZE)) {
      const area = this.sheet.areas[element], slopes = this.slopes.from(4 * element), start = v3.at(this.startStresses, element);
      this.decompose(element, this.ends);
      const u = v3.scale(out.from(Tangent.FIRST), first, 1 / major), v = v3.scale(out.from(Tangent.SECOND), second, 1 / minor);
      for (let at = 0; at < 4; at += 2) {
        out[Tangent.SLOPES + at] = cosine * slopes[at] + sine * slopes[at + 1];
        out[Tangent.SLOPES + at + 1] = cosine * slopes[at + 1] - sine * slopes[at];
      }
      const mixed = 2 * cosine * sine * start[2];
      const majorRelief = viscosity * major * (cosine * cosine * start[0] + sine * sine * start[1] + mixed);
      const minorRelief = viscosity * minor * (sine * sine * start[0] + cosine * cosine * start[1] - mixed);
      const shearRelief = viscosity * (cosine * sine * (start[1] - start[0]) + (cosine * cosine - sine * sine) * start[2]);

      law.apply(element, major - 1, minor - 1, SheetTuning.TAUT_REACH);
      if (this.body.plasticity) flowInPlane(law, this.body, element, major, minor, cosine, sine);
      energy += area * law.energy;
      const majorStress = law.majorStress, minorStress = law.minorStress, along = law.along, across = law.across, coupling = law.coupling;
      const majorNet = gain * majorStress - majorRelief, minorNet = gain * minorStress - minorRelief;
      const majorTension = max(majorNet, 0), minorTension = max(minorNet, 0);
      const secant = (majorStress - minorStress) / max(major - minor, SheetTuning.LEAST_DIFFERENCE);
      const flip = gain * max(max(secant, across - coupling), 0), twist = (majorTension + minorTension) / (major + minor);
      out[Tangent.ALONG] = area * gain * along;
      out[Tangent.ACROSS] = area * gain * across;
      out[Tangent.COUPLING] = area * gain * coupling;
      out[Tangent.SHEAR] = (area * (flip + twist)) / 2;
      out[Tangent.SHEAR_COUPLING] = (area * (flip - twist)) / 2;
      out[Tangent.FIRST_TILT] = (area * majorTension) / major;
      out[Tangent.SECOND_TILT] = (area * minorTension) / minor;

      v3.addScaled(v3.scale(pull, u, area * majorNet), v, -area * minor * shearRelief);
      v3.addScaled(v3.scale(otherPull, v, area * minorNet), u, -area * major * shearRelief);
      this.spread(forces, element, out.from(Tangent.SLOPES));
    }
    return energy;
  }

  // prettier-ignore
  public addProduct(out: Doubles, field: Doubles): void {
    for (let element = 0, own = this.tangents; element < this.model.elementCount; element++, own = own.from(Tangent.SIZE)) {
      const u = own.from(Tangent.FIRST), v = own.from(Tangent.SECOND);
      const firstTilt = own[Tangent.FIRST_TILT], secondTilt = own[Tangent.SECOND_TILT];
      this.gradientOf(element, own.from(Tangent.SLOPES), field);
      const uu = v3.dot(u, first), vu = v3.dot(v, first), uv = v3.dot(u, second), vv = v3.dot(v, second);
      v3.scale(pull, first, firstTilt);
      v3.addScaled(pull, u, (own[Tangent.ALONG] - firstTilt) * uu + own[Tangent.COUPLING] * vv);
      v3.addScaled(pull, v, (own[Tangent.SHEAR] - firstTilt) * vu + own[Tangent.SHEAR_COUPLING] * uv);
      v3.scale(otherPull, second, secondTilt);
      v3.addScaled(otherPull, v, (own[Tangent.ACROSS] - secondTilt) * vv + own[Tangent.COUPLING] * uu);
      v3.addScaled(otherPull, u, (own[Tangent.SHEAR] - secondTilt) * uv + own[Tangent.SHEAR_COUPLING] * vu);
      this.spread(out, element, own.from(Tangent.SLOPES));
    }
  }

  /** Writes the two columns of a field's gradient to `first` and `second`. */
  // prettier-ignore
  @inline
  private gradientOf(element: i32, slopes: Doubles, field: Doubles): void {
    const members = this.model.connectivity.from(3 * element), origin = v3.at(field, members[0]);
    v3.subtract(pull, v3.at(field, members[1]), origin);
    v3.subtract(otherPull, v3.at(field, members[2]), origin);
    v3.addScaled(v3.scale(first, pull, slopes[0]), otherPull, slopes[2]);
    v3.addScaled(v3.scale(second, pull, slopes[1]), otherPull, slopes[3]);
  }

  /** The transpose of that, from `pull` and `otherPull`. */
  @inline
  private spread(out: Doubles, element: i32, slopes: Doubles): void {
    const members = this.model.connectivity.from(3 * element);
    v3.addScaled(v3.scale(first, pull, slopes[0]), otherPull, slopes[1]);
    v3.addScaled(v3.scale(second, pull, slopes[2]), otherPull, slopes[3]);
    v3.addScaled(v3.at(out, members[1]), first, 1);
    v3.addScaled(v3.at(out, members[2]), second, 1);
    v3.addScaled(v3.at(out, members[0]), v3.add(first, first, second), -1);
  }

  /** Also leaves F times each principal direction in `first` and `second`. */
  // prettier-ignore
  private decompose(element: i32, positions: Doubles): void {
    this.gradientOf(element, this.slopes.from(4 * element), positions);
    const xx = v3.dot(first, first), yy = v3.dot(second, second), xy = v3.dot(first, second);
    const half = (xx - yy) / 2, radius = sqrt(half * half + xy * xy), least = square(SheetTuning.LEAST_STRETCH);
    major = sqrt(max((xx + yy) / 2 + radius, least));
    minor = sqrt(max((xx + yy) / 2 - radius, least));
    const x = half >= 0 ? half + radius + f32.MIN_NORMAL_VALUE : xy, y = half >= 0 ? xy : radius - half;
    const scale = 1 / sqrt(x * x + y * y);
    cosine = scale * x;
    sine = scale * y;
    v3.addScaled(v3.scale(pull, first, cosine), second, sine);
    v3.addScaled(v3.scale(second, second, cosine), first, -sine);
    v3.copy(first, pull);
  }
}

function dentedSlopesOf(body: SoftBody): Doubles {
  const slopes = scratch.doubles(4 * body.model.elementCount);
  for (let at = 0; at < 4 * body.model.elementCount; at += 2) {
    const own = body.model.sheet!.slopes.from(at);
    body.plasticity!.pastInverseAt(inverse, at / 4);
    for (let axis = 0; axis < 2; axis++) slopes[at + axis] = own[0] * inverse[axis] + own[1] * inverse[3 + axis];
  }
  return slopes;
}
