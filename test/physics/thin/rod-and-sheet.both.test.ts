import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { SoftJoint, SoftShape } from "babylon-tlfea";
import { describe, expect, test } from "vitest";
import { relativeError } from "../../support/measures";
import { createStage, G, vec } from "../../support/stage";

const rod = () => SoftShape.CreateBeam({ path: [vec(-0.5), vec(0.5)], radius: 0.02, segments: 4 });
const sheet = () => SoftShape.CreateShell({ cells: [2, 2], thickness: 0.04 });

describe.each([
  ["rod", rod],
  ["sheet", sheet],
])("a %s", (_, shape) => {
  test("that is dropped lies on the floor at its own thickness", async () => {
    const stage = await createStage();
    stage.floor();
    // A round rod touches as an octagon. On an edge it would tip over, at a moment that rounding decides.
    const rotation = Quaternion.RotationAxis(vec(1), shape === rod ? Math.PI / 8 : 0);
    const body = stage.soft(shape(), { at: [0, 0.3, 0], rotation, material: { youngModulus: 1e8, damping: 0.1 } });
    await stage.run(0.7);
    const { centerOfMass, kineticEnergy } = await body.readAsync();
    expect(Math.abs(centerOfMass.y - 0.02)).toBeLessThan(0.002);
    expect(kineticEnergy).toBeLessThan(1e-3);
    let carried = 0;
    body.onCollisionObservable.add(({ impulse }) => (carried += impulse));
    await stage.run(0.2);
    expect(relativeError(carried, body.mass * G * 0.2)).toBeLessThan(0.01);
  });

  test("that is thrown spinning keeps its momenta", async () => {
    const stage = await createStage({ gravity: [0, 0, 0] });
    const body = stage.soft(shape(), { material: { youngModulus: 1e8 } });
    body.setLinearVelocity(vec(1, 2, 3));
    body.setAngularVelocity(vec(0, 2 * Math.PI));
    const before = await body.readAsync();
    await stage.run(1);
    const after = await body.readAsync();
    expect(after.linearMomentum.subtract(vec(1, 2, 3).scale(body.mass)).length()).toBeLessThan(0.003 * body.mass);
    expect(relativeError(after.angularMomentum.y, before.angularMomentum.y)).toBeLessThan(0.02);
  });

  test("on a fixed joint carries its weight level", async () => {
    const stage = await createStage();
    const body = stage.soft(shape(), { material: { youngModulus: 1e10, damping: 0.5 } });
    const joint = new SoftJoint("fixed", null, body, { pivot: vec(-0.5) });
    await stage.run(0.6);
    expect(Math.abs(body.transformNode.position.y)).toBeLessThan(0.01);
    expect(relativeError(joint.reactionForce.length(), body.mass * G)).toBeLessThan(0.02);
  });
});
