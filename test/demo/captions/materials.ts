import type { SoftBody } from "babylon-tlfea";
import { expect } from "vitest";
import { G, vec } from "../../support/stage";
import { expectBetween, expectNear, meanOf, type Captions } from "./caption";

export const MATERIALS: Captions = {
  async cantilevers(play) {
    const tip = vec(0, 0, -0.3);
    const sagOf = async (body: SoftBody) => 0.75 - (await play.at(body, tip)).y;
    const history = play.bodies.map((): number[] => []);
    await play.watch(async () => {
      for (const [index, body] of play.bodies.entries()) if (play.time > 20) history[index].push(await sagOf(body));
    });
    const sags = history.map(meanOf);
    expect(sags, "from plastic to jelly, each sags more").toEqual([...sags].sort((first, second) => first - second));
    // Euler–Bernoulli, 1.5·ρ·g·L⁴ / (E·t²), for the two that bend little. Shear adds, and the clamp takes away.
    for (const index of [0, 1]) {
      const { density, youngModulus, name } = play.bodies[index].material;
      expectNear(name, sags[index], (1.5 * density * G * 0.6 ** 4) / (youngModulus * 0.12 ** 2), 0.15);
    }

    const rubber = play.soft("Rubber beam");
    const grab = await play.pull(rubber, tip, [0, -0.2, 0], 1);
    expect(await sagOf(rubber)).toBeGreaterThan(sags[1] + 0.1);
    grab.release();
    const swing: number[] = [];
    await play.run(1, undefined, async () => swing.push(await sagOf(rubber)));
    expect(Math.min(...swing), "it springs back past its place").toBeLessThan(sags[1] - 0.03);
  },

  async knot(play) {
    const [knot] = play.bodies;
    const loop = vec(0.45, 0, 0);
    await play.watch();
    expectBetween("the lying knot's height", (await play.centreOf(knot)).y, 0.085, 0.3);
    await play.pull(knot, loop, [0, 2.4, 0], 2);
    let isTouching = false;
    // Until it has stopped bobbing from the lift.
    await play.run(2);
    knot.onCollisionObservable.add(({ collidedAgainst }) => (isTouching ||= collidedAgainst !== knot));
    await play.run(0.5);
    expect(isTouching, "the lifted knot touches the floor").toBe(false);
    expectBetween("it hangs below the loop", (await play.at(knot, loop)).y - (await play.centreOf(knot)).y, 0.2, 1.3);
  },
};
