import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial";
import { Color3 } from "@babylonjs/core/Maths/math.color";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import type { Stage, Triple } from "../gallery/stage";
import { createWalls, type BinSize } from "./bin-walls";

const PANE = 0.02;
const BAR = 0.04;
const ALARM = Color3.FromHexString("#f01030");

/** A bin of glass panes in a frame, standing on the origin. Returns a switch that turns its rim red. */
export function createGlassBin(stage: Stage, size: BinSize): (isAlarmed: boolean) => void {
  const { scene } = stage;
  createWalls(size, scene);

  const glass = new StandardMaterial("glass", scene);
  glass.diffuseColor = Color3.FromHexString("#bfe6ff");
  glass.emissiveColor = glass.diffuseColor.scale(0.5);
  glass.alpha = 0.1;
  const frame = new StandardMaterial("frame", scene);
  frame.diffuseColor = Color3.White().scale(0.5);
  frame.emissiveColor = Color3.White().scale(0.68);
  const rim = frame.clone("rim");
  const add = (material: StandardMaterial, [width, height, depth]: Triple, at: Triple): void => {
    const mesh = CreateBox(material === glass ? "pane" : "frame", { width, height, depth }, scene);
    mesh.position.set(...at);
    mesh.material = material;
    // A drag goes through to the bodies.
    mesh.isPickable = false;
  };

  const { width, height, depth } = size;
  const [x, z] = [(width + BAR) / 2, (depth + BAR) / 2];
  for (const side of [-1, 1]) {
    add(glass, [PANE, height, depth], [side * x, height / 2, 0]);
    add(glass, [width, height, PANE], [0, height / 2, side * z]);
    for (const end of [-1, 1]) add(frame, [BAR, height - BAR, BAR], [side * x, height / 2, end * z]);
    for (const y of [0, height]) {
      add(y > 0 ? rim : frame, [BAR, BAR, depth], [side * x, y, 0]);
      add(y > 0 ? rim : frame, [width + 2 * BAR, BAR, BAR], [0, y, side * z]);
    }
  }
  return (isAlarmed) => {
    rim.diffuseColor = isAlarmed ? ALARM : frame.diffuseColor;
    rim.emissiveColor = isAlarmed ? ALARM : frame.emissiveColor;
  };
}
