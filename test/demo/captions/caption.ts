import { expect } from "vitest";
import type { Play } from "../play";

/** By scene: watches it for 30 s, and then tries what its caption invites. */
export type Captions = Record<string, (play: Play) => Promise<void>>;

export function expectBetween(what: string, value: number, least: number, most: number) {
  expect(value, what).toBeGreaterThan(least);
  expect(value, what).toBeLessThan(most);
}

export function expectNear(what: string, value: number, expected: number, share: number) {
  const slack = Math.abs(share * expected);
  expectBetween(what, value, expected - slack, expected + slack);
}

export const rangeOf = (values: readonly number[]) => Math.max(...values) - Math.min(...values);
export const meanOf = (values: readonly number[]) => values.reduce((sum, value) => sum + value) / values.length;
