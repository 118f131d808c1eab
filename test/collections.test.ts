import { array, assert, nat, property } from "fast-check";
import { expect, test } from "vitest";
import { keepSorted } from "../plugin/collections";

test("keepSorted sorts stably, both by insertion and past its budget of moves", () => {
  const byKey = (a: { key: number }, b: { key: number }) => a.key - b.key;
  assert(
    property(array(nat(30), { maxLength: 120, size: "max" }), (keys) => {
      const items = keys.map((key, index) => ({ key, index }));
      const expected = items.toSorted(byKey);
      keepSorted(items, byKey);
      expect(items).toEqual(expected);
    }),
  );
});
