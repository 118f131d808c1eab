import { test } from "vitest";
import { checkRandomUse } from "./random-use";

test("random calls, good and bad, work or are refused, and never disturb a bystander", () => checkRandomUse(1, 3));
