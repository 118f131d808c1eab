/** For one scene, one rate or both: `npx vitest run --mode long captions -t "bridge at 40 fps"`. */
import { describe, expect, test } from "vitest";
import { playScene } from "./play";
import { SCENES } from "../../demo/scenes";
import { CAPTIONS } from "./captions";

const IDS = SCENES.map(({ id }) => id);

test("every scene has a check of its caption", () => {
  expect(Object.keys(CAPTIONS).sort()).toEqual([...IDS].sort());
});

describe.each(IDS)("%s", (id) => {
  test.each([30, 40, 60, 144])("at %i fps does what its caption says", async (rate) => {
    await CAPTIONS[id](await playScene(id, rate));
  });
});
