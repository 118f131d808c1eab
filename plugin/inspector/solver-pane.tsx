import type { ReactElement } from "react";
import type { SoftBody } from "../scene/bodies/soft-body";
import { formatNumber, formatQuantity } from "../scene/debug/format";
import type { Quality } from "../solver/settings";
import { ChoiceLine } from "./choice-line";
import { ButtonLine, SwitchPropertyLine, TextPropertyLine } from "./components";
import { useLive, type PaneProps } from "./hooks";
import { QUALITY } from "./knobs";

const QUALITIES: Readonly<Record<Quality, string>> = { fast: "Fast", balanced: "Balanced", accurate: "Accurate" };

export function SolverPane({ session, entity: bodies }: PaneProps<readonly SoftBody[]>): ReactElement | null {
  const edit = useLive(session);
  const { plugin } = session;
  if (!plugin || bodies.length === 0) return null;
  const scene = bodies[0].transformNode.getScene();
  const { stats } = plugin;

  return (
    <>
      <SwitchPropertyLine
        label="Paused"
        description="Stops rigid and soft bodies alike, by scene.physicsEnabled."
        value={!scene.physicsEnabled}
        onChange={(isPaused) => edit(() => (scene.physicsEnabled = !isPaused))}
      />
      <ButtonLine label="Single step" onClick={() => edit(() => session.stepAsync())} />
      <ButtonLine
        label={bodies.length === 1 ? "Reset body" : `Reset ${bodies.length} bodies`}
        onClick={() => edit(() => bodies.forEach((body) => body.reset()))}
      />
      <ButtonLine
        label="Undo all tuning"
        disabled={!session.isTuned}
        onClick={() => edit(() => session.undoTuning())}
      />
      <ChoiceLine
        label="Quality"
        description="How closely each step is solved, for the whole scene. It changes the cost, and not the stiffness."
        options={Object.entries(QUALITIES).map(([value, label]) => ({ label, value }))}
        value={plugin.quality}
        onChange={(quality) => edit(() => session.tune(plugin, QUALITY, quality as Quality))}
      />
      <TextPropertyLine label="Backend" value={plugin.backend.toUpperCase()} />
      <TextPropertyLine label="Converged" value={stats.converged ? "Yes" : "No"} />
      <TextPropertyLine label="Iterations" value={`${stats.iterations}, and ${stats.linearIterations} linear`} />
      <TextPropertyLine
        label="Residual"
        description="The error that the last step left, as an acceleration."
        value={formatQuantity(stats.residual, "m/s²")}
      />
      <TextPropertyLine label="Contact points" value={String(stats.contacts)} />
      <TextPropertyLine label="Main thread" value={`${formatNumber(stats.mainThreadMs)} ms a step`} />
      {plugin.backend === "gpu" && (
        <TextPropertyLine
          label="GPU"
          value={`${stats.dispatches} dispatches, ${formatQuantity(stats.gpuBytes, "B")}`}
        />
      )}
    </>
  );
}
