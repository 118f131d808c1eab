import { expect, test } from "vitest";
import { prefixNames } from "../../../plugin/fem/materials/wgsl-names";

/** `§` marks each place that gets the prefix. */
test.each([
  "const §MARGIN = 1; fn §energy() -> f32 { return §MARGIN * trace(IDENTITY); }",
  "fn §early() -> f32 { return §μ; } override §μ: f32 = 2;",
  "alias §M = mat3x3f; var<private> §cache: array<§M, 2>; var <private> §other: f32;",
  "const §x = 1; struct §Pair { x: f32, y: array<f32, §x> } fn §of(p: §Pair) -> f32 { return p.x + p. x + §x; }",
  "const §f = 1.f; const §e5 = 1e5 + 1.e5 + 0x1f; const §u = 2u;",
  "const §size = 1; struct §S { @size(16) a: f32 }",
  "fn §own() { const local = 1; var count = local; let §own = count; }",
  "// fn trace( /*\n/* const IDENTITY /* { */ fn contract */ fn §a() { trace(contract(IDENTITY)); }",
  "const_assert 1 < 2; @must_use fn §a(§a: f32) -> f32 { return §a; } // end",
])("%s", (marked) => {
  expect(prefixNames(marked.replaceAll("§", ""), "§")).toBe(marked);
});
