/* global performance */
/** A peer on the `crates` scene, beside our own times for it. */
import { CRATE } from "../frame-scenes";
import { meanOf, percentile } from "../frames";
import { print } from "../report";

/** A peer that is not through by then is judged on the steps that it has taken. */
const PATIENCE_MS = 20_000;

/** Its heap's height and volume show whether it did the same work: bodies that fall through each other are cheap. */
export function reportPeerHeap(name, run, ourTimes, joltMs) {
  const times = [];
  const deadline = performance.now() + PATIENCE_MS;
  while (times.length < ourTimes.length && performance.now() < deadline) {
    const start = performance.now();
    run.step();
    times.push(performance.now() - start);
  }
  const heights = run.points().map(([, y]) => y);
  print(`  ${name}, ${run.nodes} nodes`, {
    "mean Jolts": meanOf(times) / joltMs,
    "p99 Jolts": percentile(times, 0.99) / joltMs,
    steps: times.length,
    "times ours": meanOf(times) / meanOf(ourTimes.slice(0, times.length)),
    "lowest m": Math.min(...heights),
    "highest m": Math.max(...heights),
    "volume %": (100 * run.volume()) / run.bodies / CRATE.reduce((product, side) => product * side),
  });
  run.dispose();
}
