import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { expect, test } from "vitest";
import { boxSurface, lowestOf, relativeError } from "../support/measures";
import { createStage, G, vec, type StageOptions, type Triple } from "../support/stage";

async function sagAt(distance: number, options: StageOptions = {}) {
  const stage = await createStage(options);
  stage.rigidBox([4, 1, 4], { at: [distance, -0.5, distance] });
  const beam = stage.softBox([1, 0.1, 0.1], [4, 1, 1], {
    at: [distance, 1, distance],
    material: { youngModulus: 1e8, damping: 0.6 },
  });
  beam.pin((point) => point.x < -0.499);
  const cube = stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], {
    at: [distance + 0.3, 0.15, distance],
    material: { youngModulus: 1e6, damping: 0.5 },
  });
  await stage.run(0.6);
  expect(cube.getLinearVelocity().length()).toBeLessThan(1e-4);
  expect(cube.transformNode.position.y).toBeCloseTo(0.15, 2);
  return (await beam.readAsync()).positionAt(vec(0.5)).y - 1;
}

test("a scene sags alike and keeps still at 1 km and 10 km, right-handed, and with a floating origin", async () => {
  const home = await sagAt(0);
  expect(relativeError(await sagAt(1e3, { rightHanded: true }), home)).toBeLessThan(0.01);
  expect(relativeError(await sagAt(1e4), home)).toBeLessThan(0.01);
  expect(relativeError(await sagAt(1e4, { floatingOrigin: true, floatingOriginWorldRadius: 1000 }), home)).toBeLessThan(
    0.01,
  );
});

test.each([
  [0.02, 1e5],
  [50, 1e8],
])("a body of %d m rests on the floor, squashed as much as its weight says", async (side, youngModulus) => {
  const stage = await createStage();
  stage.rigidBox([200, 2, 200], { at: [0, -1, 0], material: { friction: 0 } });
  const size: Triple = [side, side, side];
  const body = stage.softBox(size, [2, 2, 2], {
    at: [0, side / 2 + 0.02, 0],
    material: { youngModulus, poissonRatio: 0, damping: 1 },
  });
  await stage.run(side > 1 ? 1.2 : 0.8);
  const snapshot = await body.readAsync();
  expect(Math.abs(lowestOf(snapshot, boxSurface(size)))).toBeLessThan(0.01 * side);
  const height = snapshot.positionAt(vec(0, side / 2)).y - snapshot.positionAt(vec(0, -side / 2)).y;
  expect(relativeError(side - height, (1000 * G * side * side) / (2 * youngModulus))).toBeLessThan(0.1);
});

test("a teleport moves the picture and the collisions together, once, and reset goes home", async () => {
  const stage = await createStage({ delay: 2 });
  stage.floor();
  stage.rigidBox([2, 1, 2], { at: [100, 4.5, 0] });
  const body = stage.softBox([0.6, 0.2, 0.2], [2, 1, 1], {
    at: [0, 0.1, 0],
    material: { youngModulus: 1e7, damping: 0.3 },
  });
  const mesh = body.transformNode as Mesh;
  await stage.run(0.2);
  body.teleport(vec(100, 5.3, 0), Quaternion.RotationAxis(vec(0, 0, 1), Math.PI / 2));
  await stage.run(0.4, () => expect(mesh.position.subtract(vec(100, 5.3, 0)).length()).toBeLessThan(0.01));
  expect(
    (await body.readAsync())
      .positionAt(vec(0.3))
      .subtract(vec(100, 5.6, 0))
      .length(),
  ).toBeLessThan(0.005);
  stage.plugin.worldIn(stage.scene).draw();
  expect(mesh.getBoundingInfo().boundingBox.intersectsPoint(vec(100, 5.59, 0))).toBe(true);
  body.reset();
  expect(
    (await body.readAsync())
      .positionAt(vec(0.3))
      .subtract(vec(0.3, 0.1, 0))
      .length(),
  ).toBeLessThan(1e-6);
});

test("moving or turning the mesh teleports the body, and a disabled one waits", async () => {
  const stage = await createStage();
  const body = stage.softBox([0.6, 0.2, 0.2], [1, 1, 1]);
  const mesh = body.transformNode;
  mesh.setEnabled(false);
  mesh.position.x = 50;
  mesh.rotationQuaternion = Quaternion.RotationAxis(vec(0, 1, 0), Math.PI);
  await stage.run(0.2);
  mesh.setEnabled(true);
  await stage.run(0.1);
  expect(
    (await body.readAsync())
      .positionAt(vec(0.3))
      .subtract(vec(49.7, (-G * 0.01) / 2, 0))
      .length(),
  ).toBeLessThan(1e-3);
});
