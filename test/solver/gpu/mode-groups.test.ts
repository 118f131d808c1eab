import { expect, test } from "vitest";
import { Sizes } from "../../../plugin/solver/gpu/layout";
import { groupFreeBodies } from "../../../plugin/solver/gpu/mode-groups";
import type { Island } from "../../../plugin/solver/step";

const along = (x: number) => Float64Array.of(x, 0, 0);

/** A row of soft bodies a metre apart, out of order. The first is pinned, and touches some of the rigid ones. */
function row(free: number, touching: number, joined: number) {
  const rigids = Array.from({ length: touching + joined }, () => ({}));
  const pairs = rigids.slice(0, touching).map((rigid, index) => ({ rigid, centre: along(-index), travel: along(0) }));
  const softs = Array.from({ length: free }, (_, index) => ({
    origin: along((37 * index) % free),
    pins: { count: 0 },
    pairs: [],
  }));
  return { softs: [{ origin: along(0), pins: { count: 1 }, pairs }, ...softs], rigids } as unknown as Island;
}

test.each([
  [65, 0, 0],
  [300, 0, 0],
  [50, 20, 3],
  [0, 0, 70],
  [2, 0, 70],
  [70, 5, 70],
])("each of %i soft, %i touching and %i joined bodies is in one group, and no group is empty", (...counts) => {
  const island = row(...counts);
  const groups = groupFreeBodies(island);
  const bodies = groups.flat().map(({ body }) => body);
  expect(groups.filter((group) => group.length > 0).length).toBe(Sizes.MODE_GROUPS);
  expect(groups.length).toBe(Sizes.MODE_GROUPS);
  expect(bodies.length).toBe(counts[0] + counts[1] + counts[2]);
  expect([...island.softs.slice(1), ...island.rigids].every((body) => bodies.includes(body))).toBe(true);
});

test("the bodies of a group are neighbours", () => {
  for (const [first, second] of groupFreeBodies(row(2 * Sizes.MODE_GROUPS, 0, 0)))
    expect(Math.abs(first.place[0] - second.place[0])).toBe(1);
});
