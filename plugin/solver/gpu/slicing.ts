/** How many dispatches solve the islands that have one workgroup each. A driver resets a device that one keeps for long. */
import { Tuning, type Effort } from "../settings";
import type { Island } from "../step";
import { roundsOf } from "./spread/plan";

/** Tests lower it, to take small scenes down the same path. */
export const slicing = {
  /** Nodes times passes over them, in one dispatch. It is under 50 ms of an integrated card, by docs/performance.md. */
  mostWork: 1e6,
};

/** Beside a spread island, the slices come out of its rounds, and may have this share of them. */
const SHARE_OF_ROUNDS = 1 / 3;

/** `passes` is what each island may make in one of the `slices`. Together they cover the hardest step. */
export function slicingOf(
  islands: readonly Island[],
  spread: ReadonlyMap<Island, unknown>,
  effort: Effort,
): { slices: number; passes: number } {
  let nodes = 0;
  for (const island of islands) if (!spread.has(island)) for (const { model } of island.softs) nodes += model.nodeCount;
  // One for each iteration of either kind, one that finds the solve done, and one that balances the momentum.
  const passes = Tuning.UNSAFE_BUDGETS * (effort.newtonIterations + effort.linearIterations) + 2;
  const most = Math.floor((spread.size > 0 ? SHARE_OF_ROUNDS : 1) * roundsOf({ softs: [] }, effort));
  const slices = Math.min(Math.max(Math.ceil((nodes * passes) / slicing.mostWork), 1), most);
  return { slices, passes: Math.ceil(passes / slices) };
}
