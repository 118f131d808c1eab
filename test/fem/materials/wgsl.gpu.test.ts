import { describe, test } from "vitest";
import { GUARD_VOLUME } from "../../../plugin/fem/materials/inversion-guard";
import { elasticStress, elasticTangent, type Material } from "../../../plugin/fem/materials/material";
import { TANGENT_SIZE } from "../../../plugin/fem/materials/model";
import * as m3 from "../../../plugin/math/mat3";
import type { Mat3 } from "../../../plugin/math/mat3";
import GUARD_WGSL from "../../../shaders/assemble/materials/inversion-guard.wgsl?raw";
import STRAIN_WGSL from "../../../shaders/assemble/materials/strain.wgsl?raw";
import MATRIX_WGSL from "../../../shaders/math/matrix.wgsl?raw";
import { expectNear, GENERIC, largest, plus, product, TURN } from "../../math/matrices";
import { FLOATS_PER_MATRIX, packMatrix, runProbe, unpackMatrix } from "../../math/run-probe";
import PROBE_WGSL from "./probe.wgsl?raw";
import { applyTangent, DEFORMATIONS, MODEL_NAMES, unitMaterial } from "./samples";

const IDENTITY = m3.mat3(1);
const DIRECTION = product(TURN, GENERIC);
/** Some tens of f32 roundings. */
const TOLERANCE = 1e-5;

async function respondOnGpu({ model, constants, guardStiffness }: Material, deformations: Mat3[]) {
  const probe = PROBE_WGSL.replace(/\bmodel(?=[A-Z])/g, model.wgsl.prefix);
  const source = [
    `const GUARD_VOLUME = ${GUARD_VOLUME};`,
    MATRIX_WGSL,
    STRAIN_WGSL,
    GUARD_WGSL,
    model.wgsl.source,
    probe,
  ].join("\n");
  const queries = deformations.map((F) => [
    ...packMatrix(plus(F, IDENTITY, -1)),
    ...packMatrix(DIRECTION),
    ...constants,
    guardStiffness,
    0,
    0,
    0,
  ]);
  return (await runProbe(source, queries, 2 * FLOATS_PER_MATRIX + 4)).map((answer) => ({
    P: unpackMatrix(answer, 0),
    dP: unpackMatrix(answer, 1),
    energy: answer[2 * FLOATS_PER_MATRIX],
  }));
}

function respond(material: Material, F: Mat3) {
  const [P, tangent] = [m3.mat3(), new Float64Array(TANGENT_SIZE)];
  elasticTangent(material, F, tangent);
  return { energy: elasticStress(material, F, P), P, dP: applyTangent(tangent, DIRECTION) };
}

describe.each(MODEL_NAMES)("the WGSL of %s", (model) => {
  const material = unitMaterial(model);

  test("matches f64 when turned, stretched, crushed and inverted", async () => {
    const cases = Object.entries({ ...DEFORMATIONS, turned: TURN });
    const answers = await respondOnGpu(
      material,
      cases.map(([, F]) => F),
    );
    cases.forEach(([label, F], index) => {
      const { energy, P, dP } = respond(material, F);
      expectNear([answers[index].energy], [energy], TOLERANCE * (1 + energy), `${label} energy`);
      expectNear(answers[index].P, P, TOLERANCE * (1 + largest(P)), `${label} stress`);
      expectNear(answers[index].dP, dP, TOLERANCE * (1 + largest(dP)), `${label} tangent`);
    });
  });

  test.each([1e-2, 1e-4, 1e-6, 1e-8])("keeps its digits at a strain of %f", async (strain) => {
    const F = plus(IDENTITY, GENERIC, strain);
    const [found] = await respondOnGpu(material, [F]);
    const { P, dP } = respond(material, F);
    // Simpson's rule for the work done, since the f64 energy itself cancels away at these strains.
    const halfway = respond(material, plus(IDENTITY, GENERIC, strain / 2)).P;
    const work = (strain * m3.contract(plus(P, halfway, 4), GENERIC)) / 6;
    expectNear([found.energy], [work], TOLERANCE * work, "energy");
    expectNear(found.P, P, TOLERANCE * largest(P), "stress");
    expectNear(found.dP, dP, TOLERANCE * largest(dP), "tangent");
  });
});
