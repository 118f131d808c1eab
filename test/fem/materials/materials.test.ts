import { describe, expect, test } from "vitest";
import { addGreenStress, addGreenTerms } from "../../../plugin/fem/materials/green-strain";
import { TangentTerms } from "../../../plugin/fem/materials/tangent-terms";
import { addGuardStress, addGuardTerms, GUARD_VOLUME } from "../../../plugin/fem/materials/inversion-guard";
import { elasticStress, elasticTangent, type Material } from "../../../plugin/fem/materials/material";
import { TANGENT_SIZE, type Tangent } from "../../../plugin/fem/materials/model";
import { uniaxialStress } from "../../../plugin/fem/materials/uniaxial";
import * as m3 from "../../../plugin/math/mat3";
import type { Mat3 } from "../../../plugin/math/mat3";
import { expectNear, GENERIC, largest, plus, product, stretching, TURN } from "../../math/matrices";
import { applyTangent, DEFORMATIONS, MODEL_NAMES, unitMaterial } from "./samples";

const STEP = 1e-6;

function expanded(addTerms: (F: Mat3, terms: TangentTerms) => void) {
  return (F: Mat3, tangent: Tangent) => {
    const terms = new TangentTerms();
    addTerms(F, terms);
    terms.expand(F, tangent);
  };
}

function expectDerivatives(addStress: (F: Mat3, P: Mat3) => number, addTangent: (F: Mat3, tangent: Tangent) => void) {
  for (const [label, F] of Object.entries(DEFORMATIONS)) {
    const [P, tangent] = [m3.mat3(), new Float64Array(TANGENT_SIZE)];
    addStress(F, P);
    addTangent(F, tangent);
    const tolerance = 1e-6 * (1 + largest(tangent));
    for (let entry = 0; entry < 9; entry++) {
      const dF = m3.mat3().fill(1, entry, entry + 1);
      const [above, below] = [m3.mat3(), m3.mat3()];
      const rise = addStress(plus(F, dF, STEP), above) - addStress(plus(F, dF, -STEP), below);
      expectNear([P[entry]], [rise / (2 * STEP)], tolerance, label);
      expectNear(
        applyTangent(tangent, dF),
        plus(above, below, -1).map((change) => change / (2 * STEP)),
        tolerance,
        label,
      );
    }
  }
}

function respond(material: Material, F: Mat3): { energy: number; P: Mat3 } {
  const P = m3.mat3();
  return { energy: elasticStress(material, F, P), P };
}

describe.each(MODEL_NAMES)("%s", (model) => {
  const material = unitMaterial(model);

  test("stress and tangent match finite differences", () => {
    expectDerivatives(
      (F, P) => elasticStress(material, F, P),
      (F, tangent) => elasticTangent(material, F, tangent),
    );
  });

  test("small strains follow Hooke's law", () => {
    const size = 1e-7;
    const strain = GENERIC.map((value, entry) => (value + GENERIC[3 * (entry % 3) + Math.floor(entry / 3)]) / 2);
    const hooke = plus(m3.mat3(material.lambda * m3.trace(strain)), strain, 2 * material.mu);
    expectNear(
      respond(material, plus(m3.mat3(1), GENERIC, size)).P.map((value) => value / size),
      hooke,
      1e-6,
    );
  });

  test("a rigid rotation gives no stress, and turns the stress of a strained body", () => {
    const { energy, P } = respond(material, TURN);
    expectNear([energy, ...P], new Float64Array(10), 1e-14);
    for (const F of Object.values(DEFORMATIONS)) {
      expectNear(respond(material, product(TURN, F)).P, product(TURN, respond(material, F).P), 1e-11);
    }
  });

  test.each([-0.5, 0, 0.3, 0.49])("with ν = %f, a crushed or mirrored body is pushed back out", (poissonRatio) => {
    for (let height = -2; height < 0.99; height += 0.02) {
      const { energy, P } = respond(unitMaterial(model, poissonRatio), Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, height));
      expect(energy).toBeGreaterThan(0);
      expect(P[8], `height ${height}`).toBeLessThan(0);
    }
  });

  // Below about −0.45 the neo-Hookean laws can have a lower minimum, at volumes that the guard leaves alone.
  test.each([model === "svk" ? -0.9 : -0.4, -0.1, 0, 0.1, 0.3, 0.35, 0.49])(
    "with ν = %f, no shape has less energy than the rest shape",
    (poissonRatio) => {
      const material = unitMaterial(model, poissonRatio);
      const stretches = [0, 0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.9, 1, 1.2, 1.5, 2, 3, 6];
      const energies = stretches.flatMap((x) =>
        stretches.flatMap((y) =>
          stretches.flatMap((z) => [z, -z].map((last) => respond(material, stretching(x, y, last)).energy)),
        ),
      );
      expect(Math.min(...energies)).toBeGreaterThan(-1e-12);
    },
  );
});

describe.each([0.7, 0.95, 1.2, 1.6])("a bar with free sides at a stretch of %f", (s) => {
  test("of SVK carries E·s·(s² − 1)/2", () => {
    expect(uniaxialStress(unitMaterial("svk"), s)).toBeCloseTo((s * (s * s - 1)) / 2, 10);
  });

  test("of stable neo-Hookean carries μ (s − J/s²)", () => {
    const material = unitMaterial("stable-neo-hookean");
    const { mu, lambda } = material;
    const J = 1 + (mu * (1 - 1 / s)) / (lambda + mu);
    expect(uniaxialStress(material, s)).toBeCloseTo(mu * (s - J / (s * s)), 10);
  });

  test.each([
    ["neo-hookean", 0],
    ["mooney-rivlin", 0.3],
  ] as const)("of incompressible %s carries 2 (μ10 + μ01/s)(s − 1/s²)", (model, share) => {
    expect(uniaxialStress(unitMaterial(model, 0.4999999), s)).toBeCloseTo(
      ((1 - share + share / s) * (s - 1 / (s * s))) / 3,
      5,
    );
  });
});

describe("the inversion guard", () => {
  test("matches finite differences", () => {
    expectDerivatives(
      (F, P) => addGuardStress(F, 3, P),
      expanded((F, terms) => addGuardTerms(F, 3, terms)),
    );
  });

  test("is exactly zero above its volume", () => {
    const P = m3.mat3();
    expect(addGuardStress(stretching(1, 1, GUARD_VOLUME + 1e-9), 3, P)).toBe(0);
    expect(largest(P)).toBe(0);
  });
});

describe("Kelvin–Voigt viscosity", () => {
  const before = DEFORMATIONS.stretched;
  const metric = m3.transposeMultiply(m3.mat3(), before, before);

  test("matches finite differences", () => {
    expectDerivatives(
      (F, P) => addGreenStress(F, metric, 2, 3, P),
      expanded((F, terms) => addGreenTerms(F, metric, 2, 3, terms)),
    );
  });

  test("does not damp a rigid spin of a strained body", () => {
    const P = m3.mat3();
    expect(addGreenStress(product(TURN, before), metric, 2, 3, P)).toBeLessThan(1e-26);
    expect(largest(P)).toBeLessThan(1e-13);
  });

  test("resists simple shear with viscosity times its rate", () => {
    const [viscosity, rate, h, P] = [50, 3, 1e-6, m3.mat3()];
    addGreenStress(Float64Array.of(1, rate * h, 0, 0, 1, 0, 0, 0, 1), m3.mat3(1), viscosity / h, 0, P);
    expect(P[1]).toBeCloseTo(viscosity * rate, 6);
  });
});
