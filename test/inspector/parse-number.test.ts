import { expect, test } from "vitest";
import { parseNumber } from "../../plugin/inspector/parse-number";

test.each([
  ["1,5", 1.5],
  ["1.5", 1.5],
  [" 0,125 ", 0.125],
  ["1234,567", 1234.567],
  [",5", 0.5],
  ["−2", -2],
  ["1,5e3", 1500],
  ["2E-2", 0.02],
  ["40 kPa", 40],
])("%j is read as %d", (typed, value) => expect(parseNumber(typed, "kPa")).toBe(value));

test.each([
  "",
  "soft",
  "1 5",
  "1.5.2",
  "1,2,3",
  "1,000.5",
  "2*3",
  "0x10",
  "4 MPa",
  "40 Pa",
  "1e999",
  "Infinity",
  "NaN",
])("%j is refused", (typed) => expect(() => parseNumber(typed, "kPa")).toThrow(/is not a number of kPa/));

test("a comma that may mark thousands is refused, with both readings", () => {
  expect(() => parseNumber("1,500")).toThrow("Type 1.5 or 1500.");
});
