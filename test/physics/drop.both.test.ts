import { test } from "vitest";
import { expectDropToSettle } from "./drop";

test.each([
  [1e4, 5],
  [1e6, 1.2],
  [1e9, 1],
])("a dropped cube of E = %d comes to rest", (modulus, seconds) => expectDropToSettle(modulus, 2, 0, seconds));
