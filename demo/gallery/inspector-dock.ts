import type { Scene } from "@babylonjs/core/scene";
import type { InspectorToken } from "@babylonjs/inspector";
import { element } from "./page";

/** As in style.css. */
const PHONE = "(max-width: 720px)";

/** Babylon's Inspector with the soft-body extension, in one column beside the canvas. It loads when first opened. */
export class InspectorDock {
  private token: InspectorToken | undefined;
  private closed: Promise<void> = Promise.resolve();

  public get isOpen(): boolean {
    return this.token?.isDisposed === false;
  }

  public async openAsync(scene: Scene): Promise<void> {
    const { showSoftBodyInspector } = await import("babylon-tlfea/inspector");
    await this.closed;
    if (this.isOpen || scene.isDisposed) return;
    const dock = element("dock");
    const isTabbed = matchMedia(PHONE).matches;
    dock.hidden = false;
    this.token = showSoftBodyInspector(scene, {
      containerElement: dock,
      themeMode: "dark",
      disableTeachingMoments: true,
      sidePaneRemapper: ({ horizontalLocation }: { horizontalLocation: string }) => ({
        horizontalLocation: "right",
        verticalLocation: isTabbed || horizontalLocation === "left" ? "top" : "bottom",
      }),
    });
    this.token.onDisposed.add(() => (dock.hidden = true));
  }

  public closeAsync(): Promise<void> {
    if (this.token && this.isOpen) this.closed = this.token.dispose();
    return this.closed;
  }
}
