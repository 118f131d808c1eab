import { element, setText, textElement } from "../gallery/page";
import type { Stage } from "../gallery/stage";
import { CAPACITY, type Game } from "./game";
import { KINDS, type FruitKind } from "./kinds";
import { LOOKS } from "./looks";

/** The player's, since the page was opened. */
let best = 0;

/** The game's part of the page. */
export class Scoreboard {
  private shownNext: FruitKind | undefined;

  public constructor({ scene }: Stage, onPlayAgain: () => void) {
    element("ladder").replaceChildren(...KINDS.map(iconOf));
    element("again").onclick = onPlayAgain;
    element("game").hidden = false;
    scene.onDisposeObservable.add(() => {
      element("again").onclick = null;
      element("game").hidden = true;
    });
  }

  public show({ score, next, heap, isOver, isFull }: Game, isAttracting: boolean): void {
    if (!isAttracting) best = Math.max(best, score);
    setText("score", String(score));
    setText("best", `Best ${best}`);
    setText("count", `${heap.pieces.length} / ${CAPACITY}`);
    if (next !== this.shownNext) element("next").replaceChildren(iconOf(next));
    this.shownNext = next;
    element("invitation").hidden = !isAttracting;
    element("ending").hidden = isAttracting || !isOver;
    if (isOver) setText("verdict", `${isFull ? "The bin is full" : "The fruit is over the rim"}. You scored ${score}.`);
  }
}

function iconOf({ name, diameter }: FruitKind): HTMLElement {
  const icon = Object.assign(textElement("span", ""), {
    className: "fruit",
    role: "img",
    ariaLabel: name,
    title: name,
  });
  icon.style.setProperty("--skin", LOOKS[name].colors.join());
  icon.style.setProperty("--diameter", String(diameter));
  return icon;
}
