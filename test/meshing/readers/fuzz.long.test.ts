import { test } from "vitest";
import { fuzzReaders } from "./fuzz";

test("many damaged files give a usable mesh or a named error", () => fuzzReaders(100_000, 2));
