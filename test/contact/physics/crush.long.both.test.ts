import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftShape, type SoftBody } from "babylon-tlfea";
import { expect, test } from "vitest";
import { seededRandom } from "../../support/measures";
import { createStage, vec } from "../../support/stage";

const SIZE = 0.1;
const COUNTS = [6, 4, 4];

async function totalsOf(bodies: readonly SoftBody[]) {
  const totals = { linear: vec(), angular: vec(), energy: 0, linearScale: 0, angularScale: 0 };
  for (const snapshot of await Promise.all(bodies.map((body) => body.readAsync()))) {
    const { linearMomentum, angularMomentum, centerOfMass, kineticEnergy, elasticEnergy } = snapshot;
    totals.linear.addInPlace(linearMomentum);
    totals.angular.addInPlace(angularMomentum).addInPlace(centerOfMass.cross(linearMomentum));
    totals.energy += kineticEnergy + elasticEnergy;
    totals.linearScale += linearMomentum.length();
    totals.angularScale += centerOfMass.length() * linearMomentum.length();
  }
  return totals;
}

// A contact's two forces act at points that slide apart during a step, so a long step keeps angular momentum less well.
test.each([
  { rate: 60, gap: 0.01, youngModulus: 1e6, angularShare: 0.015 },
  { rate: 1000, gap: 2e-4, youngModulus: 1e9, angularShare: 1e-3 },
])("96 bodies that crush each other at $rate Hz keep their momentum, and gain no energy", async (crush) => {
  const { rate, gap, youngModulus, angularShare } = crush;
  const stage = await createStage({ gravity: [0, 0, 0], quality: "fast" });
  const random = seededRandom(1);
  const jitter = (size: number) => vec(random() - 0.5, random() - 0.5, random() - 0.5).scale(size);
  const shape = SoftShape.CreateBox({ width: SIZE, height: SIZE, depth: SIZE, cells: [1, 1, 1] });
  const places: Vector3[] = [];
  for (let x = 0; x < COUNTS[0]; x++)
    for (let y = 0; y < COUNTS[1]; y++)
      for (let z = 0; z < COUNTS[2]; z++)
        places.push(vec(...[x, y, z].map((index, axis) => (SIZE + gap) * (index - (COUNTS[axis] - 1) / 2))));
  const bodies = places.map((place) => {
    const material = { youngModulus, density: 500 + 1500 * random() };
    const body = stage.soft(shape, { at: place.add(jitter(0.8 * gap)).asArray(), material });
    body.setLinearVelocity(place.scale(-8).add(jitter(1)));
    return body;
  });
  await stage.plugin.whenReadyAsync();

  const start = await totalsOf(bodies);
  let energy = start.energy;
  for (let step = 0; step < 4; step++) {
    await stage.step(1 / rate);
    const now = await totalsOf(bodies);
    expect(now.linear.subtract(start.linear).length()).toBeLessThan(5e-4 * start.linearScale);
    expect(now.angular.subtract(start.angular).length()).toBeLessThan(angularShare * start.angularScale);
    expect(now.energy).toBeLessThanOrEqual(energy);
    energy = now.energy;
  }
  expect(energy).toBeLessThan(start.energy / 2);
});
