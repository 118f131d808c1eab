import type { Stage } from "./stage";

/** What the last step cost, in one line. */
export function describeCost({ plugin, scene }: Stage): string {
  const { stats, softBodies } = plugin;
  const nodes = softBodies.reduce((sum, { shape }) => sum + (shape?.nodeCount ?? 0), 0);
  const parts = [
    `${scene.getEngine().getFps().toFixed(0)} fps`,
    `${stats.mainThreadMs.toFixed(1)} ms on the main thread`,
    `${nodes} nodes`,
    `${stats.awakeBodies}/${softBodies.length} awake`,
    `${stats.contacts} contacts`,
    `${stats.iterations} iterations, ${stats.linearIterations} linear${stats.converged ? "" : ", unconverged"}`,
  ];
  if (plugin.backend === "gpu") parts.push(`${stats.dispatches} dispatches`, `${(stats.gpuBytes / 1e6).toFixed(1)} MB`);
  return parts.join(" · ");
}
