import { expect, test } from "vitest";
import { inflatedSphere } from "./paper-cases";

test.each([false, true])("a thick rubber sphere swells as the closed form says (gas: %s)", async (isGas) => {
  expect((await inflatedSphere(isGas)).error).toBeLessThan(0.02);
});
