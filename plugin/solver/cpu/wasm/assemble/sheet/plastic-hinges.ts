// How a sheet yields in bending: as a shell's layers do, in the three parts of each mode of fem/sheet/bending-modes.ts.
// The twin of shaders/assemble/sheet/plasticity.wgsl.
import * as m3 from "../../math/mat3";
import { narrow, widen } from "../../math/quad";
import * as v3 from "../../math/vec3";
import { Quads } from "../../memory";
import { MODE_SIZE } from "../../shared";
import { SoftBody } from "../../state/soft-body";
import { bendLayers, changeOfMoments } from "../plastic-bending";

// prettier-ignore
const toStrains = m3.mat3(), moduli = m3.mat3(), weights = m3.mat3(), sides = m3.mat3(), strains = m3.mat3(), stresses = m3.mat3();

/** A mode's stiffness over the sheet's `bending`. */
export function modeStiffnessOf(meanShare: f64, poisson: f64): f64 {
  return (1 - poisson * poisson) / (1 + poisson - 2 * poisson * meanShare);
}

/** Replaces the sides' ρ beyond their rest, in the triangle's frame, by their moments. Returns the energy. */
export function bendHinges(values: Quads, body: SoftBody, element: i32): f64 {
  takeStrains(values, body, element);
  const energy = bendLayers(stresses, strains, body.plasticity!, element, weights, moduli, body.input.material);
  giveMoments(values, body, element);
  return body.model.weights[element] * energy;
}

/** The same for a change of them. */
export function changeHinges(values: Quads, body: SoftBody, element: i32): void {
  takeStrains(values, body, element);
  changeOfMoments(stresses, strains, body.plasticity!, element, weights, moduli);
  giveMoments(values, body, element);
}

function takeStrains(values: Quads, body: SoftBody, element: i32): void {
  const sheet = body.input.sheetModuli!;
  const modulus = sheet.bending / (sheet.thickness * sheet.gyration * sheet.gyration);
  for (let index = 0; index < 3; index++) {
    const mode = body.pinning.record.bending!.modes.from(MODE_SIZE * (3 * element + index));
    const own = v3.dot(mode, mode) > 0 ? modulus * modeStiffnessOf(mode[3], sheet.bendingPoisson) : 0;
    v3.scale(v3.at(toStrains, index), mode, sheet.gyration);
    v3.set(v3.at(moduli, index), own, own, own);
    v3.set(v3.at(weights, index), 1.5 - mode[3], 1.5 - mode[3], 1.5 - mode[3]);
    widen(v3.at(sides, index), values[index]);
  }
  m3.multiply(strains, toStrains, sides);
}

function giveMoments(values: Quads, body: SoftBody, element: i32): void {
  m3.scale(sides, m3.transposeMultiply(sides, toStrains, stresses), body.model.weights[element]);
  for (let side = 0; side < 3; side++) values[side] = narrow(v3.at(sides, side));
}
