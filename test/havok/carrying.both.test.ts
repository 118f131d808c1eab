import { test } from "vitest";
import { expectBoxCaught, expectStackCarried } from "./carrying";

test("a soft cube catches a box although reports are nine frames late", () => expectBoxCaught(9));

test("a box on foam carries a board, and that a crate, at 30 Hz", () => expectStackCarried({ dt: 1 / 30 }));
