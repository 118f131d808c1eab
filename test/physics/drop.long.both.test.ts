import { test } from "vitest";
import { expectDropToSettle } from "./drop";

test.each([1e4, 1e5, 1e6, 1e7, 1e8, 1e9].flatMap((modulus) => [0, 0.5].map((tilt) => [modulus, tilt])))(
  "a cube of E = %d, dropped at a tilt of %d, comes to rest",
  (modulus, tilt) => expectDropToSettle(modulus, 3, tilt, modulus < 1e5 ? 12 : 3),
);
