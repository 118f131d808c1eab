import { test } from "vitest";
import { checkRandomUse } from "./random-use";

test.each([
  ["cpu", undefined],
  ["cpu", 2],
  ["worker", 1],
] as const)("random calls never disturb a bystander, on the %s with reports %s frames late", (backend, delay) =>
  checkRandomUse(2 + (delay ?? 0), 150, { backend, delay, sleeping: true }),
);
