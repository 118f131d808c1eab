import { Observable } from "@babylonjs/core/Misc/observable";
import type { Scene } from "@babylonjs/core/scene";
import type { SoftBody } from "../scene/bodies/soft-body";
import { hideSliders, showSliders } from "../scene/debug/sliders";
import { SoftBodyViewer } from "../scene/debug/soft-body-viewer";
import type { SoftJoint } from "../scene/joints/soft-joint";
import { SoftBodyPlugin } from "../scene/soft-body-plugin";
import type { SoftMaterial } from "../scene/soft-material";
import { pluginOf } from "../scene/world/find-world";

/** Readouts and the explorer's lists are this many milliseconds old at most. Polling costs a game nothing unseen. */
const POLL_INTERVAL = 250;

/** What an open Inspector knows of a scene's soft bodies. */
export class Session {
  public readonly onPollObservable: Observable<void> = new Observable();
  private viewerInUse: { readonly viewer: SoftBodyViewer; readonly plugin: SoftBodyPlugin | undefined } | undefined;
  private readonly timer: ReturnType<typeof setInterval>;

  public constructor(
    private readonly findScene: () => Scene | null,
    public readonly select: (entity: object) => void,
  ) {
    this.timer = setInterval(() => this.poll(), POLL_INTERVAL);
    this.poll();
  }

  public get plugin(): SoftBodyPlugin | undefined {
    const scene = this.findScene();
    const plugin = scene && pluginOf(scene);
    return plugin instanceof SoftBodyPlugin ? plugin : undefined;
  }

  public get bodies(): SoftBody[] {
    return this.plugin?.softBodies ?? [];
  }

  public get materials(): SoftMaterial[] {
    return [...new Set(this.bodies.map(({ material }) => material))];
  }

  public get joints(): SoftJoint[] {
    return this.plugin?.softJoints ?? [];
  }

  /** Made when a debug view is first switched on. */
  public get viewer(): SoftBodyViewer | undefined {
    return this.viewerInUse?.viewer;
  }

  /** The bodies that an entity of the panes is about. */
  public bodiesOf(entity: SoftBody | SoftMaterial | SoftJoint): SoftBody[] {
    const named: unknown[] = "reactionForce" in entity ? [entity.a, entity.b] : [entity];
    return this.bodies.filter((body) => named.includes(body) || named.includes(body.material));
  }

  public openViewer(scene: Scene): SoftBodyViewer {
    this.viewerInUse ??= { viewer: new SoftBodyViewer(scene), plugin: this.plugin };
    return this.viewerInUse.viewer;
  }

  /** Also called after each edit, so that every pane shows its effect at once. */
  public poll(): void {
    if (this.viewerInUse?.plugin !== this.plugin) this.closeViewer();
    // The panes have the same controls.
    this.bodies.forEach(hideSliders);
    this.onPollObservable.notifyObservers();
  }

  public dispose(): void {
    clearInterval(this.timer);
    this.closeViewer();
    this.bodies.forEach(showSliders);
    this.onPollObservable.clear();
  }

  private closeViewer(): void {
    this.viewer?.dispose();
    this.viewerInUse = undefined;
  }
}
