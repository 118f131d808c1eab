// How a body's nodes go after their targets. See `NodeTargets` in solver/step.ts, and the twin in shaders/integrate/targets.wgsl.
import { PosedStrain } from "../assemble/posed-strain";
import { combine } from "../math/field";
import * as v3 from "../math/vec3";
import { NodeTargets } from "../shared";
import { SoftBody } from "../state/soft-body";
import { place } from "./motion";

/** Call it after the edits. */
export function takeTargets(body: SoftBody, targets: NodeTargets): void {
  if (targets.jumpsLength > 0) {
    combine(body.displacements, body.displacements, targets.jumps, 1, body.size);
    place(body);
  }
  if (targets.gradientsLength > 0)
    body.posed = PosedStrain.create(targets, body.positions, body.model, body.pinning.record.groups);
}

/** Sends the held nodes to their targets. A solid's free ones are guessed to keep their velocities relative to theirs. */
export function guessByTargets(body: SoftBody, targets: NodeTargets): void {
  const groups = body.pinning.record.groups;
  for (let node = 0; node < body.nodeCount; node++) {
    const step = v3.at(body.step, node);
    if (groups[node] === 0) {
      if (body.posed) v3.add(step, step, v3.at(targets.surges, node));
    } else if (groups[node] === targets.group)
      v3.subtract(step, v3.at(targets.positions, node), v3.at(body.positions, node));
  }
}
