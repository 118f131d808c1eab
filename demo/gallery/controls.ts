const KEYS: Readonly<Record<string, string>> = {
  ArrowUp: "up",
  ArrowDown: "down",
  ArrowLeft: "left",
  ArrowRight: "right",
  KeyW: "up",
  KeyS: "down",
  KeyA: "left",
  KeyD: "right",
};

/** What passes its keys on to the scene. The Inspector's fields are of too many kinds to list, so ours are listed. */
const OURS = "body, #canvas, #sidebar a, #viewport button, #tools button";

/** Whether a key press is meant for a field, such as one of the Inspector's, or for the browser. */
export function isForOthers({ target, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  return (target instanceof Element && !target.matches(OURS)) || ctrlKey || metaKey || altKey;
}

/** The arrow keys, WASD and the buttons on the screen, as two axes. */
export class Controls {
  /** Whether the scene reads the keys. Otherwise they are left to the page. */
  public takesKeys: boolean = false;
  /** The direction of each key or finger that is down. */
  private readonly held = new Map<string | number, string | undefined>();

  public constructor(pad: HTMLElement) {
    addEventListener("keydown", (event) => {
      if (!this.takesKeys || !(event.code in KEYS) || isForOthers(event)) return;
      event.preventDefault();
      this.held.set(event.code, KEYS[event.code]);
    });
    addEventListener("keyup", ({ code }) => this.held.delete(code));
    addEventListener("blur", () => this.held.clear());
    pad.addEventListener("pointerdown", ({ pointerId, target }) =>
      this.held.set(pointerId, (target as HTMLElement).dataset.direction),
    );
    pad.addEventListener("contextmenu", (event) => event.preventDefault());
    for (const type of ["pointerup", "pointercancel"] as const)
      addEventListener(type, ({ pointerId }) => this.held.delete(pointerId));
  }

  /** 1 for up, −1 for down, or 0. */
  public get forward(): number {
    return this.axis("up", "down");
  }

  /** 1 for right, −1 for left, or 0. */
  public get sideways(): number {
    return this.axis("right", "left");
  }

  private axis(positive: string, negative: string): number {
    const directions = new Set(this.held.values());
    return Number(directions.has(positive)) - Number(directions.has(negative));
  }
}
