import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, vec } from "../../support/stage";

const directionOf = (node: TransformNode, axis: Vector3) =>
  Vector3.TransformNormal(axis, node.computeWorldMatrix(true)).normalize();

test("a follower takes the place and the slope of a bent beam's tip, also under a mirrored parent", async () => {
  const stage = await createStage();
  const body = stage.softBox([1, 0.1, 0.1], [4, 1, 1], { material: { youngModulus: 5e6, damping: 1 } });
  body.pin((rest) => rest.x < -0.499);
  const [hat, child, parent] = ["hat", "child", "parent"].map((name) => new TransformNode(name, stage.scene));
  hat.rotation.z = Math.PI / 2;
  parent.position.set(1, 2, 3);
  parent.rotation.set(0.3, 0.2, 0.1);
  parent.scaling.set(-2, 2, 2);
  child.parent = parent;
  const follower = body.addFollower(hat, { point: vec(0.5) });
  body.addFollower(child, { point: vec(0.5) });
  await stage.run(1.5);
  const snapshot = await body.readAsync();
  const tip = snapshot.positionAt(vec(0.5));
  const along = tip.subtract(snapshot.positionAt(vec(0.4))).normalize();
  const up = vec(-along.y, along.x);
  expect(along.y).toBeLessThan(-0.25);
  for (const node of [hat, child])
    expect(node.computeWorldMatrix(true).getTranslation().subtract(tip).length()).toBeLessThan(0.005);
  expect(directionOf(hat, Vector3.Right()).subtract(up).length()).toBeLessThan(0.02);
  expect(directionOf(child, Vector3.Up()).subtract(up).length()).toBeLessThan(0.02);

  follower.release();
  child.dispose();
  body.teleport(vec(9));
  expect([body.followers.length, hat.position.subtract(tip).length() < 0.005]).toEqual([0, true]);
  expect(() => body.addFollower(hat, { point: vec(3) })).toThrow(/outside the body/);
  expect(() => body.addFollower(body.transformNode)).toThrow(/part of soft body/);
});

test("a model whose origin is at its feet offers a steady centre as it turns", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const mesh = SoftShape.CreateBox({ size: 1, cells: [1, 1, 1] }).createMesh("model", stage.scene);
  mesh.bakeTransformIntoVertices(Matrix.Translation(0, 0.5, 0));
  const body = stage.soft(await SoftShape.FromMeshAsync(mesh, { maxElements: 12 }), {
    material: { youngModulus: 1e7 },
  });
  const [target, hat] = ["target", "hat"].map((name) => new TransformNode(name, stage.scene));
  body.addFollower(target, { rotation: false });
  body.addFollower(hat);
  body.setAngularVelocity(vec(0, 0, Math.PI));
  await stage.run(1, () => {
    for (const centre of [body.getCenterOfMass(), target.position, hat.position])
      expect(centre.subtract(vec(0, 0.5)).length()).toBeLessThan(0.005);
  });
  expect(body.transformNode.position.y).toBeCloseTo(1, 1);
  expect(directionOf(target, Vector3.Up()).y).toBe(1);
  expect(Math.abs(hat.rotationQuaternion!.dot(Quaternion.RotationAxis(vec(0, 0, 1), Math.PI)))).toBeCloseTo(1, 3);
});
