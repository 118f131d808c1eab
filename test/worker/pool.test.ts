import { expect, test } from "vitest";
import { WorkerPool } from "../../plugin/worker/pool";

test("requests beyond the pool's size wait their turn, and aborting frees a worker that would never answer", async () => {
  const pool = new WorkerPool<number, number, never>("(x) => { while (x < 0); return { reply: 2 * x }; }");
  const controller = new AbortController();
  const stuck = [-1, -2].map((x) => pool.request(x, undefined, controller.signal).catch((why: unknown) => why));
  const queued = [1, 2, 3].map((x) => pool.request(x));
  controller.abort("enough");
  expect(await Promise.all([...stuck, ...queued])).toEqual(["enough", "enough", 2, 4, 6]);
});
