import { expect, test } from "vitest";
import { RangeAllocator } from "../../../plugin/solver/range-allocator";

test("freed neighbours make one gap, which is filled before the end grows", () => {
  const ranges = new RangeAllocator(50);
  const [first, second, third] = [10, 10, 10].map((length) => ranges.allocate(length));
  ranges.free(first);
  const long = ranges.allocate(15);
  expect(long?.start).toBe(30);
  expect(ranges.allocate(20)).toBeUndefined();
  ranges.free(second);
  expect(ranges.allocate(20)?.start).toBe(0);
  expect(ranges.end).toBe(45);
  ranges.free(long);
  ranges.free(third);
  expect(ranges.end).toBe(20);
});
