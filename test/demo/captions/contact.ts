import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { expect } from "vitest";
import { G, vec } from "../../support/stage";
import { expectBetween, type Captions } from "./caption";

const SLOPE = (20 * Math.PI) / 180;

export const CONTACT: Captions = {
  async pile(play) {
    expect([play.bodies.length, new Set(play.bodies.map(({ shape }) => shape)).size]).toEqual([9, 1]);
    const centres = () => Promise.all(play.bodies.map(play.centreOf));
    await play.watch(async () => {
      const places = await centres();
      places.forEach((place, index) => {
        expect(Math.max(Math.abs(place.x), Math.abs(place.z)), "in the bin").toBeLessThan(0.51 - 0.1);
        expectBetween("a jelly's height", place.y, 0.1, play.time > 3 ? 1 : 1.5);
        for (const other of places.slice(index + 1))
          expect(Vector3.Distance(place, other), "between two centres").toBeGreaterThan(0.22);
      });
    });
    const heights = (await centres()).map(({ y }) => y);
    const lowest = play.bodies[heights.indexOf(Math.min(...heights))];
    await play.pull(lowest, vec(), [0, 1.5, 0], 2);
    await play.run(1);
    expect((await play.centreOf(lowest)).y).toBeGreaterThan(1.3);
  },

  async mattress(play) {
    const [heavy, light] = play.rigids("ball").map(({ transformNode }) => transformNode.position);
    // The mattress is 0.3 m thick.
    const dents = () => [0.3 + 0.25 - heavy.y, 0.3 + 0.125 - light.y];
    await play.watch(() => {
      if (play.time > 3) for (const dent of dents()) expectBetween("a ball's dent", dent, -0.01, 0.2);
    });
    expect(dents()[0], "the heavy ball sinks deeper").toBeGreaterThan(dents()[1] + 0.02);

    await play.pull(play.bodies[0], vec(-0.9, 0.15, -0.6), [0.3, 1.5, 0.3], 2);
    await play.run(3);
    expect([heavy.y, light.y], "they are on the floor").toEqual([expect.closeTo(0.25, 1), expect.closeTo(0.125, 1)]);
  },

  async ramp(play) {
    const downhill = vec(-Math.cos(SLOPE), -Math.sin(SLOPE), 0);
    const starts = await Promise.all(play.bodies.map(play.centreOf));
    const slid = async (index: number) =>
      (await play.centreOf(play.bodies[index])).subtract(starts[index]).dot(downhill);
    const slidAfter = (seconds: number) => play.run(seconds).then(() => Promise.all([0, 1, 2].map(slid)));
    // At first the blocks lean, until friction has caught up.
    const [first, second, third] = [await slidAfter(0.25), await slidAfter(0.5), await slidAfter(0.5)];
    play.bodies.slice(0, 3).forEach(({ material: { friction } }, index) => {
      const pull = G * Math.sin(SLOPE);
      const error =
        (first[index] - 2 * second[index] + third[index]) / 0.5 ** 2 - (pull - friction * G * Math.cos(SLOPE));
      expect(Math.abs(error) / pull, `the error in the acceleration at μ = ${friction}`).toBeLessThan(0.02);
    });
    await play.watch(async () => expect(await slid(3), "the slide at μ = 0.6").toBeLessThan(0.03));
    for (const index of [0, 1, 2]) expect(await slid(index), "down to the foot").toBeGreaterThan(2.2);

    const block = play.bodies[1];
    const way = starts[1].subtract(await play.centreOf(block));
    const grab = await play.pull(block, vec(), [0, way.y + 0.1, 0], 1);
    await play.run(1.5, undefined, () => grab.target.addInPlace(vec(way.x, 0, way.z).scale(1 / (1.5 * play.rate))));
    await play.run(0.5);
    expect(Math.abs(await slid(1)), "back at the top").toBeLessThan(0.15);
    grab.release();
    await play.run(3);
    expect(await slid(1), "it slides again").toBeGreaterThan(2);
  },

  async gripper(play) {
    const [jelly] = play.bodies;
    await play.watch(async () => {
      const [phase, { y }] = [play.time % 7, await play.centreOf(jelly)];
      // The jaws rise by 0.55 m, hold until 4 s into each cycle, and then let it fall.
      if (phase > 2.5 && phase < 4) expectBetween("the lifted jelly's height", y, 0.65, 0.8);
      if (phase > 6 || phase < 1.4) expectBetween("the lying jelly's height", y, 0.15, 0.25);
    });
    await play.run(0.5);
    await play.pull(jelly, vec(0, 0, -0.2), [0, 0, -1.2], 1);
    expect((await play.centreOf(jelly)).z, "it is pulled out").toBeLessThan(-0.4);
  },

  async terrain(play) {
    const car = play.rigids("chassis")[0].transformNode;
    const headingOf = () => car.getDirection(Vector3.Forward());
    let [heading, turned, travelled] = [headingOf(), 0, 0];
    const place = car.position.clone();
    await play.watch(() => {
      const now = headingOf();
      turned += Math.atan2(heading.cross(now).y, heading.dot(now));
      travelled += Vector3.Distance(place, car.position);
      [heading] = [now, place.copyFrom(car.position)];
      expect(car.getDirection(Vector3.Up()).y, "upright").toBeGreaterThan(0.8);
    });
    expect(turned, "a whole circle to the right").toBeGreaterThan(2 * Math.PI);
    // The wheels' mean rim speed is 0.7 × 7 rad/s × 0.28 m, less their squash and slip.
    expectBetween("the mean speed", travelled / 30, 0.9, 1.4);

    await play.hold("ArrowDown", 1.5);
    expect(play.rigids("chassis")[0].getLinearVelocity().dot(headingOf()), "backing").toBeLessThan(-0.8);
    await play.run(1);
    place.copyFrom(car.position);
    await play.run(2);
    expect(Vector3.Distance(place, car.position), "it has stopped").toBeLessThan(0.1);
  },
};
