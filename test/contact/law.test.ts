import { describe, expect, test } from "vitest";
import { ContactLaw, dampingOf } from "../../plugin/contact/law";
import { lowestOnPatch } from "../../plugin/contact/patch";
import { mat3 } from "../../plugin/math/mat3";
import { vec3 } from "../../plugin/math/vec3";
import { seededRandom } from "../support/measures";

const [MODULUS, RADIUS, MASS] = [1e7, 0.05, 2];

function hertzian(restitution: number, h: number) {
  const law = new ContactLaw();
  const properties = {
    modulus: MODULUS,
    shearModulus: MODULUS / 4,
    mass: MASS,
    area: 1,
    absorption: 0,
    rebound: 0,
    give: 0,
    friction: 0.5,
    staticFriction: 0.5,
  };
  law.configure({ ...properties, damping: dampingOf(restitution) }, 0.01, RADIUS, h);
  law.normal.set([0, 1, 0]);
  law.friction = 0.5;
  return law;
}

describe("the contact law", () => {
  test.each([1e-5, 1e-4, 1e-3])("gives Hertz's force at a depth of %d m", (depth) => {
    const force = hertzian(1, 1e-4).normalForce(vec3(0, -depth, 0));
    expect(force / ((4 / 3) * MODULUS * Math.sqrt(RADIUS) * depth ** 1.5)).toBeCloseTo(1, 9);
  });

  test.each([0.5, 0.7, 0.9, 1])("rebounds within 0.05 of e = %d", (restitution) => {
    const h = 2e-6;
    const law = hertzian(restitution, h);
    let [height, velocity] = [0, -1];
    do {
      law.gap = height;
      velocity += (h * law.normalForce(vec3(0, h * velocity, 0))) / MASS;
      height += h * velocity;
    } while (height < 0);
    expect(Math.abs(velocity - restitution)).toBeLessThan(0.05);
  });

  test("caps friction at μ·N, and rewinds the spring to the cap", () => {
    const law = hertzian(1, 1e-4);
    law.pressure = 10;
    const slip = vec3(0.01, 0, 0);
    expect(law.gradient(vec3(), slip)[0]).toBeCloseTo(5, 9);
    law.rewind(slip);
    law.pressure = 1000;
    expect(law.gradient(vec3(), vec3())[0]).toBeCloseTo(5, 9);
  });

  test("has the matrix that finite differences give while it sticks", () => {
    const law = hertzian(1, 1e-4);
    law.pressure = 1e6;
    const motion = vec3(1e-5, -1e-3, 2e-5);
    const matrix = mat3();
    law.linearise(matrix, motion);
    for (let axis = 0; axis < 3; axis++) {
      const at = (step: number) =>
        law.gradient(
          vec3(),
          motion.map((value, index) => value + (index === axis ? step : 0)),
        )[axis];
      expect((at(1e-8) - at(-1e-8)) / 2e-8 / matrix[4 * axis]).toBeCloseTo(1, 5);
    }
  });
});

test("the lowest point of a curved face is that of a paraboloid laid over it", () => {
  const random = seededRandom(1);
  const nodes = [
    [0, 0],
    [1, 0],
    [0, 1],
    [0.5, 0],
    [0.5, 0.5],
    [0, 0.5],
  ];
  for (const [s, t, nearest] of [
    [0.2, 0.3, [0.2, 0.3]],
    [0.4, -0.3, [0.4, 0]],
    [-0.2, 0.7, [0, 0.7]],
    [0.9, 0.7, [0.6, 0.4]],
  ] as const) {
    const [scale, weights] = [0.1 + random(), new Float64Array(6)];
    expect(
      lowestOnPatch(
        weights,
        Float64Array.from(nodes, ([x, y]) => scale * ((x - s) ** 2 + (y - t) ** 2)),
        0,
      ),
    ).toBe(true);
    for (const axis of [0, 1])
      expect(weights.reduce((sum, weight, node) => sum + weight * nodes[node][axis], 0)).toBeCloseTo(nearest[axis], 9);
  }
});
