import "@babylonjs/core/Culling/ray";
import { isForOthers } from "../gallery/controls";
import { element } from "../gallery/page";
import type { Stage } from "../gallery/stage";
import type { Game } from "./game";

const DROP_KEYS = ["Space", "ArrowDown", "KeyS"];
/** Metres a second. */
const KEY_SPEED = 1.6;

/** Gives the game to the mouse, a finger and the keys, from the first press of any. */
export class Aiming {
  public hasBegun: boolean = false;
  /** A press that comes a moment early is kept until the fruit is ready. */
  private wantsDrop = false;

  public constructor(
    private readonly stage: Stage,
    private readonly game: Game,
  ) {
    const closing = new AbortController();
    const options = { signal: closing.signal };
    stage.scene.onDisposeObservable.add(() => closing.abort());
    const canvas = element("canvas");
    canvas.addEventListener("pointermove", (event) => this.hasBegun && this.point(event), options);
    // On release, so that a finger can slide to its place first.
    canvas.addEventListener("pointerup", (event) => event.button === 0 && this.release(event), options);
    canvas.addEventListener("pointerdown", (event) => event.button === 0 && this.press(event), options);
    addEventListener("keydown", (event) => this.type(event), options);
  }

  public update(dt: number): void {
    const { sideways } = this.stage.controls;
    if (sideways !== 0) {
      this.begin();
      this.game.aim += KEY_SPEED * sideways * dt;
    }
    if (this.wantsDrop) this.wantsDrop = !this.game.drop() && !this.game.isOver && !this.game.isFull;
  }

  private begin(): void {
    if (!this.hasBegun) this.game.restart();
    this.hasBegun = true;
  }

  private press(event: PointerEvent): void {
    this.begin();
    this.point(event);
  }

  private release(event: PointerEvent): void {
    this.point(event);
    this.wantsDrop = this.hasBegun;
  }

  /** Aims where the pointer's ray crosses the middle of the bin. */
  private point({ offsetX, offsetY }: PointerEvent): void {
    const { scene, camera } = this.stage;
    const { origin, direction } = scene.createPickingRay(offsetX, offsetY, null, camera);
    this.game.aim = origin.x - (origin.z * direction.x) / direction.z;
  }

  private type(event: KeyboardEvent): void {
    if (!DROP_KEYS.includes(event.code) || isForOthers(event)) return;
    event.preventDefault();
    // A key that is still held from the lost game must not sweep its score away.
    if (this.game.isOver && !event.repeat) return this.game.restart();
    this.begin();
    this.wantsDrop = true;
  }
}
