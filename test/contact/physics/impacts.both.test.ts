import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder";
import { Mesh } from "@babylonjs/core/Meshes/mesh";
import { PhysicsEventType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsShapeMesh } from "@babylonjs/core/Physics/v2/physicsShape";
import { SoftMaterial, SoftShape, type SoftCollisionEvent } from "babylon-tlfea";
import { expect, test } from "vitest";
import { relativeError } from "../../support/measures";
import { createStage, G, vec } from "../../support/stage";
import { bounce } from "./impacts";

test.each([0.5, 0.55, 0.6, 2, 2.05])(
  "the first event of a fall from %d m has its speed, and its momentum",
  async (drop) => {
    const { events, mass, impulse } = await bounce(SoftMaterial.Jelly(), 0.4, drop, 60, { flight: drop / 9 });
    const speed = Math.sqrt(2 * G * drop);
    expect(relativeError(events[0].speed, speed)).toBeLessThan(0.05);
    expect(relativeError(events[0].impulse, mass * speed)).toBeLessThan(0.05);
    expect(
      relativeError(
        events.reduce((sum, event) => sum + event.impulse, 0),
        impulse,
      ),
    ).toBeLessThan(0.05);
  },
);

test("a body in the corner of one mesh has an event for the floor and one for the wall, and is on the ground", async () => {
  const stage = await createStage({ gravity: [12, -6, 0].map((part) => part / 2) as [number, number, number] });
  const [floor, wall] = [0, 1].map(() => CreateGround("part", { width: 4, height: 4 }, stage.scene));
  wall.rotation.z = Math.PI / 2;
  stage.rigid(new PhysicsShapeMesh(Mesh.MergeMeshes([floor, wall])!, stage.scene), { material: { friction: 0 } });
  const body = stage.softBox([0.2, 0.2, 0.2], [1, 1, 1], {
    at: [-0.1, 0.1, 0],
    material: { youngModulus: 1e6, damping: 0.5, friction: 0 },
  });
  await stage.run(0.3);
  const events: SoftCollisionEvent[] = [];
  body.onCollisionObservable.add((event) => events.push(event));
  await stage.step();
  events.sort((a, b) => b.normal.y - a.normal.y);
  expect(events.map(({ type }) => type)).toEqual([
    PhysicsEventType.COLLISION_CONTINUED,
    PhysicsEventType.COLLISION_CONTINUED,
  ]);
  expect(events[0].normal.subtract(vec(0, 1)).length() + events[1].normal.subtract(vec(-1)).length()).toBeLessThan(
    0.01,
  );
  expect(Math.abs(events[0].point.y) + Math.abs(events[1].point.x)).toBeLessThan(0.002);
  expect(relativeError(events[0].impulse, (body.mass * 3) / 60)).toBeLessThan(0.02);
  expect(relativeError(events[1].impulse, (body.mass * 6) / 60)).toBeLessThan(0.02);
  expect(body.isGrounded).toBe(true);
});

test("isGrounded ignores a wall, holds through sleep, and ends with a teleport or with the floor", async () => {
  const stage = await createStage({ sleeping: true });
  const floor = stage.floor();
  stage.rigidBox([1, 4, 4], { at: [0.6, 2, 0], material: { friction: 0 } });
  const body = stage.softBox([0.2, 0.2, 0.2], [1, 1, 1], {
    at: [0, 0.3, 0],
    material: { youngModulus: 1e6, damping: 0.8, friction: 0 },
  });
  body.setLinearVelocity(vec(0.1));
  await stage.run(0.15, () => expect(body.isGrounded).toBe(false));
  body.material.friction = 1;
  await stage.run(2);
  expect([body.isSleeping, body.isGrounded]).toEqual([true, true]);
  body.transformNode.position.y += 0.05;
  await stage.step();
  expect(body.isGrounded).toBe(false);
  await stage.run(0.4);
  expect(body.isGrounded).toBe(true);
  floor.dispose();
  expect(body.isGrounded).toBe(false);
});

test("a dead impact leaves a lively one beside it its rebound", async () => {
  const rebound = async (hasNeighbours: boolean) => {
    const stage = await createStage({ gravity: [0, 0, 0], quality: "fast" });
    stage.floor();
    const shape = SoftShape.CreateBox({ size: 0.2, cells: [1, 1, 1] });
    const [lively] = (hasNeighbours ? [0.9, 0] : [0.9]).map((restitution, place) => {
      const body = stage.soft(shape, {
        at: [0.23 * place, 0.15, 0],
        material: { youngModulus: 3e5, restitution, friction: 0 },
      });
      body.setLinearVelocity(vec(0, -1.2));
      return body;
    });
    await stage.run(0.2);
    return lively.getLinearVelocity().y;
  };
  const alone = await rebound(false);
  expect(alone).toBeGreaterThan(0.5);
  expect(relativeError(await rebound(true), alone)).toBeLessThan(0.05);
});
