import "@babylonjs/core/Culling/ray";
import { expect } from "vitest";
import { DOOR, TRAMPOLINE } from "../../../demo/first-person/yard";
import type { Play } from "../play";
import { expectBetween, type Captions } from "./caption";

const EYE_HEIGHT = 1.55;

/** Turns and walks as a player would, with the arrow keys. */
async function walkTo(play: Play, x: number, z: number, everyFrame?: () => unknown) {
  const eyes = play.stage.scene.activeCamera!;
  const offCourse = () => {
    const ahead = eyes.getForwardRay().direction;
    const [east, north] = [x - eyes.position.x, z - eyes.position.z];
    return Math.atan2(east * ahead.z - north * ahead.x, east * ahead.x + north * ahead.z);
  };
  const holdWhile = async (code: string, goesOn: () => boolean) => {
    play.key("keydown", code);
    for (const limit = play.time + 5; goesOn() && play.time < limit;)
      await play.run(1 / play.rate, undefined, everyFrame);
    play.key("keyup", code);
  };
  const side = Math.sign(offCourse());
  await holdWhile(side > 0 ? "ArrowRight" : "ArrowLeft", () => side * offCourse() > 1 / play.rate);
  await holdWhile("ArrowUp", () => Math.abs(offCourse()) < Math.PI / 2);
}

export const FIRST_PERSON: Captions = {
  async "first-person"(play) {
    const feet = () => play.stage.scene.activeCamera!.position.subtractFromFloats(0, EYE_HEIGHT, 0);
    await play.watch(() => expect(play.text()).toBe("The slime weighs 918 kg."));

    await play.hold("ArrowUp", 4);
    expectBetween("the player's place against the slime", feet().z, DOOR.z - 1.1, DOOR.z - 0.3);
    await play.hold("ArrowDown", 1.6);
    for (let shot = 0; shot < 7; shot++) await play.hold("KeyF", 0.6);
    expect(play.soft("slime").mass).toBeLessThan(130);
    await play.hold("ArrowUp", 4);
    expect(play.text()).toBe("You are through.");

    await play.reset();
    await play.run(0.5);
    await walkTo(play, 2.8, -2.8);
    await walkTo(play, 2.8, -2.2);
    play.key("keydown", "Space");
    await play.run(0.1);
    play.key("keyup", "Space");
    await walkTo(play, 2.8, -0.3);
    await play.run(3);
    expectBetween("the feet's height on the mattress", feet().y, 0.2, 0.38);

    await play.reset();
    await play.run(0.5);
    await walkTo(play, TRAMPOLINE.x, -4.5);
    await walkTo(play, TRAMPOLINE.x, TRAMPOLINE.z);
    const heights: number[] = [];
    await play.run(2, undefined, () => heights.push(feet().y - TRAMPOLINE.y));
    const lowest = Math.min(...heights);
    expectBetween("the trampoline's dip", lowest, -0.7, -0.1);
    expect(Math.max(...heights.slice(heights.indexOf(lowest))), "the bounce").toBeGreaterThan(0.1);
  },
};
