import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial";
import { Color3 } from "@babylonjs/core/Maths/math.color";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { Scene } from "@babylonjs/core/scene";
import { DROP_HEIGHT, type Game } from "./game";
import { DEALT_KINDS, type FruitKind } from "./kinds";
import type { Orchard } from "./orchard";

/** Shows the fruit that is about to be dropped, and a line to where it will fall. */
export class Hand {
  private readonly samples: Map<FruitKind, Mesh>;
  private readonly line: Mesh;

  public constructor(orchard: Orchard, scene: Scene) {
    this.samples = new Map(DEALT_KINDS.map((kind) => [kind, orchard.grow(kind)]));
    const chalk = new StandardMaterial("plumb line", scene);
    chalk.disableLighting = true;
    chalk.emissiveColor = Color3.White();
    chalk.alpha = 0.75;
    this.line = CreateBox("plumb line", { size: 0.012, height: DROP_HEIGHT }, scene);
    this.line.material = chalk;
  }

  public show({ held, aim, reload, isOver, isFull }: Game): void {
    // It grows in the second half of the wait, when the last one has left.
    const ripeness = isOver || isFull ? 0 : Math.max(2 * reload - 1, 0);
    for (const [kind, mesh] of this.samples) {
      mesh.setEnabled(kind === held && ripeness > 0);
      mesh.position.set(aim, DROP_HEIGHT, 0);
      mesh.scaling.setAll(ripeness * (2 - ripeness));
    }
    this.line.setEnabled(!isOver);
    this.line.position.set(aim, DROP_HEIGHT / 2, 0);
  }
}
