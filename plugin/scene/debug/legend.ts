import type { ColorField } from "./color-fields";

/** Pixels from the top of the canvas, which clears a toolbar such as the Inspector's. */
const MARGIN = 64;

/** The colour scale, as an element of the page that floats over the canvas. */
export class Legend {
  private readonly root: HTMLElement;
  private readonly title: HTMLElement;
  private readonly bar: HTMLElement;
  private readonly ticks: HTMLElement[];

  public constructor(private readonly canvas: HTMLCanvasElement) {
    const add = (parent: HTMLElement, style: string): HTMLElement => {
      const element = parent.appendChild(canvas.ownerDocument.createElement("div"));
      element.style.cssText = style;
      return element;
    };
    this.root = add(
      canvas.ownerDocument.body,
      "position: fixed; transform: translateX(-50%); width: 200px; padding: 6px 10px; border-radius: 6px;" +
        "background: rgb(20 22 28 / 80%); color: white; font: 12px/18px system-ui, sans-serif; pointer-events: none",
    );
    // Next to the canvas, it lies under whatever the page puts over that.
    canvas.after(this.root);
    this.root.className = "soft-body-legend";
    this.title = add(this.root, "text-align: center");
    this.bar = add(this.root, "height: 10px; margin: 2px 0; border-radius: 2px");
    const row = add(this.root, "display: flex");
    this.ticks = ["left", "center", "right"].map((side) => add(row, `flex: 1; text-align: ${side}`));
  }

  public show(field: ColorField, min: number, max: number): void {
    const { left, top, width } = this.canvas.getBoundingClientRect();
    Object.assign(this.root.style, { left: `${left + width / 2}px`, top: `${top + MARGIN}px` });
    this.title.textContent = field.title;
    this.bar.style.background = `linear-gradient(to right, ${field.ramp.map((color) => `rgb(${color})`)})`;
    [min, (min + max) / 2, max].forEach((value, index) => (this.ticks[index].textContent = field.format(value)));
  }

  public dispose(): void {
    this.root.remove();
  }
}
