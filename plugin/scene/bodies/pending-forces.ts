import { empty } from "../../collections";
import type { Edit } from "../../solver/step";
import { mapPoint, type AffineMap } from "../vectors";

/** The forces and torques that are to act in the world's next step, and are then gone, whether or not the body took it. */
export class PendingForces {
  public readonly edits: Edit[] = [];
  private areLeftOver = false;

  public add(edit: Edit): void {
    if (this.areLeftOver) this.clear();
    this.edits.push(edit);
  }

  /** A frame has passed without a step. A game that pushes in every frame means the next frame's forces to replace these. */
  public missStep(): void {
    this.areLeftOver = true;
  }

  public clear(): void {
    empty(this.edits);
    this.areLeftOver = false;
  }
}

/** Keeps the places of edits on a body that is teleported. */
export function carryEdits(edits: Edit[], move: AffineMap): void {
  edits.forEach((edit, index) => (edits[index] = { ...edit, at: edit.at && mapPoint(move, edit.at) }));
}
