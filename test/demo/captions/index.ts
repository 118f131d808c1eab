import type { Captions } from "./caption";
import { CONTACT } from "./contact";
import { GAMES } from "./games";
import { JOINTS } from "./joints";
import { MATERIALS } from "./materials";
import { ROPES_AND_SHEETS } from "./ropes-and-sheets";

export const CAPTIONS: Captions = {
  ...GAMES,
  ...MATERIALS,
  ...ROPES_AND_SHEETS,
  ...JOINTS,
  ...CONTACT,
};
