/** What the host knows of whether shaders/solve/energy-guard.wgsl may hold an island to the energy that it had. */
import { EditKind, type Island, type SoftStep } from "../step";

export function isGuarded({ softs }: Island): boolean {
  for (let index = 0; index < softs.length; index++)
    if (isDriven(softs[index]) || !hasKnownEnergy(softs[index])) return false;
  return true;
}

function isDriven({ loading, targets, makeup, edits }: SoftStep): boolean {
  if (targets || loading.table || loading.accelerations || loading.fields.length > 0) return true;
  return Boolean(makeup?.tensions.some(pulls)) || edits.some(isLoad);
}

function pulls(tension: number): boolean {
  return tension > 0;
}

function isLoad({ kind }: SoftStep["edits"][number]): boolean {
  return kind === EditKind.force || kind === EditKind.torque;
}

/** The shaders find the energy of elastic solids only. */
function hasKnownEnergy({ model, material }: SoftStep): boolean {
  return !model.isThin && material.yieldStress === Infinity;
}
