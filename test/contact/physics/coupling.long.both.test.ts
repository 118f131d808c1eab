import { describe, test } from "vitest";
import * as Coupling from "./coupling";

describe.each([undefined, 1, 2, 3, "varying"] as const)("with report delay %s", (delay) => {
  const seconds = delay === undefined || delay === "varying" ? 10 : 2;
  test.each([100, 0.01])("a stiff cube carries a Havok box of %d times its mass", (ratio) =>
    Coupling.expectToCarry(ratio, seconds, delay),
  );
  test("a light box stays put between a cube and the floor", () => Coupling.expectSqueezedBoxToStay(2, delay));
  test("a ball smaller than a face does not pass through", () => Coupling.expectSmallBallToStop(delay));
  test.each(["rigid", "soft"] as const)("a stiff body's collision with a %s one keeps momentum", (kind) =>
    Coupling.expectCollisionToConserve(kind, 1e8, delay),
  );
  test("two fingers lift a block by friction", () => Coupling.expectFingersToLift(delay));
});

test.each([undefined, "varying"] as const)("five cubes stand stacked for 20 s, with report delay %s", (delay) =>
  Coupling.expectStackToStand(2, 20, delay),
);
