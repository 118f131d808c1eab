import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import "@babylonjs/core/Meshes/instancedMesh";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import type { Scene } from "@babylonjs/core/scene";
import { SoftBody, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, vec } from "../../support/stage";
import { draw, load, save } from "../serialization/round-trip";

const SHAPE = SoftShape.CreateBox({ width: 1.4, height: 0.4, depth: 0.4, cells: [2, 1, 1] });

/** As the glTF loader makes it: under a mirrored root, the first wheel is a mesh and the others are its instances. */
function makeCart(scene: Scene) {
  const root = new TransformNode("cart", scene);
  root.scaling.z = -1;
  const first = CreateBox("wheel", { size: 0.4 }, scene);
  first.position.x = -0.5;
  const wheels = [first, first.createInstance("middle"), first.createInstance("rear")];
  wheels.forEach((wheel, index) => (Object.assign(wheel, { parent: root }).position.x = 0.5 * (index - 1)));
  return { root, first, wheels };
}

const visibleIn = ({ meshes }: Scene) => meshes.filter(({ isVisible }) => isVisible);

/** The least and the greatest x of a mesh's vertices in the world. */
function spanOf(mesh: AbstractMesh): number[] {
  const [positions, { m }] = [mesh.getVerticesData("position")!, mesh.computeWorldMatrix(true)];
  const xs = Array.from({ length: positions.length / 3 }, (_, vertex) => positions[3 * vertex] * m[0] + m[12]);
  return [Math.min(...xs), Math.max(...xs)];
}

test("wheels that are instances each deform in their own place, also when loaded, and are given back", async () => {
  const stage = await createStage();
  const { root, wheels } = makeCart(stage.scene);
  const body = new SoftBody(root, { shape: SHAPE });
  body.deform(({ x, y, z }) => vec(x + 0.2 * x * x, y, -z));
  await draw(stage);
  const loaded = await load(await save(stage));
  await draw(loaded);
  const expected = [-0.5, 0, 0.5].map((x) => [x - 0.2, x + 0.2].map((end) => expect.closeTo(end + 0.2 * end ** 2, 4)));
  for (const { scene } of [stage, loaded]) expect(visibleIn(scene).map(spanOf)).toEqual(expected);
  expect(visibleIn(stage.scene).map((mesh) => SoftBody.Of(mesh) === body)).toEqual([true, true, true]);

  for (const { plugin } of [stage, loaded]) plugin.softBodies[0].dispose();
  expect([stage.scene.meshes, visibleIn(stage.scene)].map(({ length }) => length)).toEqual([3, 3]);
  expect(wheels.every((wheel) => wheel.isVisible && !wheel.isDisposed())).toBe(true);
  expect(visibleIn(loaded.scene).map(({ name }) => name)).toEqual(["wheel", "middle", "rear"]);
});

test("an instance of a hidden mesh becomes a body of its own, and leaves that mesh alone", async () => {
  const stage = await createStage();
  const source = CreateBox("source", { size: 0.4 }, stage.scene);
  const instance = source.createInstance("copy");
  source.setEnabled(false);
  instance.position.x = 2;
  new SoftBody(instance, { shape: SHAPE }).deform(({ x, y, z }) => vec(2 + x / 2, y, z));
  await draw(stage);
  const [standIn] = instance.getChildMeshes() as Mesh[];
  expect([standIn.isEnabled(), standIn.isVisible, instance.isVisible]).toEqual([true, true, false]);
  expect([standIn, source].map(spanOf).flat()).toEqual([1.9, 2.1, -0.2, 0.2].map((x) => expect.closeTo(x, 5)));
});
