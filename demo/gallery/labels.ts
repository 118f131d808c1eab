import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { Scene } from "@babylonjs/core/scene";
import { element, textElement } from "./page";

/** Text on the page that keeps to points in the scene. */
export class Labels {
  private readonly points = new Map<HTMLElement, Vector3>();

  public constructor(private readonly scene: Scene) {
    scene.onAfterRenderObservable.add(() => this.place());
    scene.onDisposeObservable.add(() => this.points.forEach((_, label) => label.remove()));
  }

  public add(text: string, point: Vector3): void {
    const label = textElement("span", text);
    label.hidden = true;
    element("labels").append(label);
    this.points.set(label, point);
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
