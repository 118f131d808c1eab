import { describe, expect, test } from "vitest";
import { slidePast, turnPast } from "../../plugin/constraints/joints";
import { cd, coincide, dist, dp1, dp2, WORLD_AXES } from "../../plugin/constraints/primitives";
import { between, constantProbe } from "../../plugin/constraints/probe";
import * as v3 from "../../plugin/math/vec3";
import { eliminate, Rig, scatter } from "./rows";

const rig = new Rig(2);
const span = between(rig.point(0, 1), rig.point(1, 5));
const frames = [rig.frame(0, v3.vec3(0.3, -0.2, 0.5)), rig.frame(1, v3.vec3(-0.4, 0.1, 0.7))] as const;
const PRIMITIVES = {
  DP1: dp1(rig.fibre(0, 2), rig.fibre(1, 3), 0.3),
  DP2: dp2(rig.fibre(0, 2), span, 0.3, [1, 1]),
  DIST: dist(span, 0.8),
  CD: cd(v3.vec3(0.6, 0, 0.8), span, 0.3),
  "CD on a turning body": coincide(v3.vec3(0.6, 0, 0.8), between(rig.point(0, 1), frames[1].point)),
  "a turn between rigid bodies": turnPast(...frames, 0.4),
  "a slide between rigid bodies": slidePast(...frames, 0.4, 1),
};

const STEP = 1e-5;
const moved = (q: Float64Array, index: number, by: number) => q.map((value, at) => value + (at === index ? by : 0));

describe.each(Object.entries(PRIMITIVES))("%s", (_, primitive) => {
  const [multiplier, penalty] = [1.3, 7];
  const row = rig.row(primitive, { penalty });
  row.multiplier = multiplier;
  const q = scatter(rig.size, 9);

  test("has the gradient of its augmented Lagrangian", () => {
    const potential = (at: Float64Array) => multiplier * rig.value(row, at) + (penalty / 2) * rig.value(row, at) ** 2;
    rig.gradient(row, q).forEach((slope, index) => {
      expect(slope).toBeCloseTo((potential(moved(q, index, STEP)) - potential(moved(q, index, -STEP))) / (2 * STEP), 6);
    });
  });

  test("has the Hessian of it, with the curvature term", () => {
    for (let index = 0; index < rig.size; index++) {
      const [ahead, behind] = [STEP, -STEP].map((by) => rig.gradient(row, moved(q, index, by)));
      rig.hessianTimes(row, q, rig.unit(index), true).forEach((entry, at) => {
        expect(entry).toBeCloseTo((ahead[at] - behind[at]) / (2 * STEP), 6);
      });
    }
  });
});

test("DIST is the distance's error in metres, near its root", () => {
  const q = new Float64Array(rig.size);
  const length = v3.length(span.constant);
  expect(rig.value(rig.row(dist(span, length - 1e-4), { penalty: 1 }), q)).toBeCloseTo(1e-4, 7);
});

test("points that coincide stay together under a finite turn", () => {
  const angle = 0.8;
  const goal = constantProbe(v3.vec3(2 * Math.cos(angle), 2 * Math.sin(angle)));
  const q = rig.unit(5).map((value) => value * 2 * Math.tan(angle / 2));
  for (const axis of WORLD_AXES) {
    const row = rig.row(coincide(axis, between(goal, rig.frame(0, v3.vec3(2)).point)), { penalty: 1 });
    expect(rig.value(row, q)).toBeCloseTo(0, 12);
  }
});

/** The gradient's norm at each of Newton's iterates, for unit masses that are thrown against three rows. */
function newtonErrors(curved: boolean) {
  const rows = [PRIMITIVES.DP1, PRIMITIVES.DP2, PRIMITIVES.DIST].map((primitive) =>
    rig.row({ ...primitive, target: v3.dot(primitive.a.constant, primitive.b.constant) }, { penalty: 2 }),
  );
  const predicted = scatter(rig.size, 4).map((value) => 0.2 * value);
  const sum = (parts: Float64Array[]) => parts.reduce((a, b) => a.map((value, at) => value + b[at]));
  let q = predicted;
  return Array.from({ length: 9 }, () => {
    const gradient = sum([q.map((value, at) => value - predicted[at]), ...rows.map((row) => rig.gradient(row, q))]);
    const system = [...gradient].map((slope, index) => {
      const unit = rig.unit(index);
      return [...sum([unit, ...rows.map((row) => rig.hessianTimes(row, q, unit, curved))]), slope];
    });
    eliminate(system, rig.size);
    q = q.map((value, at) => value - system[at][rig.size]);
    return Math.hypot(...gradient);
  });
}

test("Newton's method converges quadratically with the curvature term, and only linearly without", () => {
  const errors = newtonErrors(true);
  const near = errors.flatMap((error, index) => (error < 0.1 && error > 1e-7 ? [[error, errors[index + 1]]] : []));
  expect(near.length).toBeGreaterThan(1);
  for (const [error, next] of near) expect(next).toBeLessThan(error ** 2);
  expect(errors[8]).toBeLessThan(1e-13);
  const plain = newtonErrors(false);
  expect(plain[5]).toBeGreaterThan(1e3 * plain[4] ** 2);
});
