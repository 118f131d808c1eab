import { empty } from "../../collections";
import type { Edit } from "../../solver/step";
import { mapPoint, type AffineMap } from "../vectors";
import type { Tape } from "./tape";

/** The forces and torques of the world's next step. They are then gone, whether or not the body took it. */
export class PendingForces {
  public readonly edits: Edit[] = [];
  private areLeftOver = false;

  public add(edit: Edit): void {
    if (this.areLeftOver) this.clear();
    this.edits.push(edit);
  }

  /** A frame has passed without a step. A game that pushes in every frame means its next forces to replace these. */
  public missStep(): void {
    this.areLeftOver = true;
  }

  public carryOver(tape: Tape): void {
    const plain = tape.value(
      "edits",
      this.edits.map(({ kind, value, at = [] }) => [kind, ...value, ...at]),
    );
    this.areLeftOver = tape.value("areLeftOver", this.areLeftOver);
    if (!tape.isPlaying) return;
    empty(this.edits);
    for (const [kind, x, y, z, ...at] of plain) {
      const value = Float64Array.of(x, y, z);
      this.edits.push({ kind: kind as Edit["kind"], value, at: at.length > 0 ? Float64Array.from(at) : undefined });
    }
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
