import { describe, test } from "vitest";
import * as Coupling from "./coupling";

describe.each([undefined, "varying"] as const)("with report delay %s", (delay) => {
  test.each([100, 0.01])("a stiff cube carries a Havok box of %d times its mass", (ratio) =>
    Coupling.expectToCarry(ratio, 1, delay),
  );
  test("a light box stays put between a cube and the floor", () => Coupling.expectSqueezedBoxToStay(0.6, delay));
  test("a ball smaller than a face does not pass through", () => Coupling.expectSmallBallToStop(delay));
  test.each(["rigid", "soft"] as const)("a collision with a %s body keeps momentum", (kind) =>
    Coupling.expectCollisionToConserve(kind, 1e5, delay),
  );
});

test("two fingers lift a block by friction", () => Coupling.expectFingersToLift(undefined));
test("five cubes stand stacked", () => Coupling.expectStackToStand(1, 1, undefined));
