import { PointerEventTypes } from "@babylonjs/core/Events/pointerEvents";
import type { Scene } from "@babylonjs/core/scene";
import type { InspectorToken, ISelectionService } from "@babylonjs/inspector";
import { SoftBody } from "babylon-tlfea";
import type { SoftTuning } from "babylon-tlfea/inspector";
import { element } from "./page";

/** As in style.css. */
const PHONE = "(max-width: 720px)";
/** Pixels that a press may move and still be a tap. */
const TAP_REACH = 6;

/**
 * Babylon's Inspector with the soft-body extension, in one column beside the canvas. It loads when first opened.
 * An Inspector serves one scene, so each new scene gets a new one in the same place, with the old one's tuning.
 */
export class InspectorDock {
  private token: InspectorToken | undefined;
  private closed: Promise<void> = Promise.resolve();
  private current: { readonly id: string; readonly scene: Scene } | undefined;
  /** By the scene's id, since the page was opened. */
  private readonly tunings = new Map<string, SoftTuning>();

  public get isOpen(): boolean {
    return !element("dock").hidden;
  }

  public async toggleAsync(): Promise<void> {
    element("dock").hidden = this.isOpen;
    await (this.isOpen ? this.showAsync() : this.hideAsync());
  }

  /** Await this before the scene is disposed, or the Inspector throws. */
  public leaveAsync(): Promise<void> {
    this.current = undefined;
    return this.hideAsync();
  }

  /** Tunes a scene that has just been built, before its first step. */
  public enter(id: string, scene: Scene): void {
    this.current = { id, scene };
    this.tunings.get(id)?.applyTo(scene);
  }

  /** Fills the dock, if it is open. */
  public async showAsync(): Promise<void> {
    if (!this.isOpen) return;
    const { SelectionServiceIdentity, showSoftBodyInspector, SoftTuning } = await import("./inspector-modules");
    await this.closed;
    if (!this.isOpen || !this.current || this.token) return;
    const { id, scene } = this.current;
    const tuning = this.tunings.get(id) ?? new SoftTuning();
    this.tunings.set(id, tuning);
    tuning.applyTo(scene);

    const isTabbed = matchMedia(PHONE).matches;
    const token = (this.token = showSoftBodyInspector(scene, {
      containerElement: element("dock"),
      themeMode: "dark",
      disableTeachingMoments: true,
      serviceDefinitions: [
        {
          friendlyName: "Select by tapping",
          consumes: [SelectionServiceIdentity],
          factory: (selection: ISelectionService) => selectByTapping(scene, selection),
        },
      ],
      sidePaneRemapper: ({ horizontalLocation }: { horizontalLocation: string }) => ({
        horizontalLocation: "right",
        verticalLocation: isTabbed || horizontalLocation === "left" ? "top" : "bottom",
      }),
    }));
    // The Inspector has a button of its own to close it.
    token.onDisposed.add(() => {
      if (this.token !== token) return;
      this.token = undefined;
      element("dock").hidden = true;
    });
  }

  private hideAsync(): Promise<void> {
    const { token } = this;
    this.token = undefined;
    if (token) this.closed = token.dispose();
    return this.closed;
  }
}

/** A drag leaves the selection alone, so that a joint's reaction can be read while its body is pulled. */
function selectByTapping(scene: Scene, selection: ISelectionService): { dispose(): void } {
  let press: { readonly x: number; readonly y: number; readonly body: SoftBody | undefined } | undefined;
  const observer = scene.onPrePointerObservable.add(({ type }) => {
    const { pointerX: x, pointerY: y } = scene;
    if (type === PointerEventTypes.POINTERDOWN) press = { x, y, body: SoftBody.Of(scene.pick(x, y).pickedMesh) };
    if (press && Math.hypot(x - press.x, y - press.y) > TAP_REACH) press = undefined;
    if (type === PointerEventTypes.POINTERUP && press?.body?.isDisposed === false)
      selection.selectedEntity = press.body;
  });
  return { dispose: () => observer.remove() };
}
