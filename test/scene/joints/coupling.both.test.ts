import { test } from "vitest";
import { checkBounce, checkChain, checkKick, checkRest, checkTow } from "./checks";

test("a heavy Havok weight stretches a bar as theory says, rests, and is reported", () =>
  checkRest(100, "varying", 0.2));
test("a heavy Havok weight bounces at the closed-form frequency", () => checkBounce(2, 1.7));
test.each([undefined, 3])("a kicked pair keeps its momentum and gains no energy, delay %s", async (delay) => {
  await checkKick(delay, delay ? 1.5 : 0.4);
});
test("a chain of Havok's hinge and soft joints swings stably", () => checkChain(3, 1.3));
test("a soft body tows a box against Coulomb's friction", () => checkTow(10, 3, 0.2));
