// A sheet's bending, from the stencils of fem/sheet/bending-stencils.ts. The twin of shaders/assemble/sheet/bending.wgsl.
import {
  add,
  cross,
  dot,
  mul,
  narrow,
  narrowDifference,
  narrowRelative,
  plus,
  splat,
  sub,
  sum,
  sums,
  transform,
  xOf,
  yOf,
  zOf,
} from "../../math/quad";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { Doubles, Ints, Quads, scratch, statics } from "../../memory";
import { BendingRecord, MODE_SIZE, Model, SheetTuning } from "../../shared";
import { SoftBody } from "../../state/soft-body";
import { bendHinges, changeHinges, modeStiffnessOf } from "./plastic-hinges";

/**
 * The quads that a triangle keeps. STIFFNESS is the matrix between its sides' ρ. START is those when the step began,
 * LOCAL_START the same in its frame, and AIMS is what they would be now with no moment.
 * LEVERS is as a row of `slopes` would be now, without its zero.
 */
const STIFFNESS = 0;
const START = 3;
const LOCAL_START = 6;
const AIMS = 9;
const FRAME = 12;
const LEVERS = 15;
const SIZE = 16;

const curvatures = statics.quads(3);
const moments = statics.quads(3);
/** The moments of a sheet that can yield, in the triangle's frame. */
const hinges = statics.quads(3);
const matrix = m3.mat3();

/** The parts of a vector along a frame's axes. */
function inFrame(frame: Quads, vector: v128): v128 {
  return sums(mul(frame[0], vector), mul(frame[1], vector), mul(frame[2], vector));
}

/** It lasts for one step. */
@unmanaged
export class Bending {
  private body: SoftBody;
  private model: Model;
  private stencils: BendingRecord;
  private kept: Quads;
  private ends: Doubles;
  /** The field whose curvatures are being taken, and the loads that answer them. */
  private values: Quads;
  private loads: Quads;

  public static create(body: SoftBody): Bending {
    const own = scratch.make<Bending>();
    own.body = body;
    own.model = body.model;
    own.stencils = body.pinning.record.bending!;
    own.kept = scratch.quads(SIZE * body.model.elementCount);
    own.ends = scratch.doubles(body.size);
    own.values = narrowRelative(scratch.quads(body.nodeCount), body.positions, body.nodeCount);
    own.loads = scratch.quads(body.nodeCount);
    for (let element = 0, kept = own.kept; element < body.model.elementCount; element++, kept = kept.from(SIZE)) {
      own.findStiffness(kept, element);
      own.findFrame(kept, element, body.positions);
      own.gather(element);
      for (let side = 0; side < 3; side++) {
        kept[START + side] = curvatures[side];
        kept[LOCAL_START + side] = inFrame(kept.from(FRAME), curvatures[side]);
      }
    }
    return own;
  }

  /** Adds the elastic and viscous forces after the body's `step`, and returns the elastic energy. */
  // prettier-ignore
  public addForces(forces: Doubles): f64 {
    const viscosity = this.body.input.sheetModuli!.bendingViscosity, lag = splat(viscosity / (1 + viscosity));
    for (let at = 0; at < this.body.size; at++) this.ends[at] = this.body.positions[at] + this.body.step[at];
    narrowRelative(this.values, this.body.step, this.body.nodeCount);
    let energy: f64 = 0;
    for (let element = 0, kept = this.kept; element < this.model.elementCount; element++, kept = kept.from(SIZE)) {
      const rest = changetype<Quads>(this.stencils.restCurvatures).from(3 * element);
      this.findFrame(kept, element, this.ends);
      this.gather(element);
      if (this.body.plasticity) {
        energy += this.addPlasticLoads(kept, element, rest);
        continue;
      }
      for (let side = 0; side < 3; side++) {
        curvatures[side] = add(curvatures[side], kept[START + side]);
        const unbent = transform(kept.from(FRAME), rest[side]);
        kept[AIMS + side] = plus(unbent, lag, sub(transform(kept.from(FRAME), kept[LOCAL_START + side]), unbent));
        moments[side] = sub(curvatures[side], unbent);
        curvatures[side] = sub(curvatures[side], kept[AIMS + side]);
      }
      const work = dot(moments[0], transform(moments, kept[0]), moments[1], transform(moments, kept[1]),
        moments[2], transform(moments, kept[2]));
      energy += sum(work) / 2;
      this.scatter(kept, element);
    }
    this.unload(forces);
    return energy;
  }

  /** By the Gauss–Newton matrix, which is exact for a sheet that is flat at rest. */
  // prettier-ignore
  public addProduct(out: Doubles, field: Doubles): void {
    const values = narrowRelative(this.values, field, this.body.nodeCount);
    for (let element = 0, kept = this.kept; element < this.model.elementCount; element++, kept = kept.from(SIZE)) {
      const members = this.model.connectivity.from(3 * element), origin = values[members[0]];
      const turn = turnOf(kept, sub(values[members[1]], origin), sub(values[members[2]], origin));
      this.gather(element);
      for (let side = 0; side < 3; side++) curvatures[side] = sub(curvatures[side], cross(turn, kept[AIMS + side]));
      if (this.body.plasticity) {
        for (let side = 0; side < 3; side++) hinges[side] = inFrame(kept.from(FRAME), curvatures[side]);
        changeHinges(hinges, this.body, element);
      }
      this.scatter(kept, element);
    }
    this.unload(out);
  }

  /** Returns the energy. A metal springs back so little that its ρ can stand for its aims. */
  private addPlasticLoads(kept: Quads, element: i32, rest: Quads): f64 {
    for (let side = 0; side < 3; side++) {
      const curvature = add(curvatures[side], kept[START + side]);
      kept[AIMS + side] = curvature;
      hinges[side] = sub(inFrame(kept.from(FRAME), curvature), rest[side]);
      curvatures[side] = sub(curvature, transform(kept.from(FRAME), kept[LOCAL_START + side]));
    }
    const energy = bendHinges(hinges, this.body, element);
    this.scatter(kept, element);
    return energy;
  }

  /** Writes `curvatures`, from `values`. */
  // prettier-ignore
  private gather(element: i32): void {
    const terms = changetype<Quads>(this.stencils.terms), values = this.values, end = terms.from(this.stencils.starts[element + 1]);
    let term = terms.from(this.stencils.starts[element]), a = f32x4.splat(0), b = a, c = a;
    const origin = values[nodeOf(term)];
    for (term = term.from(1); term !== end; term = term.from(1)) {
      const value = sub(values[nodeOf(term)], origin);
      a = plus(a, weightOf(term, 0), value); b = plus(b, weightOf(term, 1), value); c = plus(c, weightOf(term, 2), value);
    }
    curvatures[0] = a; curvatures[1] = b; curvatures[2] = c;
  }

  /** Adds the loads of the moments that resist `curvatures`, and of the torque with which those turn the frame. */
  // prettier-ignore
  private scatter(kept: Quads, element: i32): void {
    const terms = changetype<Quads>(this.stencils.terms), end = terms.from(this.stencils.starts[element + 1]), loads = this.loads;
    let term = terms.from(this.stencils.starts[element]);
    let a = transform(curvatures, kept[STIFFNESS]), b = transform(curvatures, kept[STIFFNESS + 1]);
    let c = transform(curvatures, kept[STIFFNESS + 2]);
    if (this.body.plasticity) {
      const frame = kept.from(FRAME), share = splat(1 / (1 + this.body.input.sheetModuli!.bendingViscosity));
      a = plus(a, share, transform(frame, hinges[0])); b = plus(b, share, transform(frame, hinges[1]));
      c = plus(c, share, transform(frame, hinges[2]));
    }
    const torque = inFrame(kept.from(FRAME), add(add(cross(a, kept[AIMS]), cross(b, kept[AIMS + 1])), cross(c, kept[AIMS + 2])));
    const levers = kept[LEVERS], onThird = mul(mul(xOf(torque), zOf(levers)), kept[FRAME + 2]);
    const onSecond = mul(xOf(levers), sub(mul(zOf(torque), kept[FRAME + 1]), mul(yOf(torque), kept[FRAME + 2])));
    const second = plus(onSecond, mul(xOf(torque), yOf(levers)), kept[FRAME + 2]);
    const first = nodeOf(term);
    let total = add(second, onThird);
    loads[nodeOf(term.from(1))] = add(loads[nodeOf(term.from(1))], second);
    loads[nodeOf(term.from(2))] = add(loads[nodeOf(term.from(2))], onThird);
    for (term = term.from(1); term !== end; term = term.from(1)) {
      const load = dot(weightOf(term, 0), a, weightOf(term, 1), b, weightOf(term, 2), c), own = loads.from(nodeOf(term));
      own[0] = add(own[0], load);
      total = add(total, load);
    }
    loads[first] = sub(loads[first], total);
  }

  // prettier-ignore
  private unload(out: Doubles): void {
    const gain = 1 + this.body.input.sheetModuli!.bendingViscosity;
    for (let node = 0; node < this.body.nodeCount; node++, out = out.from(3)) {
      const load = this.loads[node];
      out[0] += gain * f32x4.extract_lane(load, 0); out[1] += gain * f32x4.extract_lane(load, 1);
      out[2] += gain * f32x4.extract_lane(load, 2);
    }
    this.loads.clear(this.body.nodeCount);
  }

  // prettier-ignore
  private findFrame(kept: Quads, element: i32, positions: Doubles): void {
    const members = this.model.connectivity.from(3 * element), origin = v3.at(positions, members[0]);
    const b = narrowDifference(v3.at(positions, members[1]), origin), c = narrowDifference(v3.at(positions, members[2]), origin);
    const normal = cross(b, c), squares = sums(mul(b, b), mul(normal, normal), mul(b, c));
    const inverses = f32x4.div(splat(1), f32x4.sqrt(f32x4.pmax(squares, splat(f32.MIN_NORMAL_VALUE))));
    kept[FRAME] = mul(b, xOf(inverses));
    kept[FRAME + 2] = mul(normal, yOf(inverses));
    kept[FRAME + 1] = cross(kept[FRAME + 2], kept[FRAME]);
    const slopes = this.model.sheet!.slopes.from(4 * element);
    const overBase = min<f64>(f32x4.extract_lane(inverses, 0), SheetTuning.STEEPEST * slopes[0]);
    const overHeight = min<f64>(f32x4.extract_lane(inverses, 1) / overBase, SheetTuning.STEEPEST * slopes[3]);
    kept[LEVERS] = f32x4(f32(overBase), f32(-f32x4.extract_lane(squares, 2) * overBase * overBase * overHeight), f32(overHeight), 0);
  }

  /** In a sheet that can yield, it is only the viscous part. */
  // prettier-ignore
  private findStiffness(kept: Quads, element: i32): void {
    const moduli = this.body.input.sheetModuli!, viscosity = moduli.bendingViscosity;
    const scale = this.model.sheet!.areas[element] * moduli.bending * (this.body.plasticity ? viscosity / (1 + viscosity) : 1);
    m3.clear(matrix);
    for (let index = 0; index < 3; index++) {
      const mode = this.stencils.modes.from(MODE_SIZE * (3 * element + index));
      m3.addOuter(matrix, mode, mode, scale * modeStiffnessOf(mode[3], moduli.bendingPoisson));
    }
    for (let side = 0; side < 3; side++) kept[STIFFNESS + side] = narrow(v3.at(matrix, side));
  }
}

function nodeOf(term: Quads): i32 {
  return changetype<Ints>(term)[3];
}

function weightOf(term: Quads, side: usize): v128 {
  return v128.load32_splat(term.address + 4 * side);
}

/** How a triangle's frame turns, as axis × angle, when its two edges from the first corner change by `b` and `c`. */
// prettier-ignore
function turnOf(kept: Quads, b: v128, c: v128): v128 {
  const levers = kept[LEVERS], normal = kept[FRAME + 2];
  const parts = sums(mul(normal, plus(mul(yOf(levers), b), zOf(levers), c)), mul(normal, b), mul(kept[FRAME + 1], b));
  return plus(mul(xOf(parts), kept[FRAME]), xOf(levers), sub(mul(zOf(parts), normal), mul(yOf(parts), kept[FRAME + 1])));
}
