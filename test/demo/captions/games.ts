import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftShape } from "babylon-tlfea";
import { expect } from "vitest";
import { BIN } from "../../../demo/game/game";
import { KINDS } from "../../../demo/game/kinds";
import { vec } from "../../support/stage";
import type { Play } from "../play";
import { expectBetween, type Captions } from "./caption";

async function dropCube(play: Play) {
  const file = new File([SoftShape.CreateBox({ cells: [2, 2, 2] }).bake()], "cube.softshape");
  play.stage.receive([file]);
  await expect.poll(() => play.text(), { timeout: 60_000 }).toMatch(/cube\.softshape: \d+ elements/);
  await play.stage.plugin.whenReadyAsync();
  return play.soft(file.name);
}

export const GAMES: Captions = {
  async fruit(play) {
    const expectInBin = () => {
      for (const { name, position } of play.bodies.map(({ transformNode }) => transformNode)) {
        expect(Math.abs(position.x), name).toBeLessThan(BIN.width / 2);
        expect(Math.abs(position.z), name).toBeLessThan(BIN.depth / 2);
        expect(position.y, name).toBeGreaterThan(0);
      }
    };
    let [before, merges, score] = [play.bodies, 0, 0];
    await play.watch(expectInBin, () => {
      const gone = before.filter(({ isDisposed }) => isDisposed).map(({ transformNode }) => transformNode.name);
      const gain = Number(play.text("score")) - score;
      [before, score] = [play.bodies, score + gain];
      // A game that was lost begins again with an empty bin.
      if (score === 0) return;
      const pairs = KINDS.map(({ name }) => gone.filter((other) => other === name).length / 2);
      expect(pairs.every(Number.isInteger), "fruit go in pairs of a kind").toBe(true);
      expect(gain).toBe(pairs.reduce((sum, count, index) => sum + count * KINDS[index].points, 0));
      merges += gone.length / 2;
    });
    expect(merges).toBeGreaterThan(10);

    await play.hold("ArrowLeft", 2);
    await play.hold("ArrowRight", 0.5);
    await play.hold("Space", 0.2);
    expect(play.bodies).toHaveLength(1);
    // From the left wall, at 1.6 m/s.
    expectBetween("the fruit's place", play.bodies[0].transformNode.position.x, -0.05, 0.15);
    await play.run(1);
    const model = await dropCube(play);
    await play.run(2, expectInBin);
    expect((await play.centreOf(model)).y).toBeLessThan(1);
  },

  async derby(play) {
    const car = play.rigids("chassis")[0].transformNode;
    await play.watch(() => expect(play.text()).toBe("5 to go · 0 s"));
    expect(Math.hypot(car.position.x, car.position.z + 1.7), "the parked car's drift").toBeLessThan(0.05);

    // The first jelly lies straight ahead, and the table ends at 3 m.
    play.key("keydown", "ArrowUp");
    while (car.position.z < 2.2 && play.time < 36) await play.run(1 / play.rate);
    play.key("keyup", "ArrowUp");
    await play.hold("KeyS", 1.5);
    await play.run(1);
    expect(play.text()).toMatch(/^4 to go/);
    await play.hold("ArrowRight", 0.6);
    expect(car.getDirection(Vector3.Forward()).x, "the turn to the right").toBeGreaterThan(0.3);
    expect(car.position.y, "the car is on the table").toBeGreaterThan(0.2);
  },

  async jellies(play) {
    await play.watch();
    for (const body of play.bodies) expectBetween("a landed jelly's height", (await play.centreOf(body)).y, 0.15, 0.35);

    const [cube, pudding] = [play.soft("cube"), play.soft("pudding")];
    let isHit = false;
    cube.onCollisionObservable.add(({ collidedAgainst }) => (isHit ||= collidedAgainst === pudding));
    const [from, to] = [await play.centreOf(cube), await play.centreOf(pudding)];
    const back = from.subtract(to).multiplyByFloats(1, 0, 1).normalize();
    (await play.pull(cube, vec(), [0.8 * back.x, 0.4, 0.8 * back.z], 1)).release();
    isHit = false;
    (await play.pull(cube, vec(), [-0.8 * back.x, 0, -0.8 * back.z], 0.2)).release();
    await play.run(1);
    expect(isHit, "the thrown cube hits the pudding").toBe(true);
  },

  async drop(play) {
    await play.watch();
    expectBetween("the pudding's height", (await play.centreOf(play.bodies[0])).y, 0.2, 0.35);
    const model = await dropCube(play);
    await play.run(2);
    expect(play.bodies).toEqual([model]);
    // It is scaled to a metre, and sags by ρgL²/3E = 2 cm at its centre of mass.
    expectBetween("the model's height", (await play.centreOf(model)).y, 0.46, 0.5);
  },
};
