import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { expect } from "vitest";
import { totalEnergy } from "../../support/measures";
import { G, vec } from "../../support/stage";
import { expectBetween, expectNear, meanOf, rangeOf, type Captions } from "./caption";

/** What each joint frees of its bar's top. The axis is z. */
const FREEDOMS: Record<string, string[]> = {
  fixed: [],
  revolute: ["turnZ"],
  universal: ["turnZ", "turnX", "turnY"],
  spherical: ["turnZ", "turnX", "turnY"],
  distance: ["turnZ", "turnX", "turnY", "slideZ", "slideX"],
  prismatic: ["slideZ"],
  cylindrical: ["turnZ", "slideZ"],
};
/** Metres and radians that a held top may move, since the material about it gives. */
const PLAY = { slide: 0.02, turn: 0.1 };

export const JOINTS: Captions = {
  async joints(play) {
    const motionOf = async (type: string): Promise<Record<string, number>> => {
      const snapshot = await play.soft(type).readAsync();
      const span = (axis: Vector3) =>
        snapshot
          .positionAt(vec(0, 0.3, 0).add(axis.scale(0.05)))
          .subtract(snapshot.positionAt(vec(0, 0.3, 0).subtract(axis.scale(0.05))))
          .normalize();
      const [top, across, along] = [snapshot.positionAt(vec(0, 0.3, 0)), span(vec(1, 0, 0)), span(vec(0, 0, 1))];
      const anchor = vec(0.5 * (Object.keys(FREEDOMS).indexOf(type) - 3), 1.3, 0);
      if (type === "distance") expectNear("the cord's length", Vector3.Distance(top, anchor), 0.3, 0.05);
      return { slideX: top.x - anchor.x, slideZ: top.z, turnX: along.y, turnY: along.x, turnZ: across.y };
    };
    const freed = Object.fromEntries(Object.keys(FREEDOMS).map((type) => [type, new Set<string>()]));
    const look = async () => {
      for (const [type, free] of Object.entries(FREEDOMS)) {
        for (const [motion, amount] of Object.entries(await motionOf(type))) {
          if (Math.abs(amount) > PLAY[motion.startsWith("slide") ? "slide" : "turn"]) freed[type].add(motion);
          if (motion === "slideZ") expect(Math.abs(amount), `${type} is on its rail`).toBeLessThan(0.65);
        }
        expect(free, `what ${type} frees`).toEqual(expect.arrayContaining([...freed[type]]));
      }
    };
    await play.watch(look);
    for (const [type, free] of Object.entries(FREEDOMS)) {
      // A universal joint holds one of the two turns that a spherical one adds.
      const least = type === "universal" || type === "spherical" || type === "distance" ? free.length - 1 : free.length;
      expect(freed[type].size, `${type} has moved in ${[...freed[type]]}`).toBeGreaterThanOrEqual(least);
    }
    const grab = await play.pull(play.soft("revolute"), vec(0, -0.3, 0), [0.25, 0.05, 0], 1);
    expect(Math.abs((await motionOf("revolute")).turnZ)).toBeGreaterThan(2 * PLAY.turn);
    grab.release();
  },

  async pendulum(play) {
    const [upper, lower] = play.bodies;
    const energy = async () => totalEnergy(await upper.readAsync()) + totalEnergy(await lower.readAsync());
    const start = await energy();
    const swings: number[] = [];
    const expectJoined = async () => {
      expect(Vector3.Distance(await play.at(upper, vec(-0.325, 0, 0)), vec(0, 1.7, 0))).toBeLessThan(0.01);
      const ends = [await play.at(upper, vec(0.325, 0, -0.05)), await play.at(lower, vec(-0.325, 0, 0.05))];
      expect(Vector3.Distance(ends[0], ends[1])).toBeLessThan(0.02);
    };
    await play.watch(async () => {
      await expectJoined();
      expect(await energy()).toBeLessThan(1.001 * start);
      if (play.time > 25) swings.push((await play.centreOf(lower)).x);
    });
    expect(rangeOf(swings), "it still swings").toBeGreaterThan(0.3);

    const end = vec(0.325, 0, 0);
    const way = vec(1, 1.9, -0.1).subtract(await play.at(lower, end));
    const grab = await play.pull(lower, end, way.asArray(), 1);
    await play.run(1);
    expect((await play.centreOf(lower)).y).toBeGreaterThan(1.4);
    grab.release();
    await play.run(1, expectJoined);
    expect((await play.centreOf(lower)).x, "it swings through").toBeLessThan(0);
  },

  async bungee(play) {
    const [[band], [weight], [joint]] = [play.bodies, play.rigids("weight"), play.stage.plugin.softJoints];
    const { position } = weight.transformNode;
    expect([weight.getMassProperties().mass, band.mass.toFixed(1)]).toEqual([expect.closeTo(60, 3), "1.2"]);
    const forces: number[] = [];
    await play.watch(
      () => expectBetween("the box's height", position.y, 0.25, 1.15),
      () => forces.push(joint.reactionForce.y),
    );
    expectNear("the joint's mean load", -meanOf(forces), 60 * G, 0.01);

    const middle = await play.at(band, vec());
    await play.pull(band, vec(), [0.6 - middle.x, 0, 0], 1);
    const places: number[] = [];
    await play.run(4, () => places.push(position.x));
    expect(meanOf(places), "the box follows the band").toBeGreaterThan(0.05);
  },

  async paddle(play) {
    const [joint] = play.stage.plugin.softJoints;
    const crates = play.rigids("crate").map(({ transformNode }) => transformNode.position);
    const starts = crates.map((crate) => crate.clone());
    let isPostHit = false;
    play.bodies[0].onCollisionObservable.add(
      ({ collidedAgainst }) => (isPostHit ||= collidedAgainst.transformNode.name === "post"),
    );
    await play.watch();
    expectNear("the angle after 30 s at 1.5 rad/s", joint.position, 45, 0.05);
    expect(isPostHit).toBe(true);
    crates.forEach((crate, index) => expect(Vector3.Distance(crate, starts[index])).toBeGreaterThan(0.1));

    await play.hold("ArrowDown", 1.5);
    const before = joint.position;
    await play.run(2);
    expect(play.text()).toBe("-3.0 rad/s");
    expectNear("the turn back", joint.position - before, -6, 0.1);
  },

  async tail(play) {
    const [[tail], head] = [play.bodies, play.stage.scene.getMeshByName("head")!];
    const inHead = async (restPoint: Vector3) =>
      Vector3.TransformCoordinates(await play.at(tail, restPoint), head.computeWorldMatrix(true).clone().invert());
    const [places, lags]: number[][] = [[], []];
    await play.watch(async () => {
      expect(Vector3.Distance(await inHead(vec(0, -0.5, 0)), vec(0, 0, 0.1)), "the root's gap").toBeLessThan(1e-3);
      const tip = await inHead(vec(0, 0.5, 0));
      expectBetween("from the head to the tip", tip.length(), 0.8, 1.2);
      places.push(head.position.x);
      lags.push(tip.x);
    });
    expectNear("the head's travel", rangeOf(places), 1.2, 0.02);
    expect(rangeOf(lags), "the tail wags").toBeGreaterThan(0.2);
  },
};
