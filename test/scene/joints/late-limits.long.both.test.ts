import { SoftJoint } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, vec } from "../../support/stage";
import { cube, Z } from "./rigs";

const CASES = [undefined, 3].flatMap((delay) =>
  (["revolute", "prismatic"] as const).flatMap((type) =>
    [1, -1].flatMap((sign) => [true, false].map((isDriven) => ({ delay, type, sign, isDriven }))),
  ),
);

test.each(CASES)("limits that are set behind a joint lead it back gently: %o", async (each) => {
  const { delay, type, sign, isDriven } = each;
  const stage = await createStage({ gravity: [0, 0, 0], delay });
  const body = cube(stage, [0, 0, 0], { viscosity: { mu: 1e5, lambda: 0 } });
  const [speed, returnSpeed] = type === "revolute" ? [8, 3] : [1, 1];
  const joint = new SoftJoint(type, null, body, { pivot: vec(), axis: Z, motor: { speed: sign * speed } });
  await stage.run(1);
  joint.motor = { speed: 0 };
  await stage.run(0.2);
  expect(sign * joint.position).toBeGreaterThan(0.9 * speed);

  joint.motor = isDriven ? { speed: sign * speed } : undefined;
  joint.limits = { min: -0.2, max: 0.2 };
  const rate = () => (type === "revolute" ? body.getAngularVelocity() : body.getLinearVelocity()).length();
  await stage.run(speed / returnSpeed + 1, () => expect(rate()).toBeLessThan(2 * returnSpeed));
  await stage.run(0.3, () => expect(Math.abs(joint.position)).toBeLessThan(0.21));
});
