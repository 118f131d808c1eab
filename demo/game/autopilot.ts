import { BIN, type Game } from "./game";
import { centreOf } from "./heap";

/** Metres a second. */
const SPEED = 3;
/** Seconds for which a lost game stays in view. */
const MOURNING_TIME = 3;
/** The share of drops that are aimed at a match. A better player would never show a full bin. */
const SKILL = 0.5;

/** Plays the game while nobody else does. */
export class Autopilot {
  private target: number | undefined;
  private overFor = 0;

  public constructor(private readonly game: Game) {}

  public update(dt: number): void {
    const { game } = this;
    this.overFor = game.isOver ? this.overFor + dt : 0;
    if (this.overFor > MOURNING_TIME) game.restart();

    const from = game.aim;
    this.target ??= this.choose();
    game.aim = from + Math.min(Math.max(this.target - from, -SPEED * dt), SPEED * dt);
    if (game.aim === from && game.drop()) this.target = undefined;
  }

  /** Over the highest fruit of the held kind, or anywhere. */
  private choose(): number {
    const { heap, held } = this.game;
    const matches = heap.fruit.filter(({ kind }) => kind === held).map(centreOf);
    const highest = matches.sort((first, second) => first.y - second.y).pop();
    return highest && Math.random() < SKILL ? highest.x : BIN.width * (Math.random() - 0.5);
  }
}
