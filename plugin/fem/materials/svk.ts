import source from "../../../shaders/assemble/materials/svk.wgsl?raw";
import { mat3 } from "../../math/mat3";
import { addGreenStress, addGreenTerms } from "./green-strain";
import type { MaterialModel } from "./model";

const REST_METRIC = mat3(1);

/** St. Venant–Kirchhoff (paper, section 3.2.1). Constants: μ, λ. */
export const SVK: MaterialModel = {
  label: "St Venant–Kirchhoff",
  wgsl: { prefix: "svk", source },
  constants: ({ mu, lambda }) => [mu, lambda],
  polynomial: ([mu, lambda]) => ({ shear: 0, bulk: 0, mu, lambda }),
  addStress: (F, constants, stress) => addGreenStress(F, REST_METRIC, constants[0], constants[1], stress),
  addTerms: (F, constants, terms) => addGreenTerms(F, REST_METRIC, constants[0], constants[1], terms),
};
