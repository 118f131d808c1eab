import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { expect, test } from "vitest";
import { createStage, vec } from "../support/stage";

const SIDE = 0.5;
const SPIN = vec(1, -2, 0.5);

// One end of the diagonal is a corner of four elements. With the mass lumped on the nodes it weighs −1/24 of the box,
// and this far out it would leave the box less than no inertia.
test.each([1, -1])("a one-cell box with its corner %i pulled far out spins as it is told to", async (sign) => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const body = stage.softBox([SIDE, SIDE, SIDE], [1, 1, 1], { material: { youngModulus: 1e4, damping: 0.5 } });
  const corner = vec(1, 1, 1).scale((sign * SIDE) / 2);
  body.deform((point) => (point.equalsWithEpsilon(corner) ? point.scale(3) : point));
  await stage.step(1e-4);

  // The poke makes the motion other than rigid, and then only the true mass tells what it is to have no spin.
  body.applyImpulse(vec(50, 0, 0), vec(0, SIDE / 2, 0));
  const poked = await body.readAsync();
  body.setAngularVelocity(vec());
  expect((await body.readAsync()).angularMomentum.length()).toBeLessThan(1e-4 * poked.angularMomentum.length());

  const missedSpin = () => Vector3.Distance(body.getAngularVelocity(), SPIN) / SPIN.length();
  body.setAngularVelocity(SPIN);
  await stage.step(1e-4);
  expect(missedSpin(), "as the solver measures it").toBeLessThan(0.01);
  body.restore(await body.readAsync());
  expect(missedSpin(), "as the host measures it").toBeLessThan(0.01);

  await stage.run(1, () => expect(stage.plugin.stats.residual).toBeLessThan(Infinity));
  expect((await body.readAsync()).minJacobian).toBeGreaterThan(0.9);
});
