import type { GalleryScene } from "../gallery/gallery-scene";
import { Aiming } from "../game/aiming";
import { Autopilot } from "../game/autopilot";
import { BIN, Game, MODEL_SIZE } from "../game/game";
import { Hand } from "../game/hand";
import { Heap } from "../game/heap";
import { Juice } from "../game/juice";
import { Orchard } from "../game/orchard";
import { Scoreboard } from "../game/scoreboard";
import { createGlassBin } from "../props/glass-bin";
import { receiveModels } from "../props/model-drops";

// The soft bodies are all in game/heap.ts, and the rules in game/game.ts.
export default {
  title: "Fruit bin",
  hint: "Two of a kind merge. Point or use ← →, and click or press Space to drop. A model's file joins the heap.",
  view: { target: [0, 1.25, 0], distance: 4.9, turn: 0, tilt: 0.27, aspect: 0.68 },
  inputs: ["aim", "files"],

  async build(stage) {
    stage.studio.setBackdrop("#ffd9b8");
    stage.floor(0, "#e9b48a");
    const alarm = createGlassBin(stage, BIN);
    const orchard = new Orchard(stage);
    const game = new Game(new Heap((kind) => orchard.grow(kind)));
    await game.heap.rehearseAsync();
    if (stage.scene.isDisposed) return;

    const [aiming, autopilot, juice] = [new Aiming(stage, game), new Autopilot(game), new Juice(stage)];
    stage.onStep.add((dt) => {
      aiming.update(dt);
      if (!aiming.hasBegun) autopilot.update(dt);
      game.update(dt);
      juice.update(dt);
    });
    game.onMerge.add((merge) => {
      juice.splash(merge);
      stage.flash(`+${merge.kind.points}`, merge.at);
    });

    const [hand, scoreboard] = [new Hand(orchard, stage.scene), new Scoreboard(stage, () => game.restart())];
    stage.scene.onBeforeRenderObservable.add(() => {
      hand.show(game);
      scoreboard.show(game, !aiming.hasBegun);
      // The rim blinks while the game is about to be lost.
      alarm(game.isOver || Math.sin(30 * game.danger) > 0);
    });

    receiveModels(stage, { size: MODEL_SIZE, maxElements: 150 }, ({ node, shape }) => game.dropModel(node, shape));
  },
} satisfies GalleryScene;
