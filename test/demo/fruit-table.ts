import { Mesh } from "@babylonjs/core/Meshes/mesh";
import { Game } from "../../demo/game/game";
import { bodyGeometry } from "../../demo/game/fruit-geometry";
import { Heap } from "../../demo/game/heap";
import { KINDS, type FruitKind } from "../../demo/game/kinds";
import { LOOKS } from "../../demo/game/looks";
import { seededRandom } from "../support/measures";
import { createStage, vec, type StageOptions } from "../support/stage";

/** The fruit game with no page and no bin, and by default no gravity. */
export async function createTable(options: StageOptions = {}) {
  const stage = await createStage({ gravity: [0, 0, 0], ...options });
  const heap = new Heap(({ name, diameter }) => {
    const mesh = new Mesh(name, stage.scene);
    bodyGeometry(LOOKS[name], diameter / 2).applyToMesh(mesh);
    return mesh;
  });
  const game = new Game(heap, seededRandom(1));
  return {
    stage,
    heap,
    game,
    put: (name: FruitKind["name"], x: number, y = 1, z = 0) =>
      heap.addFruit(
        KINDS.find((kind) => kind.name === name)!,
        vec(x, y, z),
      ),
    names: () => heap.fruit.map(({ kind }) => kind.name).sort(),
    /** The rules and the physics. */
    play: (seconds: number, afterStep?: () => unknown) =>
      stage.run(seconds, async () => {
        game.update(1 / 60);
        await afterStep?.();
      }),
    /** The rules alone, while nothing moves. */
    wait(seconds: number) {
      for (let step = 0; step < Math.round(60 * seconds); step++) game.update(1 / 60);
    },
  };
}
