import { describe, expect, test } from "vitest";
import { boxSurface, relativeError, seededRandom } from "../support/measures";
import { createStage, G, vec, type Triple } from "../support/stage";

const CUBE: Triple = [0.5, 0.5, 0.5];
const WEIGHTLESS = { gravity: [0, 0, 0] } as const;

describe("a free body", () => {
  test.each([
    { youngModulus: 1e5, damping: 0 },
    { youngModulus: 1e5, damping: 0.5 },
    { youngModulus: 1e8, damping: 0 },
  ])("keeps its momenta for 5 s of spinning, with %j", async (material) => {
    const stage = await createStage(WEIGHTLESS);
    const body = stage.softBox([0.5, 0.3, 0.4], [2, 1, 1], { material });
    body.setLinearVelocity(vec(3, 1, -2));
    body.setAngularVelocity(vec(1, 2, 2).scale((2 * Math.PI) / 3));
    const before = await body.readAsync();
    expect(before.linearMomentum.subtract(vec(3, 1, -2).scale(60)).length()).toBeLessThan(1e-3);
    await stage.run(5);
    const after = await body.readAsync();
    expect(after.linearMomentum.subtract(before.linearMomentum).length()).toBeLessThan(
      0.001 * before.linearMomentum.length(),
    );
    expect(after.angularMomentum.subtract(before.angularMomentum).length()).toBeLessThan(
      0.05 * before.angularMomentum.length(),
    );
    expect(after.centerOfMass.subtract(vec(15, 5, -10)).length()).toBeLessThan(0.02);
  });

  test("falls along the parabola, and its mesh with it", async () => {
    const stage = await createStage();
    const body = stage.softBox(CUBE, [1, 1, 1]);
    await stage.run(1);
    expect((await body.readAsync()).centerOfMass.y).toBeCloseTo(-G / 2, 3);
    expect(body.transformNode.position.y).toBeCloseTo(-G / 2, 3);
  });

  test("takes the momenta of an impulse, and of a force over time", async () => {
    const stage = await createStage(WEIGHTLESS);
    const body = stage.softBox(CUBE, [2, 2, 2], { at: [1, 2, 3], material: { youngModulus: 1e6 } });
    body.applyImpulse(vec(10, 0, 0), vec(1, 2.2, 3));
    const kicked = await body.readAsync();
    expect(kicked.linearMomentum.x).toBeCloseTo(10, 3);
    expect(relativeError(kicked.angularMomentum.z, -2)).toBeLessThan(0.02);
    for (let step = 0; step < 30; step++) {
      body.applyForce(vec(0, 0, 100));
      await stage.step();
    }
    await stage.run(0.2);
    expect(relativeError((await body.readAsync()).linearMomentum.z, 50)).toBeLessThan(0.002);
  });

  const random = seededRandom(7);
  test.each([
    ["flattened to 5% of its height", (point: ReturnType<typeof vec>) => vec(point.x, 0.05 * point.y, point.z)],
    ["turned inside out", (point: ReturnType<typeof vec>) => vec(point.x, -0.7 * point.y, point.z)],
    ["scrambled", () => vec(random() - 0.5, random() - 0.5, random() - 0.5).scale(0.5)],
  ])("regains its shape after being %s", async (_, place) => {
    const stage = await createStage(WEIGHTLESS);
    const body = stage.softBox(CUBE, [2, 2, 2], { material: { damping: 0.3 } });
    body.deform(place);
    await stage.run(1.5);
    const snapshot = await body.readAsync();
    expect(snapshot.minJacobian).toBeGreaterThan(0.9);
    for (const point of boxSurface(CUBE, 2)) {
      expect(
        relativeError(snapshot.positionAt(point).subtract(snapshot.centerOfMass).length(), point.length()),
      ).toBeLessThan(0.02);
    }
  });
});
