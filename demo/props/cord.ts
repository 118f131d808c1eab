import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { SoftBody } from "babylon-tlfea";
import type { Stage } from "../gallery/stage";

/** Draws a cord from a place in the world to a material point of a body. */
export function drawCord(stage: Stage, from: Vector3, body: SoftBody, restPoint: Vector3): void {
  const cord = stage.prop("cord", { size: [0.015, 0.015, 1], at: [0, 0, 0] });
  const follow = async (): Promise<void> => {
    const to = (await body.readAsync()).positionAt(restPoint);
    cord.position = Vector3.Center(from, to);
    cord.scaling.z = Vector3.Distance(from, to);
    cord.lookAt(to);
  };
  // A read fails only when the scene has been closed under it.
  const update = (): void => void follow().catch(() => {});
  update();
  stage.onStep.add(update);
}
