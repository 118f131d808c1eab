import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftShape, type SoftBody } from "babylon-tlfea";
import { expect, test } from "vitest";
import { seededRandom } from "../../support/measures";
import { createStage, vec } from "../../support/stage";

const SIZE = 0.1;
const PITCH = 0.11;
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

test("96 bodies that crush each other in free space keep their momentum, and gain no energy", async () => {
  const stage = await createStage({ gravity: [0, 0, 0], quality: "fast" });
  const random = seededRandom(1);
  const jitter = (size: number) => vec(random() - 0.5, random() - 0.5, random() - 0.5).scale(size);
  const shape = SoftShape.CreateBox({ width: SIZE, height: SIZE, depth: SIZE, cells: [1, 1, 1] });
  const places: Vector3[] = [];
  for (let x = 0; x < COUNTS[0]; x++)
    for (let y = 0; y < COUNTS[1]; y++)
      for (let z = 0; z < COUNTS[2]; z++)
        places.push(vec(...[x, y, z].map((index, axis) => PITCH * (index - (COUNTS[axis] - 1) / 2))));
  const bodies = places.map((place) => {
    const material = { youngModulus: 1e6, density: 500 + 1500 * random() };
    const body = stage.soft(shape, { at: place.add(jitter(0.008)).asArray(), material });
    body.setLinearVelocity(place.scale(-8).add(jitter(1)));
    return body;
  });
  await stage.plugin.whenReadyAsync();

  const start = await totalsOf(bodies);
  let energy = start.energy;
  for (let step = 0; step < 4; step++) {
    await stage.step();
    const now = await totalsOf(bodies);
    expect(now.linear.subtract(start.linear).length()).toBeLessThan(5e-4 * start.linearScale);
    // A contact's two forces act a gap apart, so even a converged step keeps this less well.
    expect(now.angular.subtract(start.angular).length()).toBeLessThan(0.01 * start.angularScale);
    expect(now.energy).toBeLessThanOrEqual(energy);
    energy = now.energy;
  }
  expect(energy).toBeLessThan(start.energy / 2);
});
