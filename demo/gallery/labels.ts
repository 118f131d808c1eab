import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { Scene } from "@babylonjs/core/scene";
import { element, textElement } from "./page";

const FLASH_MS = 900;

/** Text on the page that keeps to points in the scene. */
export class Labels {
  private readonly points = new Map<HTMLElement, Vector3>();

  public constructor(private readonly scene: Scene) {
    scene.onAfterRenderObservable.add(() => this.place());
    scene.onDisposeObservable.add(() => this.points.forEach((_, label) => label.remove()));
  }

  public add(text: string, point: Vector3): HTMLElement {
    const label = textElement("span", text);
    label.hidden = true;
    element("labels").append(label);
    this.points.set(label, point);
    return label;
  }

  /** A label that floats up and fades. */
  public flash(text: string, point: Vector3): void {
    const label = this.add(text, point);
    label.className = "flash";
    label.animate({ marginTop: ["0", "-48px"], opacity: [1, 1, 0] }, FLASH_MS).onfinish = () => {
      this.points.delete(label);
      label.remove();
    };
  }

  private place(): void {
    for (const [label, point] of this.points) {
      const { x, y, z } = Vector3.TransformCoordinates(point, this.scene.getTransformMatrix());
      label.hidden = Math.abs(z) > 1;
      label.style.left = `${50 + 50 * x}%`;
      label.style.top = `${50 - 50 * y}%`;
    }
  }
}
