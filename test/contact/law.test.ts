import { describe, expect, test } from "vitest";
import { dampingOf } from "../../plugin/contact/law";
import { vec3 } from "../../plugin/math/vec3";
import { PAIR } from "../../plugin/solver/cpu/records";
import { writePair } from "../../plugin/solver/cpu/write-body";
import type { Pair } from "../../plugin/solver/step";
import { Probes } from "../solver/probes";
import { seededRandom } from "../support/measures";

const [MODULUS, RADIUS, MASS] = [1e7, 0.05, 2];

const probes = new Probes();

function hertzian(restitution: number, h: number, radius = RADIUS) {
  const properties = {
    modulus: MODULUS,
    shearModulus: MODULUS / 4,
    releasePressure: MODULUS,
    mass: MASS,
    area: 1,
    absorption: 0,
    rebound: 0,
    give: 0,
    friction: 0.5,
    staticFriction: 0.5,
  };
  const pair = {
    id: 1,
    results: [] as Pair["results"],
    properties: { ...properties, damping: dampingOf(restitution) },
  } as Pair;
  probes.call.configureLaw(
    probes.record(PAIR, (message, at) => writePair(message, at, pair)),
    0.01,
    radius,
    h,
  );
  return (motion: Float64Array, { gap = 0, frictionLoad = 0, endsStep = false } = {}) => {
    probes.put(0, motion);
    probes.call.evaluateLaw(gap, frictionLoad, endsStep);
    const gradient = probes.take(1, 3);
    return { gradient, normalForce: -gradient[1], matrix: probes.take(2, 9) };
  };
}

describe("the contact law", () => {
  test.each([1e-5, 1e-4, 1e-3])("gives Hertz's force at a depth of %d m", (depth) => {
    const { normalForce } = hertzian(1, 1e-4)(vec3(0, -depth, 0));
    expect(normalForce / ((4 / 3) * MODULUS * Math.sqrt(RADIUS) * depth ** 1.5)).toBeCloseTo(1, 9);
  });

  test.each([0.5, 0.7, 0.9, 1])("rebounds within 0.05 of e = %d", (restitution) => {
    const h = 2e-6;
    const law = hertzian(restitution, h);
    let [height, velocity] = [0, -1];
    do {
      velocity += (h * law(vec3(0, h * velocity, 0), { gap: height }).normalForce) / MASS;
      height += h * velocity;
    } while (height < 0);
    expect(Math.abs(velocity - restitution)).toBeLessThan(0.05);
  });

  test("caps friction at μ·N, and rewinds the spring to the cap", () => {
    const law = hertzian(1, 1e-4);
    expect(law(vec3(0.01, 0, 0), { frictionLoad: 10, endsStep: true }).gradient[0]).toBeCloseTo(5, 9);
    expect(law(vec3(), { frictionLoad: 1000 }).gradient[0]).toBeCloseTo(5, 9);
  });

  test("has the matrix that finite differences give while it sticks", () => {
    const law = hertzian(1, 1e-4);
    for (let axis = 0; axis < 3; axis++) {
      const at = (step: number) =>
        law(
          vec3(1e-5, -1e-3, 2e-5).map((value, index) => value + (index === axis ? step : 0)),
          { frictionLoad: 1e6 },
        );
      expect((at(1e-8).gradient[axis] - at(-1e-8).gradient[axis]) / 2e-8 / at(0).matrix[4 * axis]).toBeCloseTo(1, 5);
    }
  });

  test.each([0, RADIUS].flatMap((radius) => [0, 1e-7, 1e-5, 1e-3].map((compliance) => ({ radius, compliance }))))(
    "balances bodies that yield by $compliance m/N, at a radius of $radius",
    ({ radius, compliance }) => {
      const law = hertzian(0.8, 1e-3, radius);
      const force = probes.call.balancedForce(2e-3, compliance);
      expect(law(vec3(0, compliance * force - 2e-3, 0)).normalForce / force).toBeCloseTo(1, 3);
    },
  );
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
    const scale = 0.1 + random();
    probes.put(
      0,
      nodes.map(([x, y]) => scale * ((x - s) ** 2 + (y - t) ** 2)),
    );
    probes.call.lowestPoint();
    const weights = probes.take(1, 6);
    for (const axis of [0, 1])
      expect(weights.reduce((sum, weight, node) => sum + weight * nodes[node][axis], 0)).toBeCloseTo(nearest[axis], 9);
  }
});
