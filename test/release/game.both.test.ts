import { expect, test } from "vitest";
import { getEngine, getHavok } from "../support/engine";
import { play } from "./0.1.0/game";

const near = (value: number) => expect.closeTo(value, 2);

test("a game that was written for the release runs", async () => {
  expect(await play(await getEngine(), await getHavok())).toEqual({
    isRefused: true,
    landings: 1,
    bodies: 7,
    ballHeight: near(0.1),
    hookLoad: expect.closeTo(5 * 10, 0),
    axleAngle: near(2),
    winchedHeight: near(2.5),
    pushedVelocity: [expect.closeTo(2, 1), near(0), near(1)],
    carriedDistance: near(0.6),
    draggedHeight: near(2.3),
    isDisposed: true,
  });
});
